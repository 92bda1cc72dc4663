#include "kernels/cuda/grid.hpp"
#include "kernels/item_jobs.hpp"
#include "kernels/physics/turn_heat.hpp"

namespace rohf::kernels::cuda {
namespace {

/// Consecutive threads read consecutive numbers.
struct OneLane {
  using Real = double;

  template <class T>
  ROHF_INLINE static double load(const T* from) {
    return *from;
  }
  ROHF_INLINE static double gather(const double* from, const std::int32_t* index) {
    return from[*index];
  }
  ROHF_INLINE static void store(double* to, double value) { *to = value; }
};

/// A block has a thread for each point of a tile, up to this many strands.
constexpr int most_rows = 64;

/// The threads of a block that have the same lane of a tile.
struct BlockTeam {
  int members;

  [[nodiscard]] __device__ __forceinline__ static int row() {
    return static_cast<int>(threadIdx.x / turn_lanes);
  }
  [[nodiscard]] __device__ __forceinline__ int rows() const { return members; }
  __device__ __forceinline__ static void wait() { __syncthreads(); }
  [[nodiscard]] __device__ __forceinline__ double sum(double own) const {
    return combine(own, threadIdx.x % turn_lanes, turn_lanes, members,
                   [](double a, double b) { return a + b; });
  }
  [[nodiscard]] __device__ __forceinline__ double highest(double own) const {
    return combine(own, threadIdx.x % turn_lanes, turn_lanes, members,
                   [](double a, double b) { return max(a, b); });
  }
  [[nodiscard]] __device__ __forceinline__ static bool any_leader(bool own) {
    return combine(own ? 1 : 0, 0, 1, turn_lanes, [](double a, double b) { return a + b; }) > 0;
  }

private:
  __device__ __forceinline__ static double* board() {
    __shared__ double values[most_rows * turn_lanes];
    return values;
  }
  /// Of the values of `count` threads, `stride` apart, in their order.
  template <class Join>
  __device__ __forceinline__ static double combine(double own, unsigned first, int stride,
                                                   int count, const Join& join) {
    board()[threadIdx.x] = own;
    __syncthreads();
    double all = board()[first];
    ROHF_NO_UNROLL
    for (int i = 1; i < count; ++i) all = join(all, board()[first + i * stride]);
    __syncthreads();  // before the board is written again
    return all;
  }
};

template <HeatJob::Stage Stage, class Turn>
__device__ __forceinline__ void run_stage(const Turn& turn) {
  if constexpr (Stage == HeatJob::Stage::predict) turn.predict();
  if constexpr (Stage == HeatJob::Stage::balance) turn.balance();
  if constexpr (Stage == HeatJob::Stage::settle) turn.settle();
  if constexpr (Stage == HeatJob::Stage::refresh) turn.refresh();
}

/// For cables: a block a tile.
template <HeatJob::Stage Stage>
__global__ void __launch_bounds__(most_rows* turn_lanes)
    cable_heat_kernel(const __grid_constant__ HeatJob job, int rows) {
  const Index unit = Index{blockIdx.x} * turn_lanes + threadIdx.x % turn_lanes;
  run_stage<Stage>(TurnHeat<OneLane, BlockTeam>(job, unit, {rows}));
}

/// For single wires, where a unit is a point.
template <HeatJob::Stage Stage>
__global__ void __launch_bounds__(block_threads, 2)
    wire_heat_kernel(const __grid_constant__ HeatJob job) {
  const Index unit = Index{blockIdx.x} * block_threads + threadIdx.x;
  if (unit < job.units()) run_stage<Stage>(TurnHeat<OneLane>(job, unit));
}

template <class Job>
__global__ void __launch_bounds__(block_threads, 2) item_kernel(const __grid_constant__ Job job) {
  const Index item = Index{blockIdx.x} * block_threads + threadIdx.x;
  if (item < job.items()) job(item);
}

template <HeatJob::Stage Stage>
void launch_stage(const HeatJob& job, cudaStream_t stream) {
  const int rows = job.most_strands < most_rows ? job.most_strands : most_rows;
  if (rows == 1) return launch(wire_heat_kernel<Stage>, Grid::over(job.units()), stream, job);
  launch(cable_heat_kernel<Stage>, {job.tiles, rows * turn_lanes}, stream, job, rows);
}

}  // namespace

void launch_heat(const HeatJob& job, cudaStream_t stream) {
  using enum HeatJob::Stage;
  (job.stage == predict   ? launch_stage<predict>
   : job.stage == balance ? launch_stage<balance>
   : job.stage == settle  ? launch_stage<settle>
                          : launch_stage<refresh>)(job, stream);
}

void launch_items(const ItemJob& any, cudaStream_t stream) {
  std::visit(
      [&]<class Job>(const Job& job) {
        if (job.items() > 0) launch(item_kernel<Job>, Grid::over(job.items()), stream, job);
      },
      any);
}

}  // namespace rohf::kernels::cuda
