#pragma once

/// The heat of a strand with its share of the cable. Everything is per metre.

#include "kernels/math/vector.hpp"
#include "kernels/physics/copper.hpp"

namespace rohf::kernels {

inline constexpr double lorenz_number = 2.44e-8;  ///< W Ohm/K2

/// Heat capacity spans four decades, so tables are even in the root of the temperature. Within an
/// interval the capacity is constant, which keeps the energy exact at its ends.
inline constexpr int intervals_per_root = 64;
inline constexpr int heat_intervals = 45 * intervals_per_root;  ///< to 2025 K; the last goes on

struct HeatMaterial {
  /// Where its five tables are, one after another. In the normal state the enthalpy is the first
  /// plus T times the second. The third is the insulation's conductivity, W/(m K). The last two
  /// give the copper's resistivity in no field, as the first two give the enthalpy.
  int tables;
  /// Below Tc(B) = Tc0 (1 - B/Bc20)^0.59, the capacity is higher by cubic T^3 + (linear + per_field
  /// B) T.
  double critical_temperature, upper_critical_field;
  double cubic, linear, per_field;
  double residual_resistivity;  ///< Ohm m
};

template <class Real>
struct Enthalpy {
  Real value;     ///< J/m
  Real capacity;  ///< J/(m K)
};

template <class Real>
ROHF_INLINE Real heat_interval(const Real& temperature) {
  return min(root_of<double>(temperature) * double{intervals_per_root}, Real(heat_intervals - 1.0));
}

template <class Real>
ROHF_INLINE Enthalpy<Real> normal_enthalpy(const double* tables, const Real& temperature,
                                           const Real& interval) {
  const Real capacity = lookup(tables + heat_intervals, interval);
  return {fma(capacity, temperature, lookup(tables, interval)), capacity};
}

/// Tc(B), K.
template <class Real>
ROHF_INLINE Real transition_temperature(const HeatMaterial& material, const Real& field) {
  const Real room = 1.0 - field * (1 / material.upper_critical_field);
  return exp2(log2_floored<double>(room) * 0.59) * material.critical_temperature;
}

/// What superconductivity adds to the normal state's enthalpy.
template <class Real>
ROHF_INLINE Enthalpy<Real> excess_enthalpy(const HeatMaterial& material, const Real& temperature,
                                           const Real& transition, const Real& field) {
  const Real cold = min(temperature, transition);
  const Real linear = fma(field, Real(material.per_field), Real(material.linear));
  const Real cubic = cold * cold * material.cubic;
  return {(cubic * 0.25 + linear * 0.5) * cold * cold,
          select(temperature < transition, (cubic + linear) * cold, Real(0.0))};
}

/// Both together. `tables` are the material's own.
template <class Real>
ROHF_INLINE Enthalpy<Real> whole_enthalpy(const HeatMaterial& material, const double* tables,
                                          const Real& temperature, const Real& transition,
                                          const Real& field) {
  const Enthalpy<Real> normal = normal_enthalpy(tables, temperature, heat_interval(temperature));
  const Enthalpy<Real> excess = excess_enthalpy(material, temperature, transition, field);
  return {normal.value + excess.value,
          max(normal.capacity + excess.capacity, normal.capacity * 0.1)};
}

/// Ohm m: copper_resistivity(), with its costly half from the material's tables.
template <class Real>
ROHF_INLINE Real tabulated_resistivity(const double* tables, const Real& temperature,
                                       const Real& field) {
  return resistivity_in_field<double>(
      normal_enthalpy(tables + 3 * heat_intervals, temperature, heat_interval(temperature)).value,
      field);
}

/// K, at which phonons add a thousandth to a residual resistivity (Ohm m).
ROHF_INLINE double phonon_onset(double residual) {
  return exp2(log2(residual * (1e-3 / 1.171e-17)) / 4.49);
}

/// W/(m K), by Wiedemann and Franz.
template <class Real>
ROHF_INLINE Real copper_conductivity(const HeatMaterial& material, const Real& temperature,
                                     const Real& field) {
  return temperature * lorenz_number /
         copper_resistivity(material.residual_resistivity, temperature, field);
}

/// The share of the heat that their first difference would drive between two bodies in a step, if
/// that is `z` times their time constant. It is (1 - exp(-z))/z to first order, and never lets one
/// pass the other.
template <class Real>
ROHF_INLINE Real evening_out(const Real& z) {
  return fma(z, Real(0.5), Real(1.0)) / fma(z, fma(z, Real(0.5), Real(1.0)), Real(1.0));
}

/// The mean over a step of the difference between two bodies' temperatures. It starts at `first`,
/// and would grow by `growth` at its last rate. This is right to second order in a short step, and
/// in a step of many (`z`) time constants it just evens the two out.
template <class Real>
ROHF_INLINE Real mean_difference(const Real& first, const Real& growth, const Real& z) {
  return fma(first, z + 1.0, growth * 0.5) / fma(z, z + 1.0, Real(1.0));
}

}  // namespace rohf::kernels
