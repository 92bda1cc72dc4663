#pragma once

#include "host/circuit/discharge_stepper.hpp"
#include "host/run/magnet_run.hpp"

namespace rohf {

/// What a Discharge steps. It is a base of that, since it must be there before the MagnetRun.
struct DischargedMagnet {
  CliqCuts cuts;
  Magnet magnet;
};

/// A case whose currents and temperatures follow from its circuit and its losses.
class Discharge final : private DischargedMagnet, public MagnetRun {
public:
  /// The case must outlive it.
  Discharge(const Case& run, const Options& options, const Ranks& ranks);

  /// On all of the ranks together.
  static double bytes_needed(const Case& run, const Options& options);

  void advance(std::size_t every) override;
  [[nodiscard]] bool finished() const override;
  [[nodiscard]] std::size_t steps_in_all() const override;
  [[nodiscard]] std::optional<DischargeResults> discharge_results() const override;
  [[nodiscard]] std::vector<Carried> carried() override;

private:
  void take_step(double limit);

  DischargeStepper stepper_;
  std::string failure_;
};

}  // namespace rohf
