#pragma once

#include <cmath>

#include "host/circuit/protection.hpp"

namespace rohf {

/// Watches a coil's resistive voltage for the trigger. Its times are below 0 until they have come.
struct Detector {
  double voltage = 0;     ///< V, at the last step's end
  double threshold = -1;  ///< when that last rose above the threshold
  double trigger = -1;

  /// After a step from `time` on that ends with this voltage. The trigger is then still to be set.
  [[nodiscard]] Detector after(const Detection& detection, double time, double dt,
                               double end) const {
    if (trigger >= 0 || detection.at) return *this;
    if (end <= detection.voltage) return {end};
    if (threshold >= 0) return {end, threshold};
    return {end, time + dt * std::max(0.0, (detection.voltage - voltage) / (end - voltage))};
  }
  /// When the trigger will come, if the voltage stays up; infinite if it is not up, or has come.
  [[nodiscard]] double due(const Detection& detection) const {
    if (trigger >= 0) return HUGE_VAL;
    return detection.at.value_or(threshold >= 0 ? threshold + detection.validation : HUGE_VAL);
  }
};

}  // namespace rohf
