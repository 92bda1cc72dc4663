#pragma once

#include "kernels/cell_job.hpp"

namespace rohf::kernels {

/// The entry points of one instruction set. Each works through one chunk, on one thread.
template <class T>
struct CpuKernels {
  void (*step)(const Model<T>& model, const Chunk& chunk, const StepJob& job, const T* pace);
  /// `paces` has a Pace a step. A step's totals go to totals[step * stride], if the job wants them.
  void (*advance)(const Model<T>& model, const Chunk& chunk, const BatchJob& job, const T* paces,
                  Balance* totals, Index stride);
};

struct CpuKernelSet {
  CpuKernels<double> double_precision;
  CpuKernels<float> single_precision;
  bool (*all_inside)(const double* values, Index count, Interval interval);
  void (*heat)(const HeatJob& job, Index tile);
  void (*heat_cells)(const CellJob& job, Index turn);
};

// kernels.cpp is compiled once for each.
namespace baseline {
extern const CpuKernelSet kernel_set;
}
namespace avx2 {
extern const CpuKernelSet kernel_set;
}
namespace avx512 {
extern const CpuKernelSet kernel_set;
}

}  // namespace rohf::kernels
