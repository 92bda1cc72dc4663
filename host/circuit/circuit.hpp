#pragma once

#include "host/coil/inductance.hpp"

namespace rohf {

/// What the winding adds to its sections over a step, besides their inductance.
struct WindingTerms {
  BySection flux_change{};  ///< Wb, of the moments and within the strands
  BySection resistance{};   ///< Ohm
};

/// The currents and the capacitor's voltage.
struct CircuitState {
  BySection currents{};
  double capacitor = 0;  ///< V
  /// By how much (Wb) the last step has missed the two loops' equations. The next makes up for it.
  std::array<double, 2> arrears{};
};

/// One step of the circuit by the implicit midpoint rule, which keeps its energy: the loop through
/// the whole coil and the dump, and that through the CLIQ unit and its section.
class CircuitStep {
public:
  CircuitStep(const Protection& protection, const Inductance& inductance, const CircuitState& start,
              double time, double dt);

  /// The currents at the end of the step. The winding's flux changes by `terms` if those are
  /// `around`, and by `slope` (H) more for each ampere beyond.
  [[nodiscard]] BySection solve(const WindingTerms& terms, const BySection& around,
                                const std::array<BySection, 2>& slope) const;
  [[nodiscard]] CircuitState end_at(const BySection& currents, const WindingTerms& terms) const;

  /// J, taken in the step.
  struct Heat {
    double dump, loop, cliq;
  };
  [[nodiscard]] Heat heat(const BySection& currents) const;
  /// The mean drop (V) along the whole coil, in the direction of its current.
  [[nodiscard]] double coil_voltage(const BySection& currents) const;
  /// The same along each section. These are the circuit's: in a very short step, the winding's own
  /// figures carry what the iteration has left, divided by the step.
  [[nodiscard]] BySection section_voltages(const BySection& currents,
                                           const WindingTerms& terms) const;

private:
  [[nodiscard]] BySection drops(const BySection& currents, const WindingTerms& terms) const;
  [[nodiscard]] double unit_voltage(const BySection& currents) const;
  [[nodiscard]] BySection mean(const BySection& currents) const;
  [[nodiscard]] std::array<double, 2> residual(const BySection& currents,
                                               const WindingTerms& terms) const;

  const Protection& protection_;
  const Inductance& inductance_;
  CircuitState start_;
  BySection start_flux_;
  double dt_;
  double dump_;  ///< Ohm, or 0 before its time
  bool is_fired_;
};

}  // namespace rohf
