#pragma once

#include <cstring>

#include "kernels/cuda/launch.hpp"

namespace rohf::kernels::cuda {

/// A pinned buffer and its twin on the device.
struct Mirror {
  std::size_t bytes = 0;
  Pinned host;
  std::shared_ptr<void> device;

  /// Nothing may be using the buffers.
  void reserve(std::size_t needed) {
    if (needed <= bytes) return;
    *this = {};
    *this = {needed, make_pinned(needed), allocate(needed)};
  }
};

/// What one pass of the batch kernel reads and leaves. A device has two, so that one is packed
/// and uploaded while the other computes.
struct Window {
  Mirror inputs;
  Mirror totals;
  Event uploaded = make_event();
  Event finished = make_event();
  std::size_t used = 0;

  /// Sets aside room for `count` numbers of the inputs, and returns it on the host and the device.
  template <class T>
  std::pair<T*, const T*> claim(Index count) {
    const std::size_t offset = used;
    used += padded(count * sizeof(T));
    return {reinterpret_cast<T*>(inputs.host.get() + offset),
            reinterpret_cast<const T*>(static_cast<const char*>(inputs.device.get()) + offset)};
  }

  static std::size_t padded(std::size_t bytes) { return (bytes + 255) / 256 * 256; }

  /// How many of a source's numbers have to travel for this many steps.
  static Index travelling(const Source& source, Index steps) {
    if (source.values == nullptr || source.location == Location::device) return 0;
    return source.stride == 0 ? source.width : steps * source.width;
  }

  /// Packs a source's values if they are on the host, and points it at where they will be.
  void pack(Source& source, Index steps) {
    const Index count = travelling(source, steps);
    if (count == 0) return;
    const auto [host, device] = claim<double>(count);
    std::memcpy(host, source.values, count * sizeof(double));
    source.values = device;
  }
};

}  // namespace rohf::kernels::cuda
