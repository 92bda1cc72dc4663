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
  Real field;        ///< b, T
  Real temperature;  ///< K
};

/// Where a point stands against its critical surface.
template <class Real>
struct Loading {
  Real scale;           ///< f
  Real log_load;        ///< of |I|/Ic
  Real log_resistance;  ///< of the filaments, were they to carry all of the current
};

/// b0, or b0(I).
template <class T, class Real>
ROHF_INLINE Real self_field(const Model<T>& model, const Real& current) {
  if (!model.proportional_self_field) return model.self_field;
  return max(abs(current) * model.per_critical_current, Real(T(0.01))) * model.self_field;
}

template <class T, class Real>
ROHF_INLINE Loading<Real> loading(const Model<T>& model, const Thermal<Real>& thermal,
                                  const Real& current, const Real& field) {
  const Real own_field = self_field(model, current);
  const Real log_jc = log_relative_jc(model.surface, thermal, own_field + abs(field));
  Real log_scale = log_jc;
  if (model.proportional_self_field) {
    const Thermal<Real> base{model.base.log_scale, model.base.upper_field, model.base.temperature};
    const Real log_base = log_relative_jc(model.surface, base, own_field);
    log_scale = select(log_base > T(log_zero), log_jc - log_base, Real(T(log_zero)));
  }
  // R = (Ec/Ic) (|I|/Ic)^(n - 1)
  const Conduction<T>& conduction = model.conduction;
  const Real log_load = log2_floored<T>(abs(current)) - conduction.log_critical_current - log_jc;
  return {
      exp2(log_scale), log_load,
      fma(log_load, Real(conduction.n_value - T(1)), conduction.log_critical_resistance - log_jc)};
}

/// Whether the matrix takes enough current to change R in the precision at hand.
template <class T, class Real>
ROHF_INLINE auto shares_current(const Model<T>& model, const Real& log_resistance) {
  return log_resistance > model.conduction.log_sharing_onset;
}

/// R where the point does not share current.
template <class T, class Real>
ROHF_INLINE Real filament_resistance(const Model<T>& model, const Real& log_resistance) {
  return exp2(min(log_resistance, Real(model.conduction.log_sharing_onset)));
}

/// Rm.
template <class T, class Real>
ROHF_INLINE Real matrix_resistance(const Model<T>& model, const Conditions<Real>& at) {
  const Conduction<T>& conduction = model.conduction;
  if (!conduction.copper) return conduction.matrix_factor;
  const Real field = self_field(model, at.current) + abs(at.field);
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
  auto active = q > T(4 * log_zero);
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
                                   const Real& log_resistance) {
  constexpr T all_in_matrix = sizeof(T) == 8 ? 60 : 30;  // a q at which 1 + 2^q rounds to 2^q
  const T n = model.conduction.n_value;
  const Real matrix = matrix_resistance(model, at);
  const Real log_k = min(log_resistance - log2(matrix), Real(all_in_matrix * n));
  // Tangents go by the root's own derivative, not through the iteration.
  const auto ratio = sharing_ratio(n, value_of(log_k));
  const auto share = ratio / (ratio + T(1));
  return matrix * function_of(log_k, share, share * T(std::numbers::ln2) / (ratio * n + T(1)));
}

}  // namespace rohf::kernels
