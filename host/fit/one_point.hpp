#pragma once

#include "host/coil/waveform.hpp"
#include "rohf/engine.hpp"

namespace rohf {

/// The response of one point at each sample of a drive.
struct PointResponse {
  std::vector<double> time, current, field_x, field_y;
  std::array<std::vector<double>, quantity_count> values{};  ///< empty where not computed

  const std::vector<double>& operator[](Quantity quantity) const {
    return values[static_cast<int>(quantity)];
  }
};

/// `drive` has the columns of DriveColumn, of which the last may be left out.
PointResponse run_point(const Strand& strand, const Waveform& drive, const Options& options);

}  // namespace rohf
