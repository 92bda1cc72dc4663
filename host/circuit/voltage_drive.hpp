#pragma once

#include "rohf/magnet.hpp"

namespace rohf {

/// Steps a magnet whose sections' voltages are given, by its public calls alone.
class VoltageDrive {
public:
  /// Holds these voltages (V) for a span (s), in as many steps as that takes.
  void advance(Magnet& magnet, std::span<const double> voltages, double span);

  /// W, in the last step.
  [[nodiscard]] double power() const { return power_; }

private:
  /// Commits the step if it is good, and returns what to multiply it by.
  [[nodiscard]] std::pair<bool, double> try_step(Magnet& magnet, std::span<const double> voltages,
                                                 double dt);

  std::vector<double> arrears_;  ///< Wb: what the last step has missed, and the next makes up for
  double next_dt_ = 1e-6;
  double power_ = 0;
  std::string trouble_;
};

}  // namespace rohf
