#include <cuda_runtime.h>

#include "bench/gpu.hpp"
#include "kernels/cuda/launch.hpp"

namespace rohf::bench::gpu {
namespace {

using namespace kernels::cuda;

__global__ void triad_kernel(double* a, const double* b, const double* c, std::size_t count) {
  const std::size_t i = std::size_t{blockIdx.x} * block_threads + threadIdx.x;
  if (i < count) a[i] = b[i] + 3 * c[i];
}

void copy_now(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind) {
  check(cudaMemcpy(to, from, bytes, kind), "copy memory");
  check(cudaStreamSynchronize(nullptr), "copy memory");  // an upload may return before it lands
}

}  // namespace

std::shared_ptr<double> upload(std::span<const double> values) {
  auto memory = std::static_pointer_cast<double>(allocate(values.size_bytes()));
  copy_now(memory.get(), values.data(), values.size_bytes(), cudaMemcpyHostToDevice);
  return memory;
}

void download(const double* from, std::span<double> values) {
  copy_now(values.data(), from, values.size_bytes(), cudaMemcpyDeviceToHost);
}

void triad(double* a, const double* b, const double* c, std::size_t count) {
  cudaLaunchConfig_t config{};
  config.gridDim = dim3(static_cast<unsigned>((count + block_threads - 1) / block_threads));
  config.blockDim = dim3(block_threads);
  check(cudaLaunchKernelEx(&config, triad_kernel, a, b, c, count), "launch a kernel");
}

double seconds(const std::function<void()>& work) {
  const Event start = make_event(cudaEventDefault);
  const Event stop = make_event(cudaEventDefault);
  record(start, nullptr);
  wait_for(start);  // or the host's part of the work could come before it
  work();
  record(stop, nullptr);
  wait_for(stop);
  float milliseconds = 0;
  check(cudaEventElapsedTime(&milliseconds, start.get(), stop.get()), "time its work");
  return 1e-3 * milliseconds;
}

}  // namespace rohf::bench::gpu
