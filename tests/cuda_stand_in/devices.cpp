#include <bitset>
#include <cstdio>
#include <cstdlib>

#include "kernels/cuda/runtime.hpp"
#include "tests/cuda_stand_in/internals.hpp"

namespace stand_in {
namespace {

int calls_to_failure = -1;
int device_count = 2;
std::bitset<8> contexts;
thread_local cudaError_t last_error = cudaSuccess;

}  // namespace

void fail_after(int calls) { calls_to_failure = calls; }
bool failure_is_pending() { return calls_to_failure >= 0; }
void set_device_count(int count) { device_count = count; }

void forget_contexts() { contexts.reset(); }

void violation(const char* what) {
  std::fprintf(stderr, "CUDA stand-in: %s\n", what);
  std::abort();
}

cudaError_t call(const std::function<cudaError_t()>& body, cudaError_t failure) {
  const std::lock_guard lock(runtime_mutex);
  if (device_count == 0) return cudaErrorInsufficientDriver;
  if (calls_to_failure < 0 || calls_to_failure-- > 0) {
    const cudaError_t status = body();
    return status == cudaSuccess ? status : last_error = status;
  }
  if (failure != cudaErrorMemoryAllocation) finish_all();  // a failed device leaves no work behind
  return last_error = failure;
}

}  // namespace stand_in

using namespace stand_in;

const char* cudaGetErrorString(cudaError_t status) {
  return status == cudaErrorMemoryAllocation     ? "out of memory"
         : status == cudaErrorInsufficientDriver ? "no driver"
                                                 : "an error of the stand-in";
}

cudaError_t cudaGetLastError() { return std::exchange(last_error, cudaSuccess); }

bool rohf::kernels::cuda::has_context(int device) noexcept { return contexts[device]; }

cudaError_t cudaGetDeviceCount(int* count) {
  return call([&] {
    *count = device_count;
    return cudaSuccess;
  });
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int device) {
  return call([&] {
    *properties = {"stand-in", 8, 0, device_bytes};
    return device < device_count ? cudaSuccess : cudaErrorInvalidDevice;
  });
}

cudaError_t cudaGetDevice(int* device) {
  return call([&] {
    *device = current_device;
    return cudaSuccess;
  });
}

cudaError_t cudaSetDevice(int device) {
  return call([&] {
    if (device < 0 || device >= device_count) return cudaErrorInvalidDevice;
    current_device = device;
    contexts.set(device);
    return cudaSuccess;
  });
}
