#pragma once

#include "host/circuit/stepper.hpp"

namespace rohf {

/// Steps a magnet whose sections' voltages are given, by its public calls alone.
class VoltageDrive {
public:
  /// Holds these voltages (V) for a span (s), in as many steps as that takes.
  void advance(Magnet& magnet, std::span<const double> voltages, double span);

  /// W, in the last step.
  [[nodiscard]] double power() const { return power_; }

private:
  /// Commits the step if it is good.
  [[nodiscard]] Stepper::Verdict try_step(Magnet& magnet, std::span<const double> voltages,
                                          double dt);

  std::vector<double> arrears_;  ///< Wb: what the last step has missed, and the next makes up for
  Stepper stepper_;
  double power_ = 0;
};

}  // namespace rohf
