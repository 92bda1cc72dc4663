#pragma once

#include "host/circuit/stepper.hpp"
#include "host/run/magnet_run.hpp"
#include "host/run/time_steps.hpp"

namespace rohf {

/// What a HeatedRamp steps. It is a base of that, since it must be there before the MagnetRun.
struct RampedMagnet {
  Magnet magnet;
};

/// A case whose current is given, and whose temperatures or whose field follow from its own losses
/// and moments. It takes the steps that its strands need as they start, and cuts them up where the
/// heat or the metal needs shorter ones.
class HeatedRamp final : private RampedMagnet, public MagnetRun {
public:
  HeatedRamp(const std::shared_ptr<const RunPlan>& run, StepPlan plan, const Options& options,
             const Ranks& ranks);

  void advance(std::size_t every) override;
  [[nodiscard]] bool finished() const override {
    return !failure_.empty() || (rows_done_ > 0 && time() >= planned_.back());
  }
  [[nodiscard]] double time() const override { return times_.back(); }
  [[nodiscard]] std::size_t steps_in_all() const override;
  /// As those of a ramp without heat. The hottest temperature and the margin are the worst since
  /// the last sample.
  [[nodiscard]] Series samples() const override;
  [[nodiscard]] Loads loads() const override { return {steps(), times_}; }
  [[nodiscard]] std::vector<double> field_errors() const override;
  [[nodiscard]] std::optional<DischargeResults> discharge_results() const override { return {}; }
  [[nodiscard]] std::optional<HeatResults> heat_results() const override;
  [[nodiscard]] std::vector<std::string> warnings() const override { return {}; }
  [[nodiscard]] std::vector<Carried> carried() override;

private:
  [[nodiscard]] std::vector<double> step_times() const override { return times_; }
  void take_step();
  /// The case's, as far as it has come.
  [[nodiscard]] std::vector<double> sample_times() const;

  std::vector<double> planned_, times_;  ///< s: those to step to, and those that it has reached
  Waveform course_;                      ///< the StepPlan's
  Stepper stepper_;
  std::string failure_;
};

}  // namespace rohf
