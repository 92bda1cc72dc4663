#pragma once

/// The resistive part of a step, as a resistance R = E/|I| (Ohm/m): the voltage R I and the loss
/// R I^2 then need no sign, and are smooth through I = 0.

#include <numbers>

#include "kernels/math/dual.hpp"
#include "kernels/physics/copper.hpp"

namespace rohf::kernels {

template <class Real>
struct Conditions {
  Real current;      ///< I, A
  Real field;        ///< |B|, T
  Real temperature;  ///< K
};

/// Where a point stands against its critical surface.
template <class Real>
struct Loading {
  Real scale;       ///< f
  Real load;        ///< |I|/Ic, or normal_load where Ic = 0
  Real resistance;  ///< of the filaments, were they to carry all of the current; may be infinite
};

inline constexpr double normal_load = 0x1p40;

/// b0, or b0(I).
template <class T, class Real>
ROHF_INLINE Real self_field(const Model<T>& model, const Real& current) {
  if (!model.self_field_follows) return model.self_field;
  return max(abs(current) * model.per_critical_current, Real(T(0.01))) * model.self_field;
}

/// |I|, but never so small that a normal strand would pass for a superconducting one.
template <class T, class Real>
ROHF_INLINE Real carried(const Real& current) {
  return max(abs(current), Real(T(1e-8)));
}

template <class T, class Real>
ROHF_INLINE Loading<Real> loading(const Model<T>& model, const Thermal<Real>& thermal,
                                  const Real& current, const Real& field) {
  const Real own_field = self_field(model, current);
  const Real jc = relative_jc(model.surface, thermal, own_field + field);
  Real scale = jc;
  if (model.friction_is_relative) {
    const Real base = base_jc(model, own_field);
    scale = select(base > T(0), jc / max(base, Real(T(tiny))), Real(T(0)));
  }
  const Real per_jc = T(1) / max(jc, Real(T(tiny)));
  const Real load =
      min(carried<T>(current) * model.per_critical_current * per_jc, Real(T(normal_load)));
  const Conduction<T>& conduction = model.conduction;
  if (!conduction.enabled) return {scale, load, T(0)};
  // R = (Ec/Ic) (|I|/Ic)^(n - 1)
  const Real power = conduction.whole_power >= 0 && !has_quick_logarithms<Real>
                         ? whole_power<T>(load, conduction.whole_power)
                         : exp2(min(log2(load) * (conduction.n_value - T(1)), Real(T(100))));
  return {scale, load, per_jc * conduction.critical_resistance * power};
}

/// Whether the matrix takes enough current to change R in the precision at hand.
template <class T, class Real>
ROHF_INLINE auto shares_current(const Model<T>& model, const Real& filament_resistance) {
  return filament_resistance > model.conduction.sharing_onset;
}

/// Rm.
template <class T, class Real>
ROHF_INLINE Real matrix_resistance(const Model<T>& model, const Conditions<Real>& at) {
  const Conduction<T>& conduction = model.conduction;
  if (!conduction.copper) return conduction.matrix_factor;
  const Real field = self_field(model, at.current) + at.field;
  return copper_resistivity(conduction.residual_resistivity, at.temperature, field) *
         conduction.matrix_factor;
}

/// The matrix's current over the filaments': the root of Ec (I_f/Ic)^n = Rm (|I| - I_f).
///
/// With q = the log of that ratio, and k = the power law's R over Rm, that is
/// q + (n - 1) log(1 + 2^q) = log k: convex, with straight asymptotes and no cancellation at either
/// end. Halley's method starts from the asymptotes. A lane stops when it has converged, so its
/// result does not depend on the others.
template <class T, class Real>
ROHF_INLINE Real sharing_ratio(T n, const Real& log_k) {
  constexpr T last_step = T(sizeof(T) == 8 ? 1e-4 : 1e-2);  // convergence is cubic
  constexpr int most_iterations = 12;                       // n = 1000 takes 6
  Real q = min(log_k, log_k * (T(1) / n));
  Real ratio = exp2(q);
  auto active = q > T(-1e9);
  ROHF_NO_UNROLL
  for (int iteration = 0; iteration < most_iterations && any(active); ++iteration) {
    // The derivatives are scaled by powers of 1 + 2^q, which leaves one division; past 2^20 they
    // have reached their limits, and a float would overflow.
    const Real residual = fma(log2(ratio + T(1)), Real(n - T(1)), q - log_k);
    const Real capped = min(ratio, Real(T(1 << 20)));
    const Real slope = fma(capped, Real(n), Real(T(1)));
    const Real half_curvature = capped * ((n - T(1)) * T(std::numbers::ln2 / 2));
    const Real step =
        residual * slope * (capped + T(1)) / (slope * slope - residual * half_curvature);
    q = select(active, q - step, q);
    ratio = exp2(q);
    active = both(active, abs(step) > last_step);
  }
  return ratio;
}

/// R where the point shares current.
template <class T, class Real>
ROHF_INLINE Real shared_resistance(const Model<T>& model, const Conditions<Real>& at,
                                   const Real& load) {
  constexpr T all_in_matrix = sizeof(T) == 8 ? 60 : 30;  // a q at which 1 + 2^q rounds to 2^q
  Real matrix = matrix_resistance(model, at);
  const auto superconducts = load < T(normal_load);
  if (!any(superconducts)) return matrix;
  const T n = model.conduction.n_value;
  const Real matrix_field = matrix * carried<T>(at.current) * T(1 / critical_electric_field);
  const Real log_k = min(fma(log2(load), Real(n), -log2(matrix_field)), Real(all_in_matrix * n));
  // Tangents go by the root's own derivative, not through the iteration.
  const auto ratio = sharing_ratio(n, value_of(log_k));
  const auto share = ratio / (ratio + T(1));
  const auto slope = share * T(std::numbers::ln2) / (ratio * n + T(1));
  return select(superconducts, matrix * function_of(log_k, share, slope), matrix);
}

}  // namespace rohf::kernels
