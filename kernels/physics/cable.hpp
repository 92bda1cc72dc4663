#pragma once

/// Currents from strand to strand in a Rutherford cable, by M. N. Wilson's formulas. They belong to
/// a whole turn, so the host steps them.

#include "kernels/physics/model.hpp"

namespace rohf::kernels {

struct CableShape {
  double strands;
  double width, thickness, pitch;  ///< m
  double crossing, adjacent;       ///< Rc and Ra, Ohm; an Ra of 0 leaves its terms out
};

/// beta (m/Ohm), for the field normal to the wide face and for that along it.
inline double normal_coupling(const CableShape& cable) {
  const double slenderness = cable.pitch * cable.width / cable.thickness;
  return slenderness * cable.strands * (cable.strands - 1) / (120 * cable.crossing) +
         (cable.adjacent > 0 ? slenderness / (6 * cable.adjacent) : 0);
}
inline double parallel_coupling(const CableShape& cable) {
  return cable.adjacent > 0 ? cable.pitch * cable.thickness / (8 * cable.width * cable.adjacent)
                            : 0;
}

/// The loops that one part of the field drives.
struct CableLoops {
  double conductance;  ///< beta w t
  double time;         ///< tau, s
  double spread;       ///< the strands' mean square distance from the middle, across the field, m2

  /// The loops run along the strands, whose resistance is in series with the contacts'. Alone, a
  /// cable of `resistance` (Ohm/m) would have the conductance spread/resistance of a plain strip.
  [[nodiscard]] CableLoops with(double resistance) const {
    if (conductance == 0) return *this;
    const double share = spread / (spread + conductance * resistance);
    return {conductance * share, time * share, spread};
  }
};

struct CableStep {
  double inner_field;    ///< r, T
  double power;          ///< W/m
  double moment;         ///< A m
  double stored_energy;  ///< J/m
};

/// dt = 0 stands for the slow ramp to the initial state.
inline CableStep step_cable(const CableLoops& loops, double inner_field, double field, double dt) {
  if (dt == 0) return {field, 0, 0, 0};
  const double rate = (field - inner_field) / (dt + loops.time);
  const double power = loops.conductance * rate * rate;
  return {inner_field + rate * dt, power, -loops.conductance * rate, power * loops.time / 2};
}

}  // namespace rohf::kernels
