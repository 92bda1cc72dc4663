#pragma once

#include "host/engine/device_store.hpp"
#include "kernels/item_jobs.hpp"

namespace rohf {

/// Weighted sums of an engine's moments, formed on its device.
class MomentSums {
public:
  using Sums = std::array<double, kernels::harmonic_parts>;

  /// The coefficients are [site][x, y][part]. From now on the engine's batches, of up to so many
  /// steps, keep their moments.
  MomentSums(const Engine& engine, const std::vector<std::int32_t>& site_of_point,
             const std::vector<double>& coefficients, std::size_t most_steps);

  /// As [step][piece of the points]. Pieces lie within a chunk, so they are the same however a coil
  /// is shared.
  [[nodiscard]] std::vector<Sums> of_batch(std::size_t steps);

private:
  DeviceStore store_;
  std::size_t pieces_ = 0;
  std::vector<kernels::HarmonicJob>
      jobs_;  ///< each for chunks that follow one another in whole pieces
};

}  // namespace rohf
