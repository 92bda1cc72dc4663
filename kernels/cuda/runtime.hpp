#pragma once

/// The CUDA runtime, with every status checked and every resource owned.

#include <cuda_runtime_api.h>

#include <memory>
#include <string>
#include <type_traits>

#include "rohf/error.hpp"

namespace rohf::kernels::cuda {

inline void check(cudaError_t status, const char* action) {
  if (status == cudaSuccess) return;
  cudaGetLastError();  // or the next library that asks would take this error for its own
  throw Error(std::string("CUDA failed to ") + action + ": " + cudaGetErrorString(status));
}

/// For a failure that cannot be acted on. No other library must find it as the last error.
inline void pass_over(cudaError_t status) noexcept {
  if (status != cudaSuccess) cudaGetLastError();
}

/// Whether this process uses the device already; true if that cannot be told.
bool has_context(int device) noexcept;

/// Makes a device current, and gives the caller's back afterwards, unless the caller has never used
/// it: selecting it would then take memory there, or fail if another process holds it.
class DeviceScope {
public:
  explicit DeviceScope(int device) {
    check(cudaGetDevice(&previous_), "find the current device");
    switched_ = previous_ != device;
    if (switched_) check(cudaSetDevice(device), "select the device");
  }
  DeviceScope(const DeviceScope&) = delete;
  DeviceScope& operator=(const DeviceScope&) = delete;
  ~DeviceScope() {
    if (switched_ && has_context(previous_)) pass_over(cudaSetDevice(previous_));
  }

private:
  int previous_ = 0;
  bool switched_ = false;
};

/// Memory must outlive the work that uses it, and freeing it is not promised to wait. This waits
/// for the whole device, because the caller may have destroyed its stream by now.
inline void drain(int device) noexcept {
  try {
    const DeviceScope scope(device);
    check(cudaDeviceSynchronize(), "finish its work");
  } catch (const Error&) {
    // A device that has failed has no work running.
  }
}

struct Release {
  void operator()(cudaStream_t stream) const { pass_over(cudaStreamDestroy(stream)); }
  void operator()(cudaEvent_t event) const { pass_over(cudaEventDestroy(event)); }
  void operator()(char* pinned) const { pass_over(cudaFreeHost(pinned)); }
};

using Stream = std::unique_ptr<std::remove_pointer_t<cudaStream_t>, Release>;
using Event = std::unique_ptr<std::remove_pointer_t<cudaEvent_t>, Release>;
using Pinned = std::unique_ptr<char, Release>;

/// A stream that does not wait for the default one.
inline Stream make_stream() {
  cudaStream_t stream = nullptr;
  check(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking), "create a stream");
  return Stream(stream);
}

inline Event make_event(unsigned flags = cudaEventDisableTiming) {
  cudaEvent_t event = nullptr;
  check(cudaEventCreateWithFlags(&event, flags), "create an event");
  return Event(event);
}

/// Only copies from and to pinned memory run alongside the host and the kernels.
inline Pinned make_pinned(std::size_t bytes) {
  void* memory = nullptr;
  check(cudaHostAlloc(&memory, bytes, cudaHostAllocDefault), "allocate pinned memory");
  return Pinned(static_cast<char*>(memory));
}

inline void record(const Event& event, cudaStream_t stream) {
  check(cudaEventRecord(event.get(), stream), "record an event");
}

/// Returns at once if the event has never been recorded.
inline void wait_for(const Event& event) {
  check(cudaEventSynchronize(event.get()), "finish its work");
}

inline void copy_async(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind,
                       cudaStream_t stream) {
  check(cudaMemcpyAsync(to, from, bytes, kind, stream), "copy memory");
}

}  // namespace rohf::kernels::cuda
