#include "kernels/cuda/grid.hpp"
#include "kernels/physics/turn_heat.hpp"

namespace rohf::kernels::cuda {
namespace {

/// A thread a unit. Those of a tile read consecutive numbers.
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

template <HeatJob::Stage Stage>
__global__ void __launch_bounds__(block_threads) heat_kernel(const __grid_constant__ HeatJob job) {
  const Index unit = Index{blockIdx.x} * block_threads + threadIdx.x;
  if (unit >= job.units()) return;
  const TurnHeat<OneLane> turn(job, unit);
  if constexpr (Stage == HeatJob::Stage::predict) turn.predict();
  if constexpr (Stage == HeatJob::Stage::balance) turn.balance();
  if constexpr (Stage == HeatJob::Stage::settle) turn.settle();
}

}  // namespace

void launch_heat(const HeatJob& job, cudaStream_t stream) {
  using enum HeatJob::Stage;
  launch(job.stage == predict   ? heat_kernel<predict>
         : job.stage == balance ? heat_kernel<balance>
                                : heat_kernel<settle>,
         (job.units() + block_threads - 1) / block_threads, stream, job);
}

}  // namespace rohf::kernels::cuda
