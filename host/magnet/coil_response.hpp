#pragma once

#include <vector>

#include "rohf/magnet.hpp"

namespace rohf {

/// A strand of the cross-section, and where along it (m).
struct CoilPlace {
  std::size_t site = 0;
  double z = 0;
};

/// What the winding does in a step, apart from its inductance. The vectors are by section.
struct CoilResponse {
  std::vector<double> moment_flux;   ///< Wb
  std::vector<double> moment_slope;  ///< H, of that, as [flux][current]
  std::vector<double> own_voltage;   ///< V, of the flux within the strands
  std::vector<double> resistance;    ///< Ohm, over the step
  double stored_energy = 0;          ///< J, within the strands, the cables and the metal
  Ledger power;                      ///< W
  double metal_power = 0;            ///< W
  double peak_load = 0, hottest = 0;
  std::size_t peak_point = 0;
  CoilPlace hottest_at;

  /// Of the temperatures, over what a step may have: how far they lie from their prediction, and
  /// how far the last pass moved them.
  double heat_error = 0, unsettled = 0;
  CoilPlace changing_at;  ///< where that is largest
  double field_miss = 0;  ///< how far the field is from that of its sources, over what it may be

  std::vector<TurnResistance> turn_resistances;
  std::vector<bool> turn_quenched;

  /// Where the magnet has a bath. Cells along the turns give only the first two.
  struct Heat {
    double mean_temperature = 0;                 ///< K, over the conductors' length and the step
    double to_bath = 0, made = 0, absorbed = 0;  ///< W; the last is what the enthalpy grows by
    std::vector<double> turn_hottest;            ///< K
  };
  Heat heat;
};

}  // namespace rohf
