#pragma once

#include "host/base/carried.hpp"
#include "host/coil/inductance.hpp"
#include "host/magnet/coil_response.hpp"
#include "rohf/magnet.hpp"

namespace rohf {

/// A step that has been tried.
struct TriedStep {
  double dt = 0;  ///< 0 for the slow ramp to the initial state
  std::vector<double> currents;
  CoilResponse coil;
};

/// What a magnet remembers of its last steps. From that it makes its terminals' voltages, guesses
/// at the next step, and estimates a step's error. The vectors are by section.
class StepHistory {
public:
  StepHistory(const MagnetPlan& plan, const Sections& sections, const Inductance& inductance);

  void start(const TriedStep& step);
  void remember(const TriedStep& step);
  /// The next step has nothing to extrapolate from.
  void break_off() { last_dt_ = 0; }

  [[nodiscard]] Terminals terminals(const TriedStep& step) const;
  [[nodiscard]] Terminals estimate(double dt, std::span<const double> currents) const;
  [[nodiscard]] double heat_error(const TriedStep& step) const;
  /// Ohm, at the step's end.
  [[nodiscard]] std::vector<double> resistance_after(const TriedStep& step) const;

  struct Verdict {
    double error = 0;  ///< over what is allowed
    std::string_view cause;

    void note(double own, std::string_view what);
  };
  [[nodiscard]] Verdict judge(const TriedStep& step) const;
  /// A.
  [[nodiscard]] double current_tolerance() const;

  [[nodiscard]] const std::vector<double>& currents() const { return currents_; }
  [[nodiscard]] const std::vector<double>& resistance() const { return end_resistance_; }
  /// J.
  [[nodiscard]] double stored_energy() const;
  [[nodiscard]] double lost_energy() const { return field_loss_ + joule_loss_; }
  [[nodiscard]] std::vector<Carried> carried();

private:
  /// What the winding adds to its sections over a step, besides their inductance.
  struct Winding {
    std::vector<double> flux_change, slope, resistance;
  };
  [[nodiscard]] Winding winding_of(const TriedStep& step) const;
  [[nodiscard]] Terminals terminals(double dt, std::span<const double> currents,
                                    const Winding& winding) const;
  [[nodiscard]] std::vector<double> resistance_rates(const TriedStep& step) const;
  [[nodiscard]] double energy_scale() const;
  void take_state(const TriedStep& step);

  const MagnetPlan& plan_;
  const Inductance& inductance_;
  std::vector<double> own_inductances_;  ///< H, of the flux within the strands if every cell slips
  double least_current_ = HUGE_VAL;      ///< A: the scale of a magnet that starts with none

  double last_dt_ = 0;
  std::vector<double> currents_, current_rates_, moment_flux_, flux_rates_, winding_slope_;
  std::vector<double> resistance_, resistance_rates_;  ///< of the last step's middle
  std::vector<double> end_resistance_;
  double winding_energy_ = 0, field_power_ = 0, metal_power_ = 0, field_loss_ = 0, joule_loss_ = 0;
  double current_scale_ = 0;  ///< A, the most so far
};

}  // namespace rohf
