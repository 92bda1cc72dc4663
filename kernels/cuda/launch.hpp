#pragma once

/// Everything that needs nvcc: the kernels (kernels.cu, heat.cu, teams.cu) and Thrust and CUB
/// (primitives.cu). Each function queues work on the stream and returns.

#include <memory>

#include "kernels/cuda/runtime.hpp"
#include "kernels/item_jobs.hpp"

namespace rohf::kernels {
struct HeatJob;
struct TeamJob;
}  // namespace rohf::kernels

namespace rohf::kernels::cuda {

inline constexpr int block_threads = 256;
inline constexpr int blocks_per_chunk = static_cast<int>(chunk_points) / block_threads;

/// The chunks of one model, in device memory.
struct ChunkList {
  const Chunk* chunks;
  Index count;
  Index all_chunks;  ///< of every model
};

/// One step's totals over a block of threads.
template <class T>
struct BlockTotals {
  /// The voltage, then a Ledger's first powers. Those that a model lacks are left unwritten.
  T sums[1 + point_kinds];
  T load;
  int kinds;
  Index point;  ///< that has the load
};

/// A single step's Pace travels with the launch.
template <class T>
struct PaceParameter {
  T numbers[Pace<T>::capacity];
};

template <class T>
struct Launcher {
  static void step(const Model<T>& model, ChunkList list, const StepJob& job,
                   const PaceParameter<T>& pace, cudaStream_t stream);
  /// `totals` is [step][chunk][block], if the job wants them.
  static void advance(const Model<T>& model, ChunkList list, const BatchJob& job, const T* paces,
                      BlockTotals<T>* totals, cudaStream_t stream);
};

void launch_heat(const HeatJob& job, cudaStream_t stream);
void launch_teams(const TeamJob& any, cudaStream_t stream);
void launch_items(const ItemJob& job, cudaStream_t stream);

/// Lowers *first to the index of the first value outside the interval.
void launch_find_outside(const double* values, Index count, Interval interval,
                         unsigned long long* first, cudaStream_t stream);

/// Whether the current device can load the kernels.
cudaError_t probe_kernels();

/// Uninitialised device memory. Freeing it waits for the work that may be using it.
std::shared_ptr<void> allocate(std::size_t bytes);
void fill(double* values, Index count, double value, cudaStream_t stream);

/// CUB's working memory. It grows when CUB asks for more, which segmented reductions do not.
struct Scratch {
  std::size_t bytes = 4096;
  std::shared_ptr<void> memory = allocate(bytes);
};

// Both sums are the same from run to run on one kind of GPU.
void sum_segments(const SumJob& job, Scratch& scratch, cudaStream_t stream);

/// Adds each chunk's blocks, in double.
template <class T>
void sum_blocks(const BlockTotals<T>* blocks, Index chunks, Balance* totals, Scratch& scratch,
                cudaStream_t stream);

}  // namespace rohf::kernels::cuda
