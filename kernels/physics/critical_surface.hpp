#pragma once

/// Jc(B, T). Each law is split into a thermal and a field part, so that a steady temperature is
/// worked out once.

#include <numbers>

#include "kernels/math/series.hpp"
#include "kernels/physics/model.hpp"

namespace rohf::kernels {

/// Keeps logarithms finite where their result is about to be discarded.
inline constexpr double tiny = 1e-30;
inline constexpr double lowest_field = 1e-3;  ///< T

template <class T, class Real>
ROHF_INLINE Real log2_floored(const Real& x) {
  return log2(max(x, Real(T(tiny))));
}

template <class T, class Real>
ROHF_INLINE Thermal<Real> thermal_part(const Surface<T>& surface, const Real& temperature) {
  const Law law = surface.law;
  if (law != Law::bottura && law != Law::summers && law != Law::bordini) {
    return {surface.norm, T(0), temperature};
  }
  // From Tc0 on t stays at 1, and Bc2 at 0.
  const Real t = min(temperature * surface.per_critical_temperature, Real(T(1)));
  if (!any(t < T(1))) return {T(0), T(0), temperature};
  const Real log_t = log2_floored<T>(t);
  Real u;  // Bc2/Bc20
  Real scale;
  if (law == Law::bottura) {
    u = T(1) - exp2(log_t * T(1.7));
    scale = fma(log2_floored<T>(u), Real(surface.temperature_exponent), Real(surface.log_norm));
  } else if (law == Law::summers) {
    const Real correction = T(1) - t * t * T(0.31) * (T(1) - log_t * T(1.77 * std::numbers::ln2));
    u = (T(1) - t * t) * correction;
    scale = surface.norm / (correction * correction);
  } else {
    u = T(1) - exp2(log_t * T(1.52));
    const Real log_u = log2(max(u, Real(T(1e-7))));  // below which Bc2 is under the lowest field
    scale = exp2((log_u + log2_floored<T>(T(1) - t * t)) * surface.temperature_exponent -
                 log_u * T(2.5) + surface.log_norm);
  }
  return {scale, u * surface.upper_critical_field, temperature};
}

template <class T, class Real>
ROHF_INLINE Real cudi_critical_current(const Surface<T>& surface, const Real& field,
                                       const Real& temperature) {
  const Real room = T(1) - field * (T(1) / surface.upper_critical_field);
  const Real critical = exp2(log2_floored<T>(room) * T(0.59)) * surface.critical_temperature;
  const Real cooled = max(critical - temperature, Real(T(0))) / critical;
  const Real at_zero = max(field * surface.slope + surface.intercept, Real(T(0)));
  return select(room > T(0), at_zero * cooled, Real(T(0)));
}

template <class Real>
struct GridPosition {
  Real interval;  ///< a whole number
  Real fraction;  ///< above 1 past the last knot
};

template <class T, class Real>
ROHF_INLINE GridPosition<Real> locate(const T* knots, int count, const Real& x) {
  Real interval = T(0);
  ROHF_NO_UNROLL
  for (int i = 1; i + 1 < count; ++i) interval = select(x > knots[i], Real(T(i)), interval);
  const Real left = lookup(knots, interval);
  return {interval, max((x - left) / (lookup(knots + 1, interval) - left), Real(T(0)))};
}

/// Linear between two values; past the second it goes on only if it falls, and stops at 0.
template <class T, class Real>
ROHF_INLINE Real blend(const Real& first, const Real& second, const Real& fraction) {
  const Real rise = second - first;
  return max(fma(select(rise > T(0), min(fraction, Real(T(1))), fraction), rise, first),
             Real(T(0)));
}

template <class T, class Real>
ROHF_INLINE Real tabulated_jc(const Surface<T>& surface, const Real& field,
                              const Real& temperature) {
  const T* temperatures = surface.table + surface.fields;
  const T* colder = temperatures + surface.temperatures;
  const T* warmer = colder + surface.fields;
  const GridPosition<Real> b = locate(surface.table, surface.fields, field);
  const GridPosition<Real> t = locate(temperatures, surface.temperatures, temperature);
  const Real corner = t.interval * T(surface.fields) + b.interval;
  return blend<T>(blend<T>(lookup(colder, corner), lookup(colder + 1, corner), b.fraction),
                  blend<T>(lookup(warmer, corner), lookup(warmer + 1, corner), b.fraction),
                  t.fraction);
}

/// Jc(B, T)/Jc(b0, T0), which is 0 outside the critical surface.
template <class T, class Real>
ROHF_INLINE Real relative_jc(const Surface<T>& surface, const Thermal<Real>& thermal,
                             const Real& total_field) {
  const Real field = max(total_field, Real(T(lowest_field)));
  // Bottura, Summers and Bordini all have the form scale(T) B^p (Bc2(T) - B)^q.
  const Real margin = thermal.upper_field - field;
  if (surface.law == Law::bottura) {
    if (!any(margin > T(0))) return T(0);
    const Real log_jc = fma(log2_floored<T>(margin), Real(surface.margin_exponent),
                            fma(log2(field), Real(surface.field_exponent), thermal.scale));
    return select(margin > T(0), exp2(log_jc), Real(T(0)));
  }
  if (surface.law == Law::summers || surface.law == Law::bordini) {
    return select(margin > T(0), thermal.scale * margin * margin * inverse_root(field), Real(T(0)));
  }
  if (surface.law == Law::constant) return T(1);
  return thermal.scale * (surface.law == Law::cudi
                              ? cudi_critical_current(surface, field, thermal.temperature)
                              : tabulated_jc(surface, field, thermal.temperature));
}

/// Jc(B, T0)/Jc(b0, T0).
template <class T, class Real>
ROHF_INLINE Real base_jc(const Model<T>& model, const Real& total_field) {
  const Thermal<Real> base{model.base.scale, model.base.upper_field, model.base.temperature};
  return relative_jc(model.surface, base, total_field);
}

/// The temperature at which a point that is made normal meets its critical surface, K.
inline constexpr double beyond_any_surface = 1e6;

}  // namespace rohf::kernels
