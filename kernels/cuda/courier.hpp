#pragma once

#include <algorithm>
#include <array>
#include <cstring>

#include "kernels/cuda/runtime.hpp"

namespace rohf::kernels::cuda {

/// Moves pageable host memory to and from the device through two pinned buffers: the host fills
/// or empties one while the other travels. The host memory is done with on return.
class Courier {
public:
  explicit Courier(cudaStream_t stream) : stream_(stream) {}

  void upload(char* to, const char* from, std::size_t bytes) {
    for (std::size_t done = 0; done < bytes; done += load_bytes) {
      const std::size_t count = std::min(load_bytes, bytes - done);
      const Bag& bag = next_bag();
      wait_for(bag.arrived);
      std::memcpy(bag.memory.get(), from + done, count);
      copy_async(to + done, bag.memory.get(), count, cudaMemcpyHostToDevice, stream_);
      record(bag.arrived, stream_);
    }
  }

  void download(char* to, const char* from, std::size_t bytes) {
    const auto send = [&](std::size_t first) -> const Bag* {
      if (first >= bytes) return nullptr;
      const Bag& bag = next_bag();
      copy_async(bag.memory.get(), from + first, std::min(load_bytes, bytes - first),
                 cudaMemcpyDeviceToHost, stream_);
      record(bag.arrived, stream_);
      return &bag;
    };
    const Bag* arriving = send(0);
    for (std::size_t done = 0; arriving != nullptr; done += load_bytes) {
      const Bag* following = send(done + load_bytes);
      wait_for(arriving->arrived);
      std::memcpy(to + done, arriving->memory.get(), std::min(load_bytes, bytes - done));
      arriving = following;
    }
  }

private:
  static constexpr std::size_t load_bytes = std::size_t{512} << 10;

  struct Bag {
    Pinned memory = make_pinned(load_bytes);
    Event arrived = make_event();
  };

  const Bag& next_bag() {
    turn_ = 1 - turn_;
    return bags_[turn_];
  }

  cudaStream_t stream_;
  std::array<Bag, 2> bags_;
  std::size_t turn_ = 0;
};

}  // namespace rohf::kernels::cuda
