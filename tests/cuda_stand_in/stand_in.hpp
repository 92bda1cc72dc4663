#pragma once

/// Two GPUs, played by the host, and strict where real ones are:
/// - the host cannot touch device memory, and a page that nothing can touch follows each
/// allocation;
/// - a kernel reaches only the allocations that its parameters point to, and none of the host's;
/// - a stream's work is put off until something waits for it, which freeing memory does not;
/// - blocks and threads run in shuffled order, and every thread of a block must meet each barrier;
/// - fresh memory holds NaN, and only pinned memory may be copied asynchronously;
/// - selecting a device makes a context on it, and a failure stays as the last error until read.
/// A breach ends the process with a message.

#include <cuda_runtime_api.h>

#include <cstdint>
#include <cstring>
#include <functional>
#include <utility>
#include <vector>

namespace stand_in {

/// Makes the call fail that comes after this many others; a negative number makes none fail.
void fail_after(int calls);
[[nodiscard]] bool failure_is_pending();
/// Allocations, streams and events that have not been released.
[[nodiscard]] std::size_t live_resources();
[[nodiscard]] std::size_t allocations_made();
void set_device_count(int count);
/// As in a new process, which has no context on any device.
void forget_contexts();

[[noreturn]] void violation(const char* what);

/// Runs a call of the runtime, alone, unless it is the one to fail.
cudaError_t call(const std::function<cudaError_t()>& body, cudaError_t failure = cudaErrorUnknown);

/// Queues work that reaches device memory through some of these words.
cudaError_t launch(cudaStream_t stream, const std::vector<const void*>& words,
                   std::function<void()> work);
void run_grid(dim3 grid, dim3 block, const std::function<void()>& thread);
void barrier();
/// One thread of a kernel, as translate_ptx.py makes it.
using Translated = void (*)(const void* const* parameters);
/// Null unless such kernels are linked in.
inline Translated (*find_translation)(const void* kernel) = nullptr;
inline constexpr unsigned warp_threads = 32;
/// Waits for every thread of this warp.
void warp_barrier();

/// Every aligned word of the values, as if it were a pointer.
template <class... Values>
std::vector<const void*> words_of(Values... values) {
  std::vector<const void*> words;
  const auto add = [&](auto& value) {
#if __has_builtin(__builtin_clear_padding)
    __builtin_clear_padding(&value);  // or a stale pointer in it would count
#endif
    const std::size_t count = sizeof(value) / sizeof(void*);  // NOLINT(bugprone-sizeof-expression)
    words.resize(words.size() + count);
    if (count > 0) std::memcpy(&words[words.size() - count], &value, count * sizeof(void*));
  };
  (add(values), ...);
  return words;
}

}  // namespace stand_in
