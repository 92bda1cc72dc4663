#pragma once

/// One step of one point, put together from its parts.

#include "kernels/physics/chain.hpp"
#include "kernels/physics/conduction.hpp"

namespace rohf::kernels {

template <class Real>
struct Response {
  Real voltage;                                 ///< V/m
  Real flux;                                    ///< Wb/m
  Real p_hysteresis, p_eddy, p_joule, p_total;  ///< W/m
  Real stored_energy;                           ///< J/m
};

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
  Real log_load;    ///< of |I|/Ic
  Real resistance;  ///< E/|I|, Ohm/m
};

/// The CPU kernels call the same parts in stages, to gather the points that share current.
template <class T, class Real>
ROHF_INLINE Material<Real> material(const Model<T>& model, const Conditions<Real>& at) {
  const Loading<Real> load =
      loading(model, thermal_part(model.surface, at.temperature), at.current, at.field);
  if (!model.conduction.enabled) return {load.scale, load.log_load, T(0)};
  Real resistance = filament_resistance(model, load.log_resistance);
  const auto sharing = shares_current(model, load.log_resistance);
  if (any(sharing)) {
    resistance = select(sharing, shared_resistance(model, at, load.log_resistance), resistance);
  }
  return {load.scale, load.log_load, resistance};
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
