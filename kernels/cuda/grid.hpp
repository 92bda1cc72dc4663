#pragma once

#include <cuda_runtime.h>

#include "kernels/cuda/launch.hpp"

namespace rohf::kernels::cuda {

template <class... Parameters, class... Arguments>
void launch(void (*kernel)(Parameters...), Index blocks, cudaStream_t stream,
            const Arguments&... arguments) {
  // NOLINTNEXTLINE(bugprone-sizeof-expression): some are pointers
  static_assert((sizeof(Parameters) + ...) + 8 * sizeof...(Parameters) <= 4096,
                "every driver takes 4 KiB of parameters");
  cudaLaunchConfig_t config{};
  config.gridDim = dim3(static_cast<unsigned>(blocks));
  config.blockDim = dim3(block_threads);
  config.stream = stream;
  check(cudaLaunchKernelEx(&config, kernel, arguments...), "launch a kernel");
}

}  // namespace rohf::kernels::cuda
