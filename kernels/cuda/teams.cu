#include <cub/warp/warp_reduce.cuh>

#include "kernels/cuda/grid.hpp"
#include "kernels/physics/cell_heat.hpp"
#include "kernels/physics/heater.hpp"
#include "kernels/physics/turn_tables.hpp"
#include "kernels/team_jobs.hpp"

namespace rohf::kernels::cuda {
namespace {

/// A block of one warp. A multiprocessor holds more of those than it has registers for.
struct WarpTeam {
  using Real = double;
  static constexpr int width = 32;

  __device__ __forceinline__ static int first() { return static_cast<int>(threadIdx.x); }
  __device__ __forceinline__ static bool leads() { return threadIdx.x == 0; }
  __device__ __forceinline__ static void wait() { __syncthreads(); }
  ROHF_INLINE static double count_from(int first) { return first; }
  template <class Function>
  ROHF_INLINE static double each_lane(int first, const Function& function) {
    return function(first);
  }
  ROHF_INLINE static double load(const double* from) { return *from; }
  ROHF_INLINE static double load(const float* from) { return *from; }
  ROHF_INLINE static void store(double* to, double value, int /*count*/ = 1) { *to = value; }
  __device__ __forceinline__ static double sum(double own) {
    return combine(own, [](double a, double b) { return a + b; });
  }
  __device__ __forceinline__ static double highest(double own) {
    return combine(own, [](double a, double b) { return max(a, b); });
  }

private:
  template <class Join>
  __device__ __forceinline__ static double combine(double own, const Join& join) {
    __shared__ typename cub::WarpReduce<double>::TempStorage storage;
    __shared__ double board;
    const double all = cub::WarpReduce<double>(storage).Reduce(own, join);
    if (leads()) board = all;
    __syncthreads();
    const double shared = board;
    __syncthreads();  // before the board is written again
    return shared;
  }
};

template <class Job>
__global__ void __launch_bounds__(WarpTeam::width) team_kernel(const __grid_constant__ Job job) {
  work_on<WarpTeam>(job, blockIdx.x);
}

}  // namespace

void launch_teams(const TeamJob& any, cudaStream_t stream) {
  std::visit(
      [&]<class Job>(const Job& job) {
        if (job.items() > 0) launch(team_kernel<Job>, {job.items(), WarpTeam::width}, stream, job);
      },
      any);
}

}  // namespace rohf::kernels::cuda
