#pragma once

#include <mutex>

#include "tests/cuda_stand_in/stand_in.hpp"

namespace stand_in {

inline constexpr std::size_t device_bytes = std::size_t{4} << 30;

inline std::recursive_mutex runtime_mutex;
inline thread_local int current_device = 0;

/// The stream must be of the current device.
void enqueue(cudaStream_t stream, std::function<void()> work);
void finish(cudaStream_t stream);
void finish_all();
std::size_t live_streams_and_events();

}  // namespace stand_in
