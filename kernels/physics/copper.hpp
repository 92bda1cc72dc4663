#pragma once

#include <numbers>

#include "kernels/physics/critical_surface.hpp"

namespace rohf::kernels {

/// Ohm m at 273 K; over RRR it is the residual resistivity.
inline constexpr double ice_point_resistivity = 1.553e-8;

/// The NIST fit for copper (Simon, Drexler and Reed, NIST Monograph 177) in no field, in Ohm m.
template <class T, class Real>
ROHF_INLINE Real field_free_resistivity(T residual, const Real& temperature) {
  constexpr double log2_50 = 5.643856189774724;

  // Below 10 mK phonons add less than a rounding error, and (50/T)^6.428 would overflow a float.
  const Real log_t = log2(max(temperature, Real(T(1e-2))));
  const Real freeze_out = exp2((T(log2_50) - log_t) * T(6.428)) * T(std::numbers::log2e);
  const Real saturation = exp2(log_t * T(3.35) - freeze_out) * T(1.171e-17 * 3.841e10);
  const Real phonon = exp2(log_t * T(4.49)) * T(1.171e-17) / (saturation + T(1));
  const Real sum = phonon + residual;
  return sum + phonon / sum * (T(0.4531) * residual);
}

/// What a field (T) makes of that.
template <class T, class Real>
ROHF_INLINE Real resistivity_in_field(const Real& zero_field, const Real& field) {
  constexpr double log2_10 = std::numbers::ln10 / std::numbers::ln2;

  // Kohler's plot. Its polynomial blows up below its minimum, and again once the field times the
  // resistance ratio passes 1e4 T, so it is held beyond both.
  const Real reduced_field = field * T(ice_point_resistivity) / zero_field;
  const Real l =
      min(max(log2_floored<T>(reduced_field) * T(1 / log2_10), Real(T(-0.23))), Real(T(4)));
  const Real rise = exp2(polynomial<T>(l, -2.662, 0.3168, 0.6229, -0.1839, 0.01827) * T(log2_10));
  return select(field > T(0.01), fma(zero_field, rise, zero_field), zero_field);
}

/// What the magnetisation's pace needs of the temperature.
template <class T, class Real>
ROHF_INLINE Real pacing_resistivity(const Model<T>& model, const Real& temperature) {
  if (!model.magnetization.copper_pace) return T(1);
  return field_free_resistivity(model.conduction.residual_resistivity, temperature);
}

template <class T, class Real>
ROHF_INLINE Real copper_resistivity(T residual, const Real& temperature, const Real& field) {
  return resistivity_in_field<T>(field_free_resistivity(residual, temperature), field);
}

}  // namespace rohf::kernels
