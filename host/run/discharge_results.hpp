#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/circuit/winding_voltages.hpp"

namespace rohf {

/// Where the energy of a magnet and its circuit came from and went to, J.
struct EnergyAccount {
  double magnet_at_start = 0, capacitor_at_start = 0, inductor_at_start = 0, heaters_at_start = 0;
  double supply = 0;  ///< its work; or where another solver has the circuit, the terminals'
  double magnet_left = 0, capacitor_left = 0, inductor_left = 0, heaters_left = 0;
  double dump = 0, cliq_resistor = 0, loop_resistor = 0, diode = 0, heaters = 0, shunts = 0;
  double metal = 0;
  double coil = 0, bath = 0;  ///< the loss that has stayed in the coil, and that which has left it

  struct Entry {
    const char* key;
    double EnergyAccount::*energy;
    bool is_source;
    const char* words;
  };
  static std::span<const Entry> entries();

  /// All that came in.
  [[nodiscard]] double sources() const;
  /// What is missing, as a share of that.
  [[nodiscard]] double error() const;
};

/// The temperatures (K) of a magnet at one time.
struct Frame {
  double time = 0;
  std::vector<double> sites;    ///< each in its hottest slice
  std::vector<double> picture;  ///< Lengthwise::picture(), if the magnet has cells
};

/// What a magnet with terminals gives besides its series and its losses.
struct DischargeResults {
  double inductance_in_air = 0;  ///< H
  double inductance = 0;         ///< the differential one with the iron, at the start
  double hottest = 0;            ///< K
  double hottest_time = 0, hottest_z = 0;
  std::size_t hottest_site = 0;
  double resistance = 0;       ///< Ohm, at the end
  double quench_integral = 0;  ///< A2 s, of the section that has the largest
  double integral_start = 0;   ///< s: that counts from the first quench, or the discharge's start
  double peak_current = 0;     ///< A, of any section
  /// The larger share, of the loss or of the quench integral, that is from steps far longer than
  /// advised.
  double hasty_share = 0;
  double peak_voltage = 0;  ///< V, between two of the coil's leads
  EnergyAccount account;
  std::vector<std::optional<double>> quench_times;  ///< s, of each turn
  std::vector<std::size_t> forced_turns;            ///< those that were made normal
  std::optional<double> first_quench, threshold_time, trigger_time;
  /// When the heaters' clocks started, and when one of them first quenched a turn.
  std::optional<double> heaters_time, heater_quench;
  std::vector<double> strip_temperatures;  ///< K, the highest of each heater
  /// Those that have quenched none of their turns, and would not have without other heat.
  std::vector<std::size_t> weak_heaters;

  std::vector<Frame> frames;  ///< from the start to the end

  InsulationVoltages voltages;
  std::string failure;  ///< why it stopped early, if it did
};

}  // namespace rohf
