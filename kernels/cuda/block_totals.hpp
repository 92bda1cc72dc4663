#pragma once

#include <cuda_runtime.h>

#include <cub/warp/warp_reduce.cuh>

#include "kernels/cuda/launch.hpp"

namespace rohf::kernels::cuda {

/// Adds up a step's values over a block, in shared memory. Each warp takes one quantity of all the
/// threads, which costs a fifth of the shuffles that reducing every quantity in every warp would.
template <class T, int Kinds>
class BlockSum {
public:
  /// For a thread that has no point.
  __device__ __forceinline__ void clear() {
    ROHF_UNROLL
    for (int row = 0; row < load_row; ++row) set(row, 0);
    set_load(-1);
  }
  /// `row` is an index into BlockTotals::sums.
  __device__ __forceinline__ void set(int row, T value) { rows_[row][threadIdx.x] = value; }
  __device__ __forceinline__ void set_load(T load) { set(load_row, load); }

  /// Every thread of the block must call this. `first_point` is that of its first thread.
  __device__ __forceinline__ void reduce(const volatile Index& first_point,
                                         BlockTotals<T>& totals) {
    const int row = static_cast<int>(threadIdx.x / warp_threads);
    const int lane = static_cast<int>(threadIdx.x % warp_threads);
    __syncthreads();
    if (row < load_row) {
      T sum = rows_[row][lane];
      ROHF_UNROLL
      for (int i = warp_threads; i < block_threads; i += warp_threads) sum += rows_[row][lane + i];
      sum = cub::WarpReduce<T>(sum_storage_[row]).Sum(sum);
      if (lane == 0) totals.sums[row] = sum;
    } else if (row == load_row) {
      Peak peak{rows_[row][lane], lane};
      ROHF_UNROLL
      for (int i = warp_threads; i < block_threads; i += warp_threads) {
        if (const T load = rows_[row][lane + i]; load > peak.load) peak = {load, lane + i};
      }
      peak = cub::WarpReduce<Peak>(peak_storage_).Reduce(peak, Higher());
      if (lane == 0) {
        totals.load = peak.load;
        totals.kinds = Kinds;
        totals.point = first_point + peak.thread;
      }
    }
    __syncthreads();  // before the rows are written again
  }

private:
  static constexpr int warp_threads = 32;
  static constexpr int load_row = 1 + Kinds;
  static_assert(load_row < block_threads / warp_threads, "each row needs a warp");

  struct Peak {
    T load;
    int thread;
  };
  struct Higher {
    ROHF_INLINE Peak operator()(const Peak& a, const Peak& b) const {
      return b.load > a.load || (b.load == a.load && b.thread < a.thread) ? b : a;
    }
  };

  T rows_[load_row + 1][block_threads];
  typename cub::WarpReduce<T>::TempStorage sum_storage_[load_row];
  typename cub::WarpReduce<Peak>::TempStorage peak_storage_;
};

}  // namespace rohf::kernels::cuda
