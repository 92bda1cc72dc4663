#pragma once

#include <cmath>

namespace rohf {

/// A stretch of a turn in a picture of the normal zones. Its values are means over its length, so
/// that stations of a heater look alike wherever they fall among the bins.
struct ZoneBin {
  static constexpr double shades = 7;

  double temperature;  ///< K, of what is normal, or else of all of it
  double normal;       ///< the share of it that is

  /// As one number: the temperature, negative if nothing is normal, and 10,000 for each seventh
  /// that is not.
  [[nodiscard]] double packed() const {
    return normal > 0 ? std::fmin(temperature, 9999) +
                            1e4 * (shades - std::fmax(1, std::round(shades * normal)))
                      : -temperature;
  }
  static ZoneBin of(double packed) {
    if (packed < 0) return {-packed, 0};
    return {std::fmod(packed, 1e4), 1 - std::floor(packed / 1e4) / shades};
  }
};

}  // namespace rohf
