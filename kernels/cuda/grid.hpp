#pragma once

#include <cuda_runtime.h>

#include "kernels/cuda/launch.hpp"

namespace rohf::kernels::cuda {

struct Grid {
  Grid(Index block_count, int threads_a_block = block_threads)
      : blocks(block_count), threads(threads_a_block) {}
  /// With a thread for each of so many items.
  static Grid over(Index items) { return (items + block_threads - 1) / block_threads; }

  Index blocks;
  int threads;
};

template <class... Parameters, class... Arguments>
void launch(void (*kernel)(Parameters...), Grid grid, cudaStream_t stream,
            const Arguments&... arguments) {
  // NOLINTNEXTLINE(bugprone-sizeof-expression): some are pointers
  static_assert((sizeof(Parameters) + ...) + 8 * sizeof...(Parameters) <= 4096,
                "every driver takes 4 KiB of parameters");
  cudaLaunchConfig_t config{};
  config.gridDim = dim3(static_cast<unsigned>(grid.blocks));
  config.blockDim = dim3(static_cast<unsigned>(grid.threads));
  config.stream = stream;
  check(cudaLaunchKernelEx(&config, kernel, arguments...), "launch a kernel");
}

}  // namespace rohf::kernels::cuda
