#pragma once

/// One step of one point, put together from its parts.

#include "kernels/physics/chain.hpp"
#include "kernels/physics/conduction.hpp"
#include "kernels/physics/result.hpp"

namespace rohf::kernels {

template <class Real>
struct Response {
  Real voltage;                                 ///< V/m
  Real flux;                                    ///< Wb/m
  Real p_hysteresis, p_eddy, p_joule, p_total;  ///< W/m
  Real stored_energy;                           ///< J/m
};

/// Hands each value to `take(its quantity, value)`. Detail::rates leaves out what it does not sum.
template <Detail Wanted, class Real, class Take>
ROHF_INLINE void for_each_result(const Response<Real>& response, const Take& take) {
  take(named<Quantity::voltage>(), value_of(response.voltage));
  take(named<Quantity::p_hysteresis>(), value_of(response.p_hysteresis));
  take(named<Quantity::p_eddy>(), value_of(response.p_eddy));
  take(named<Quantity::p_joule>(), value_of(response.p_joule));
  take(named<Quantity::p_total>(), value_of(response.p_total));
  if constexpr (Wanted == Detail::all) {
    take(named<Quantity::flux>(), value_of(response.flux));
    take(named<Quantity::stored_energy>(), value_of(response.stored_energy));
  }
}

/// The directions that the tangents of a Response are taken in.
enum Direction : int { by_current, by_temperature, directions };

template <class T, class Real>
ROHF_INLINE Conditions<Dual<T, Real, directions>> with_tangents(const Conditions<Real>& at) {
  using Number = Dual<T, Real, directions>;
  return {Number::variable(at.current, by_current), at.field,
          Number::variable(at.temperature, by_temperature)};
}

template <class Number, class Take>
ROHF_INLINE void for_each_tangent(const Response<Number>& response, const Take& take) {
  take(named<Quantity::dv_di>(), response.voltage.slope[by_current]);
  take(named<Quantity::dv_dt>(), response.voltage.slope[by_temperature]);
  take(named<Quantity::dp_dt>(), response.p_total.slope[by_temperature]);
}

template <class T, class Real>
ROHF_INLINE Response<Real> respond(Pace<T> pace, const Real& current, const Real& resistance,
                                   const ChainSums<Real>& chain) {
  const Real resistive_voltage = resistance * current;
  const Real p_hysteresis = chain.hysteresis * pace.per_dt();
  const Real p_eddy = chain.eddy * pace.per_dt();
  const Real p_joule = resistive_voltage * current;
  return {fma(chain.flux_change, Real(pace.per_dt()), resistive_voltage),
          chain.flux,
          p_hysteresis,
          p_eddy,
          p_joule,
          p_hysteresis + p_eddy + p_joule,
          chain.stored_energy};
}

/// All that a step needs to know of the materials.
template <class Real>
struct Material {
  Real scale;       ///< f
  Real load;        ///< |I|/Ic
  Real resistance;  ///< E/|I|, Ohm/m
};

/// The CPU kernels call the same parts in stages, to gather the points that share current.
template <class T, class Real>
ROHF_INLINE Material<Real> material(const Model<T>& model, const Thermal<Real>& thermal,
                                    const Conditions<Real>& at) {
  const Loading<Real> point = loading(model, thermal, at.current, at.field);
  Real resistance = point.resistance;
  const auto sharing = shares_current(model, resistance);
  if (any(sharing)) {
    resistance = select(sharing, shared_resistance(model, at, point.load), resistance);
  }
  return {point.scale, point.load, resistance};
}

template <MemoryRule Rule, Detail Wanted, class T, class Real, class Cells>
ROHF_INLINE Response<Real> step_point(const Model<T>& model, Pace<T> pace, const Real& current,
                                      const Material<Real>& material, Cells& cells) {
  return respond(pace, current, material.resistance,
                 step_chain<Rule, Wanted>(model.chain, pace, current, material.scale, cells));
}

/// The same, with the rule taken from the model.
template <Detail Wanted, class T, class Real, class Cells>
ROHF_INLINE Response<Real> step_point(const Model<T>& model, Pace<T> pace, const Real& current,
                                      const Material<Real>& material, Cells& cells) {
  if (model.chain.memory == MemoryRule::lumped) {
    return step_point<MemoryRule::lumped, Wanted>(model, pace, current, material, cells);
  }
  return step_point<MemoryRule::reversible, Wanted>(model, pace, current, material, cells);
}

}  // namespace rohf::kernels
