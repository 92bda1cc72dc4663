#pragma once

#include <optional>
#include <vector>

#include "host/coil/magnet_plan.hpp"

namespace rohf {

/// A resistor of resistance |I/1 A|^exponent, which a varistor has below 0.
struct Dump {
  double resistance = 0;  ///< Ohm
  double at = 0;          ///< s after the trigger
  double exponent = 0;

  [[nodiscard]] double voltage(double current) const {
    return resistance * (exponent == 0
                             ? current
                             : std::copysign(std::pow(std::abs(current), 1 + exponent), current));
  }
};

/// A charged capacitor and a resistor in series, switched across some turns.
struct Cliq {
  std::vector<std::size_t> turns;  ///< rising
  double capacitance = 0;          ///< F
  double voltage = 0;              ///< V; if positive, it first raises the current in its turns
  double resistance = 0;           ///< Ohm
  double at = 0;                   ///< s after the trigger
};

/// The trigger comes once the coil's resistive voltage has been above a threshold for a time.
struct Detection {
  double voltage = 0;          ///< V
  double validation = 0;       ///< s
  std::optional<double> at{};  ///< s: a set time for the trigger, in place of those
};

/// The circuit in which a magnet discharges. A supply holds its current until the trigger.
struct Protection {
  double current = 0;     ///< A, at t = 0
  double duration = 0;    ///< s
  double resistance = 0;  ///< Ohm, in the loop from the trigger on
  double inductance = 0;  ///< H, of the rest of the circuit
  /// V, of the crowbar; above 0 it also keeps the current from reversing.
  double diode_voltage = 0;
  double until_current = HUGE_VAL;  ///< A: past its duration, the run goes on while there is more
  std::vector<Dump> dumps{};
  std::vector<Cliq> cliqs{};
  std::optional<Detection> detection{};      ///< without it the trigger is at 0
  std::vector<std::size_t> winding_order{};  ///< the turns, as the current meets them; may be empty
};

/// How CLIQ units cut a coil: turns that lie under the same units are a section.
struct CliqCuts {
  Sections sections;
  std::vector<std::vector<bool>> under;  ///< [section][unit]

  CliqCuts(std::span<const Cliq> units, std::size_t turns);

  /// For up to 24 sections: whether they can be put in series so that those of each unit follow one
  /// another, as they must for its two leads.
  [[nodiscard]] bool can_be_wound() const;
};

}  // namespace rohf
