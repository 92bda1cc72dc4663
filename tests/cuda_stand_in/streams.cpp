#include <array>
#include <chrono>
#include <deque>
#include <memory>
#include <set>

#include "tests/cuda_stand_in/internals.hpp"

// NOLINTBEGIN(readability-identifier-naming): CUDA's names
struct CUstream_st {
  int device;
  std::deque<std::function<void()>> queue{};
};

struct CUevent_st {
  /// One place in a stream. Recording the event again makes a new one.
  struct Mark {
    cudaStream_t stream;
    bool reached = false;
    std::chrono::steady_clock::time_point time{};
  };
  int device;
  bool timed;
  std::shared_ptr<Mark> mark{};
};
// NOLINTEND(readability-identifier-naming)

namespace stand_in {
namespace {

std::array<CUstream_st, 2> default_streams{{{0}, {1}}};
std::set<cudaStream_t> streams;
std::size_t events = 0;

CUstream_st& resolved(cudaStream_t stream) {
  if (stream == nullptr) return default_streams.at(current_device);
  if (!streams.contains(stream)) violation("use of a stream that does not exist");
  return *stream;
}

void run_next(CUstream_st& stream) {
  const std::function<void()> work = std::move(stream.queue.front());
  stream.queue.pop_front();
  work();
}

void reach(const std::shared_ptr<CUevent_st::Mark>& mark) {
  while (mark && !mark->reached) run_next(*mark->stream);
}

}  // namespace

void enqueue(cudaStream_t stream, std::function<void()> work) {
  if (resolved(stream).device != current_device) violation("work on a stream of another device");
  resolved(stream).queue.push_back(std::move(work));
}

void finish(cudaStream_t stream) {
  while (!resolved(stream).queue.empty()) run_next(resolved(stream));
}

void finish_all() {
  for (CUstream_st& stream : default_streams) {
    while (!stream.queue.empty()) run_next(stream);
  }
  for (cudaStream_t stream : streams) finish(stream);
}

std::size_t live_streams_and_events() { return streams.size() + events; }

}  // namespace stand_in

using namespace stand_in;

cudaError_t cudaDeviceSynchronize() {
  return call([] {
    finish_all();
    return cudaSuccess;
  });
}

cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned flags) {
  if (flags != cudaStreamNonBlocking) {
    violation("a blocking stream, whose implicit waits are not modelled");
  }
  return call([&] {
    *stream = *streams.insert(new CUstream_st{current_device}).first;
    return cudaSuccess;
  });
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
  const std::lock_guard lock(runtime_mutex);
  finish(stream);
  streams.erase(stream);
  delete stream;
  return cudaSuccess;
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
  return call([&] {
    finish(stream);
    return cudaSuccess;
  });
}

cudaError_t cudaStreamWaitEvent(cudaStream_t stream, cudaEvent_t event, unsigned /*flags*/) {
  return call([&] {
    enqueue(stream, [mark = event->mark] { reach(mark); });
    return cudaSuccess;
  });
}

cudaError_t cudaEventCreateWithFlags(cudaEvent_t* event, unsigned flags) {
  return call([&] {
    *event = new CUevent_st{current_device, flags != cudaEventDisableTiming};
    ++events;
    return cudaSuccess;
  });
}

cudaError_t cudaEventDestroy(cudaEvent_t event) {
  const std::lock_guard lock(runtime_mutex);
  --events;
  delete event;
  return cudaSuccess;
}

cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream) {
  return call([&] {
    if (event->device != resolved(stream).device) {
      violation("an event on a stream of another device");
    }
    event->mark = std::make_shared<CUevent_st::Mark>(CUevent_st::Mark{&resolved(stream)});
    enqueue(stream, [mark = event->mark] {
      *mark = {mark->stream, true, std::chrono::steady_clock::now()};
    });
    return cudaSuccess;
  });
}

cudaError_t cudaEventSynchronize(cudaEvent_t event) {
  return call([&] {
    reach(event->mark);
    return cudaSuccess;
  });
}

cudaError_t cudaEventElapsedTime(float* milliseconds, cudaEvent_t start, cudaEvent_t stop) {
  return call([&] {
    for (cudaEvent_t event : {start, stop}) {
      if (!event->timed || !event->mark || !event->mark->reached) return cudaErrorInvalidValue;
    }
    *milliseconds =
        std::chrono::duration<float, std::milli>(stop->mark->time - start->mark->time).count();
    return cudaSuccess;
  });
}
