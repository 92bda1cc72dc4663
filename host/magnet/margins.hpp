#pragma once

#include "host/coil/magnet_plan.hpp"

namespace rohf {

/// How much warmer a turn may get before its strand in the highest field passes Ic, at any of a
/// plan's imposed currents.
class TemperatureMargins {
public:
  TemperatureMargins(const MagnetPlan& plan, int threads);

  /// The least margin (K) of turns at these temperatures, and whose it is.
  [[nodiscard]] std::pair<double, std::size_t> least(double current,
                                                     std::span<const double> temperatures) const;

private:
  static constexpr std::size_t levels = 33;

  double lowest_, spacing_;      ///< A, of the levels of the current
  std::vector<double> sharing_;  ///< K, as [turn][level]
};

}  // namespace rohf
