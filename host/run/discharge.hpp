#pragma once

#include "host/circuit/discharge_stepper.hpp"
#include "host/run/magnet_run.hpp"

namespace rohf {

/// What a Discharge steps. It is a base of that, since it must be there before the MagnetRun.
struct DischargedMagnet {
  CliqCuts cuts;
  Magnet magnet;

  DischargedMagnet(const std::shared_ptr<const RunPlan>& run, const Options& options,
                   const Ranks& ranks);
};

/// A case whose currents and temperatures follow from its circuit and its losses.
class Discharge final : private DischargedMagnet, public MagnetRun {
public:
  Discharge(const std::shared_ptr<const RunPlan>& run, const Options& options, const Ranks& ranks);

  void advance(std::size_t every) override;
  [[nodiscard]] bool finished() const override;
  [[nodiscard]] std::size_t steps_in_all() const override;
  [[nodiscard]] std::optional<DischargeResults> discharge_results() const override;
  [[nodiscard]] Waveform turn_potentials() const override {
    return stepper_.winding().potentials();
  }
  [[nodiscard]] std::vector<Carried> carried() override;

private:
  /// Whether the supply is on, and no trigger is to be expected.
  [[nodiscard]] bool waits_in_vain() const;
  void take_step(double limit);

  DischargeStepper stepper_;
  std::string failure_;
};

}  // namespace rohf
