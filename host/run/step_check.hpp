#pragma once

#include "host/run/case.hpp"

namespace rohf {

/// The loss (J) of a sample of a case's points, at its own steps and at half of them.
struct StepCheck {
  std::size_t points = 0;
  Energy whole, halved;

  /// Of the total loss, as a fraction.
  [[nodiscard]] double change() const {
    return whole.total() == halved.total() ? 0 : (halved.total() - whole.total()) / halved.total();
  }
  [[nodiscard]] std::string describe() const;
};

StepCheck check_step(const Case& run, const Options& options);

}  // namespace rohf
