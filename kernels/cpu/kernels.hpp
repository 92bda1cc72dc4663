#pragma once

#include <tuple>

#include "kernels/jobs.hpp"

namespace rohf::kernels {

/// The entry points of one instruction set. Each works through one chunk, on one thread.
template <class T>
struct CpuKernels {
  void (*step)(const Model<T>& model, const Chunk& chunk, const StepJob& job, const T* pace);
  /// `paces` has a Pace a step. A step's totals go to totals[step * stride], if the job wants them.
  void (*advance)(const Model<T>& model, const Chunk& chunk, const BatchJob& job, const T* paces,
                  Balance* totals, Index stride);
};

struct HeatJob;
struct TableJob;
struct HeaterJob;
struct CellJob;
struct ProductJob;
struct CpuHeatKernels {
  void (*of_tile)(const HeatJob& job, Index tile);
  /// For each kind of TeamJob.
  template <class Job>
  using OfItem = void (*)(const Job& job, Index item);
  std::tuple<OfItem<TableJob>, OfItem<HeaterJob>, OfItem<CellJob>, OfItem<ProductJob>> of_teams;
};

struct CpuKernelSet {
  CpuKernels<double> double_precision;
  CpuKernels<float> single_precision;
  bool (*all_inside)(const double* values, Index count, Interval interval);
  const CpuHeatKernels* heat;
};

// kernels.cpp and heat_kernels.cpp are compiled once for each.
namespace baseline {
extern const CpuKernelSet kernel_set;
extern const CpuHeatKernels heat_kernels;
}  // namespace baseline
namespace avx2 {
extern const CpuKernelSet kernel_set;
extern const CpuHeatKernels heat_kernels;
}  // namespace avx2
namespace avx512 {
extern const CpuKernelSet kernel_set;
extern const CpuHeatKernels heat_kernels;
}  // namespace avx512

}  // namespace rohf::kernels
