#pragma once

/// Chooses a run's steps, and tells how far they leave its loss from the converged one. Both come
/// from running a sample of the points several times.

#include "host/run/case.hpp"
#include "rohf/quantities.hpp"

namespace rohf {

/// The loss (J) of a sample of a case's points, at its own steps and at half of them.
struct StepCheck {
  std::size_t points = 0;
  Ledger whole, halved;

  /// Of the run's own loss, as a fraction.
  [[nodiscard]] double change() const {
    return whole.total() == halved.total()
               ? 0
               : (halved.total() - whole.total()) / std::max(whole.total(), 1e-300);
  }
  [[nodiscard]] std::string describe() const;
};

struct StepPlan {
  std::vector<double> times;  ///< to step to; they hold the case's samples
  /// The share of its range that an input may change by in a step; 0 if the samples are the steps.
  double resolution = 0;
  double error = 0;            ///< of the loss, as a fraction with its sign
  double precision_error = 0;  ///< likewise, due to single precision
};

/// With a `resolution`, as of a run that is resumed, that is taken and not chosen.
StepPlan plan_steps(const Case& run, const Options& options, std::optional<double> resolution = {});

StepCheck check_step(const Case& run, const std::vector<double>& times, const Options& options);

}  // namespace rohf
