#pragma once

#include "host/run/case.hpp"

namespace rohf {

/// Some of a coil's points, evenly spaced.
struct Share {
  std::size_t first = 0, count = 0, stride = 1;

  [[nodiscard]] std::size_t point(std::size_t i) const { return first + i * stride; }
};

/// Runs of a share's points that have one type of strand and one circuit.
struct Stretches {
  std::vector<Region> regions;
  std::vector<std::size_t> circuits;  ///< of each region
};
Stretches stretches_of(const Case& run, const Share& share);

/// Nearly equal shares, cut between sections so that the sums do not depend on their number. A
/// share may be empty.
std::vector<Share> split_points(const Case& run, int ranks);

}  // namespace rohf
