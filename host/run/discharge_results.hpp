#pragma once

#include <optional>
#include <string>
#include <vector>

namespace rohf {

/// Where the energy of a discharge came from and went to, J.
struct EnergyAccount {
  double magnet_at_start = 0, capacitor_at_start = 0;
  double magnet_left = 0, capacitor_left = 0;
  double dump = 0, cliq_resistor = 0, loop_resistor = 0;
  double coil = 0;

  [[nodiscard]] double at_start() const { return magnet_at_start + capacitor_at_start; }
  /// What is missing, as a share of the energy at the start.
  [[nodiscard]] double error() const {
    return 1 - (magnet_left + capacitor_left + dump + cliq_resistor + loop_resistor + coil) /
                   at_start();
  }
};

/// What a discharge gives besides its series and its losses.
struct DischargeResults {
  double inductance = 0;  ///< H, in air
  double hottest = 0;     ///< K
  double hottest_time = 0;
  std::size_t hottest_site = 0;
  double resistance = 0;       ///< Ohm, at the end
  double quench_integral = 0;  ///< A2 s, of the section that has the larger
  EnergyAccount account;
  std::vector<std::optional<double>> quench_times;  ///< s, of each turn
  std::optional<double> first_quench;

  /// Each site's temperature (K) in its hottest slice, at some times from the start to the end.
  std::vector<double> frame_times;
  std::vector<std::vector<double>> frames;

  /// The voltage to ground (V) at the start of the winding and after each turn in its order, when
  /// it is at its highest. Empty if the order is not known.
  std::vector<double> ground_voltages;
  double ground_time = 0;

  std::string failure;  ///< why it stopped early, if it did
};

}  // namespace rohf
