// Compiled once for each instruction set, into the namespace that ROHF_ISA names. Nothing here may
// call an inline function from outside that namespace unless it is always inlined.

#include "kernels/cpu/kernels.hpp"

#include "kernels/cpu/batch_kernel.hpp"
#include "kernels/cpu/step_kernel.hpp"

namespace rohf::kernels::ROHF_ISA {
namespace {

bool all_inside(const double* values, Index count, Interval interval) {
  Index inside = 0;
#pragma omp simd reduction(+ : inside)
  for (Index i = 0; i < count; ++i) {
    inside += static_cast<Index>(values[i] >= interval.lowest) &
              static_cast<Index>(values[i] <= interval.highest);
  }
  return inside == count;
}

}  // namespace

const CpuKernelSet kernel_set{{StepKernel<double>::run, BatchKernel<double>::run},
                              {StepKernel<float>::run, BatchKernel<float>::run},
                              all_inside,
                              &heat_kernels};

}  // namespace rohf::kernels::ROHF_ISA
