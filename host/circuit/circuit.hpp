#pragma once

#include "host/circuit/protection.hpp"
#include "rohf/magnet.hpp"

namespace rohf {

/// The circuit has a loop through the whole coil and the dumps, then one for each CLIQ unit, and
/// then one for each shunt.
struct CircuitState {
  std::vector<double> loops;       ///< A
  std::vector<double> capacitors;  ///< V, of each unit
  /// By how much (Wb) the last step has missed each loop's equation. The next makes up for it.
  std::vector<double> arrears;
};

/// J.
struct CircuitHeat {
  double dump = 0, loop = 0, cliq = 0, diode = 0;
  double supply = 0;  ///< its work
  double shunts = 0;
};

/// One step of the circuit around a magnet by the implicit midpoint rule, which keeps its energy.
class CircuitStep {
public:
  struct Solution {
    std::vector<double> means;     ///< A, of each loop over the step
    std::vector<double> currents;  ///< of each section at its end
    bool is_held = false;  ///< whether the supply or the diode sets the first loop's current
    /// Of each loop: the sign of the current that its diodes carry, or 0 where they block. It is 1
    /// where there are none.
    std::vector<double> ways{};
  };

  /// `currents` are the sections' at the start. `trigger` is below 0 until that has come.
  CircuitStep(const Protection& protection, const CliqCuts& cuts, const CircuitState& start,
              std::vector<double> currents, double time, double trigger, double dt);

  /// With a magnet that shows these terminals at the currents `around`, and is linear beyond.
  [[nodiscard]] Solution solve(const Terminals& magnet, std::span<const double> around) const {
    return solve(magnet, around, start_.arrears);
  }
  /// These three take the magnet's terminals at the solution.
  [[nodiscard]] CircuitState end_at(const Solution& solution, const Terminals& magnet) const;
  [[nodiscard]] CircuitHeat heat(const Solution& solution, const Terminals& magnet) const;
  /// The mean drop (V) along each section, as the circuit has it. In a very short step, the
  /// magnet's own figures carry what the iteration has left, divided by the step.
  [[nodiscard]] std::vector<double> section_voltages(const Solution& solution,
                                                     const Terminals& magnet) const;

private:
  [[nodiscard]] Solution solve(const Terminals& magnet, std::span<const double> around,
                               std::span<const double> arrears) const;
  /// With the shunts' diodes in one state.
  [[nodiscard]] Solution solve_with(std::vector<double> ways, const Terminals& magnet,
                                    std::span<const double> around,
                                    std::span<const double> arrears) const;
  /// Null unless the loop is a shunt's.
  [[nodiscard]] const Shunt* shunt_of(std::size_t loop) const {
    return loop > protection_.cliqs.size()
               ? &protection_.shunts[loop - 1 - protection_.cliqs.size()]
               : nullptr;
  }
  /// V, along a loop's sections.
  [[nodiscard]] double across(std::size_t loop, std::span<const double> voltages) const;
  [[nodiscard]] bool passes(std::size_t loop, std::size_t section) const {
    return loop == 0 || (is_closed_[loop] && cuts_.under[section][loop - 1]);
  }
  [[nodiscard]] double dump_voltage(double current) const;
  /// The drop (V) around a loop, outside the coil, is `offset + resistance` times its mean current,
  /// and in the first the dumps' as well.
  struct Branch {
    double offset, resistance;
  };
  [[nodiscard]] Branch branch(std::size_t loop, double way) const;
  /// What a loop's drops add up to, V.
  [[nodiscard]] double imbalance(std::size_t loop, const Solution& solution,
                                 const Terminals& magnet) const;

  const Protection& protection_;
  const CliqCuts& cuts_;
  const CircuitState& start_;
  std::vector<double> currents_;
  double dt_;
  bool is_supplied_;
  std::vector<Dump> dumps_;      ///< those that are in the loop
  std::vector<bool> is_closed_;  ///< of each loop
};

}  // namespace rohf
