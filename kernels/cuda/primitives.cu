#include <thrust/device_free.h>
#include <thrust/device_malloc.h>
#include <thrust/device_ptr.h>
#include <thrust/execution_policy.h>
#include <thrust/fill.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/iterator/transform_iterator.h>

#include <cub/device/device_segmented_reduce.cuh>
#include <new>

#include "kernels/cuda/launch.hpp"

namespace rohf::kernels::cuda {
namespace {

/// The sequence function(0), function(1), ...
template <class Function>
auto tabulated(const Function& function) {
  return thrust::make_transform_iterator(thrust::counting_iterator<Index>(0), function);
}

/// CUB is called twice: with no memory it only says how much it needs.
template <class Algorithm>
void run_cub(Scratch& scratch, const Algorithm& algorithm) {
  std::size_t bytes = 0;
  check(algorithm(nullptr, bytes), "plan a sum");
  if (bytes > scratch.bytes) scratch = {bytes, allocate(bytes)};
  check(algorithm(scratch.memory.get(), bytes), "start a sum");
}

struct FirstBlock {
  ROHF_INLINE Index operator()(Index chunk) const { return chunk * blocks_per_chunk; }
};

template <class T>
struct Widened {
  const BlockTotals<T>* blocks;
  ROHF_INLINE Balance operator()(Index i) const {
    const BlockTotals<T>& block = blocks[i];
    Balance balance{block.sums[0], {}, block.load, block.point};
    ROHF_UNROLL
    for (int kind = 0; kind < point_kinds; ++kind) {
      if (kind < block.kinds) balance.power.values[kind] = block.sums[1 + kind];
    }
    return balance;
  }
};

struct AddBalances {
  ROHF_INLINE Balance operator()(Balance a, const Balance& b) const { return a += b; }
};

}  // namespace

std::shared_ptr<void> allocate(std::size_t bytes) {
  int device = 0;
  check(cudaGetDevice(&device), "find the current device");
  try {
    return {thrust::device_malloc<char>(bytes).get(), [device](char* memory) {
              drain(device);
              try {
                thrust::device_free(thrust::device_ptr<char>(memory));
              } catch (const std::exception&) {
                // The device has failed or the process is ending; either frees the memory.
              }
            }};
  } catch (const std::bad_alloc& failure) {
    throw Error("out of GPU memory: could not get " + std::to_string(bytes) + " bytes (" +
                failure.what() + ")");
  }
}

void fill(double* values, Index count, double value, cudaStream_t stream) {
  try {
    thrust::fill_n(thrust::cuda::par_nosync.on(stream), thrust::device_ptr<double>(values), count,
                   value);
  } catch (const std::runtime_error& failure) {
    throw Error(std::string("CUDA failed to fill an array: ") + failure.what());
  }
}

void sum_segments(const SumJob& job, Scratch& scratch, cudaStream_t stream) {
  run_cub(scratch, [&](void* memory, std::size_t& bytes) {
    return cub::DeviceSegmentedReduce::Sum(memory, bytes, tabulated(job), job.sums, job.segments,
                                           job.bounds, job.bounds + 1, stream);
  });
}

template <class T>
void sum_blocks(const BlockTotals<T>* blocks, Index chunks, Balance* totals, Scratch& scratch,
                cudaStream_t stream) {
  const auto bounds = tabulated(FirstBlock());
  run_cub(scratch, [&](void* memory, std::size_t& bytes) {
    return cub::DeviceSegmentedReduce::Reduce(memory, bytes, tabulated(Widened<T>{blocks}), totals,
                                              chunks, bounds, bounds + 1, AddBalances(),
                                              Balance{0, {}, -1, 0}, stream);
  });
}

template void sum_blocks(const BlockTotals<double>*, Index, Balance*, Scratch&, cudaStream_t);
template void sum_blocks(const BlockTotals<float>*, Index, Balance*, Scratch&, cudaStream_t);

}  // namespace rohf::kernels::cuda
