#pragma once

#include "host/run/results.hpp"

namespace rohf {

/// What a finished run has for each of its points, wherever that is kept.
struct PointValues {
  std::vector<PointArray> at_end;
  std::vector<PointArray> parts;      ///< of a snapshot's record; only to name and size them
  std::vector<PointArray> snapshots;  ///< the records of each
  /// Brings one of the arrays to rank 0, a piece at a time and in the coil's order.
  std::function<void(const PointArray&, const Driver::Take&)> collect;
  Waveform turn_potentials{};

  /// Those that are still in a driver, on all of its ranks.
  static PointValues of(Driver& driver, Snapshots& snapshots);
  /// A copy that needs no driver. It adds them up on the way.
  [[nodiscard]] PointValues in_memory(std::size_t points, LossTally& loss) const;
};

}  // namespace rohf
