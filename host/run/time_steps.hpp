#pragma once

/// Chooses a run's steps, and tells how far they leave its loss from the converged one. Both come
/// from running a sample of the points several times.

#include "host/run/run_plan.hpp"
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
  std::vector<double> times;   ///< to step to; they hold the case's snapshots
  double error = 0;            ///< of the loss, as a fraction with its sign
  double precision_error = 0;  ///< likewise, due to single precision
  /// Where the steps pass over samples: the Trace::course of a sample of the points, on a grid that
  /// holds them all. It gives the rows between two steps their shape.
  Waveform course{};
};

/// A checkpoint of version 1 or 2 has a `resolution`, from which its steps follow: the share of its
/// range that an input may change by in one, or 0 if they are the samples.
StepPlan plan_steps(const RunPlan& run, const Options& options,
                    std::optional<double> resolution = {});

/// J: an estimate, with a step from each sample to the next.
double sampled_loss(const RunPlan& run);

StepCheck check_step(const RunPlan& run, const std::vector<double>& times, const Options& options);

}  // namespace rohf
