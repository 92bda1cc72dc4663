#pragma once

#include <algorithm>
#include <tuple>

#include "tests/cuda_stand_in/stand_in.hpp"

// NOLINTBEGIN(readability-identifier-naming,bugprone-reserved-identifier): CUDA's names
#define __global__
#define __device__
#define __forceinline__ inline
#define __grid_constant__
#define __launch_bounds__(...)
#define __shared__ static  // blocks run one at a time

inline dim3 threadIdx, blockIdx, blockDim, gridDim;

inline void __syncthreads() { stand_in::barrier(); }

inline unsigned long long atomicMin(unsigned long long* address, unsigned long long value) {
  return std::exchange(*address, std::min(*address, value));
}

template <class Kernel>
cudaError_t cudaFuncGetAttributes(cudaFuncAttributes* /*attributes*/, Kernel* /*kernel*/) {
  return stand_in::call([] { return cudaSuccess; });
}

template <class... Parameters, class... Arguments>
cudaError_t cudaLaunchKernelEx(const cudaLaunchConfig_t* config, void (*kernel)(Parameters...),
                               const Arguments&... arguments) {
  const dim3 grid = config->gridDim;
  const dim3 block = config->blockDim;
  if (grid.x < 1 || grid.x > INT32_MAX || block.x < 1 || block.x > 1024 ||
      grid.y * grid.z * block.y * block.z != 1 || sizeof(std::tuple<Parameters...>) > 4096) {
    return cudaErrorInvalidConfiguration;
  }
  const std::tuple<Parameters...> parameters(arguments...);
  return stand_in::launch(config->stream, stand_in::words_of<Parameters...>(arguments...), [=] {
    if (stand_in::find_translation == nullptr)
      return stand_in::run_grid(grid, block, [&] { std::apply(kernel, parameters); });
    const auto thread = stand_in::find_translation(reinterpret_cast<const void*>(kernel));
    const auto places = std::apply(
        [](const auto&... each) { return std::vector<const void*>{&each...}; }, parameters);
    stand_in::run_grid(grid, block, [&] { thread(places.data()); });
  });
}
// NOLINTEND(readability-identifier-naming,bugprone-reserved-identifier)
