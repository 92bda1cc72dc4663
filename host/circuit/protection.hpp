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

/// A resistor across some turns at all times, in series with diodes that conduct either way once
/// their voltage is reached.
struct Shunt {
  std::vector<std::size_t> turns;  ///< rising
  double resistance = 0;           ///< Ohm
  double diode_voltage = 0;        ///< V; 0 for none
};

/// A pair of wires that measure the voltage across some turns.
struct Tap {
  std::string name;
  std::vector<std::size_t> turns;

  [[nodiscard]] std::string column() const { return "voltage_" + name; }
  [[nodiscard]] double voltage(std::span<const double> turn_voltages) const {
    double sum = 0;
    for (const std::size_t turn : turns) sum += turn_voltages[turn];
    return sum;
  }
};

/// What is held at 0 V.
enum class Ground { middle, first_lead, last_lead };

/// The trigger comes once the coil's resistive voltage has been above a threshold for a time.
struct Detection {
  double voltage = 0;          ///< V
  double validation = 0;       ///< s
  std::optional<double> at{};  ///< s: a set time for the trigger, in place of those
  std::vector<Tap> bridge{};   ///< two, if it watches their difference and not the whole coil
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
  bool assumes_order = false;  ///< whether that is the coil's usual one, and not the case's
  Ground ground = Ground::middle;
  std::vector<Tap> taps{};
  std::vector<Shunt> shunts{};

  /// The turns of each CLIQ unit, and then of each shunt. Each of those has a loop of its own.
  [[nodiscard]] std::vector<std::vector<std::size_t>> bridged_turns() const;
};

/// How CLIQ units and shunts cut a coil: turns that lie under the same ones are a section.
struct CliqCuts {
  Sections sections;
  std::vector<std::vector<bool>> under;  ///< [section][unit]

  CliqCuts(const Protection& protection, std::size_t turns);

  /// For up to 24 sections: whether they can be put in series so that those of each unit follow one
  /// another, as they must for its two leads.
  [[nodiscard]] bool can_be_wound() const;
};

}  // namespace rohf
