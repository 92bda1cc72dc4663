#pragma once

/// The thermal laws of a winding's materials, against the temperature (K). docs/model.md names
/// their sources and ranges. Heat capacities are in J/(m3 K).

#include "host/base/knots.hpp"
#include "host/coil/coil.hpp"

namespace rohf {

inline constexpr double nb3sn_density = 8950;  // kg/m3

double copper_capacity(double temperature);
/// These two are of the normal state.
double nbti_capacity(double temperature);
double nb3sn_capacity(double temperature);
double insulator_capacity(Insulator insulator, double temperature);
/// W/(m K).
double insulator_conductivity(Insulator insulator, double temperature);
/// J/m3 from 1.9 K, near 1 bar.
double helium_enthalpy(double temperature);
double steel_capacity(double temperature);
/// Ohm m.
double steel_resistivity(double temperature);

}  // namespace rohf
