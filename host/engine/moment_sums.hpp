#pragma once

#include "host/engine/device_store.hpp"

namespace rohf {

/// Weighted sums of an engine's moments, formed on its device.
class MomentSums {
public:
  using Sums = std::array<double, kernels::harmonic_parts>;

  /// A point's site may be -1 to leave it out. The coefficients are [site][x, y][part].
  MomentSums(const Engine& engine, const std::vector<std::int32_t>& site_of_point,
             const std::vector<double>& coefficients);

  /// Of the engine's last single step, which must have staged its moments.
  [[nodiscard]] Sums of_trial();
  /// Has the engine's batches, of up to so many steps, keep their moments.
  void watch_batches(std::size_t most_steps);
  [[nodiscard]] std::vector<Sums> of_batch(std::size_t steps);

private:
  Engine::Parts& parts_;
  DeviceStore store_;
  kernels::HarmonicJob job_;
};

}  // namespace rohf
