#pragma once

/// The chain that the field drives: ROHM (Dular, Verweij and Wozniak, Supercond. Sci. Technol. 38,
/// 035017, 2025), stepped by backward Euler.
///
/// The state is the applied field B, then for each cell u = r - B. Against B the cells differ by
/// parts in a thousand; as offsets they keep their digits, in single precision too. `Store` holds
/// these vectors: it has load(i), store(i, vector), and clear(count) to make them all 0.
/// `Vector` is Vector2, or Vector1 where the field and the state lie on one line.

#include "kernels/physics/copper.hpp"
#include "kernels/physics/imbalance.hpp"
#include "kernels/physics/result.hpp"

namespace rohf::kernels {

/// What a point's materials make of the cells in one step.
template <class Real>
struct Softness {
  Real friction;    ///< f_kappa
  Real saturation;  ///< f_chi
  Real pace;        ///< multiplies the cells' times
};

/// b - B.
template <class Real, class T, class Store>
ROHF_INLINE Vector2<Real> mean_offset(const Model<T>& model, const Store& state) {
  Vector2<Real> sum{T(0), T(0)};
  ROHF_NO_UNROLL
  for (int k = 0; k < model.magnetization.cells; ++k) {
    const auto offset = state.load(1 + k);
    sum = sum.plus(model.field_cells()[k].weight, {offset.x, offset.y});
  }
  return sum;
}

/// A m. The field inside is h = B - crowding (b - B), which for a lone strand is 2 B - b.
template <class T, class Real, template <class> class Vector>
ROHF_INLINE Vector<Real> moment_of(const Model<T>& model, const Vector<Real>& offset) {
  return offset * Real((T(1) + model.magnetization.crowding) * model.magnetization.area_per_mu0);
}

template <class T, class Real>
ROHF_INLINE Real tabulated_scale(const Model<T>& model, const Scale<T>& scale, const Real& field) {
  if (scale.knots == 0) return T(1);
  const T* fields = model.surface.table + scale.table;
  const GridPosition<Real> at = locate(fields, scale.knots, field);
  const Real left = lookup(fields + scale.knots, at.interval);
  const Real right = lookup(fields + scale.knots + 1, at.interval);
  return fma(min(at.fraction, Real(T(1))), right - left, left);
}

/// The scales are taken at the new field plus the last step's offset, which is b to first order in
/// dt, and exactly b where the filaments are saturated. `resistivity` is the copper's in no field.
template <class T, class Real>
ROHF_INLINE Softness<Real> softness(const Model<T>& model, const Thermal<Real>& thermal,
                                    const Real& resistivity, const Real& magnitude,
                                    const Vector2<Real>& inner_field) {
  const FieldChain<T>& chain = model.magnetization;
  Softness<Real> result{T(1), T(1), T(1)};
  if (chain.copper_pace) {
    result.pace = chain.base_resistivity / resistivity_in_field<T>(resistivity, magnitude);
  }
  if (chain.scaling == Scaling::none) return result;

  // Either way Jc is needed twice, and a loop compiles its laws once.
  const bool datasheet = chain.scaling == Scaling::datasheet;
  const Real square = inner_field.square();
  Real field = T(0);
  Real first = T(0);
  Real second = T(0);
  ROHF_NO_UNROLL
  for (int turn = 0; turn < 2; ++turn) {
    const Scale<T>& scale = turn == 0 ? chain.friction : chain.saturation;
    Thermal<Real> at = thermal;
    if (turn == 1 && !datasheet) {
      at = {model.base.scale, model.base.upper_field, model.base.temperature};
    }
    field = root_of<T>(square + scale.square);
    first = second;
    second = relative_jc(model.surface, at, field) * scale.norm;
  }
  if (datasheet) return {first, second, result.pace};

  constexpr T most_gain = 64;  // below T0 the ratio has a pole at Bc2(T0)
  const Real warmed = min(first / max(second, Real(T(tiny))), Real(most_gain));
  return {warmed * tabulated_scale(model, chain.friction, field),
          warmed * tabulated_scale(model, chain.saturation, field), result.pace};
}

/// How one cell gives way to the field inside the strand.
template <template <class> class Vector, class Real>
struct Yield {
  Pull<Vector, Real> pull;
  Real friction;     ///< kappa f_kappa
  Real saturation;   ///< chi f_chi
  Real unsaturated;  ///< what D would be without saturation
  Real move;         ///< D
  Real slope;        ///< of D against |d|
  Real room;         ///< |d| can change by this much, and the slope stay as it is
};

/// Calls `visit(k, cell, its offset, its Yield)` for each cell, where h is `inside` above the
/// applied field of the step before. `slowness` is the pace over dt.
template <class T, class Real, template <class> class Vector, class Store, class Visit>
ROHF_INLINE void for_each_yield(const Model<T>& model, const Softness<Real>& soft,
                                const Real& slowness, const Vector<Real>& inside,
                                const Store& state, const Visit& visit) {
  Real coupled = T(1);    // dt/(dt + tc + te)
  Real saturated = T(1);  // dt/(dt + te)
  const FieldCell<T>* cells = model.field_cells();
  const int count = model.magnetization.cells;
  ROHF_NO_UNROLL
  for (int k = 0; k < count; ++k) {
    const FieldCell<T>& cell = cells[k];
    if (cell.new_times != T(0)) {
      saturated = T(1) / fma(slowness, Real(cell.matrix_time), Real(T(1)));
      coupled = T(1) / fma(slowness, Real(cell.coupling_time + cell.matrix_time), Real(T(1)));
    }
    const Vector<Real> offset = vector_of<Real>(state.load(1 + k));
    const auto pull = Pull<Vector, Real>::template of<T>(inside - offset);
    const Real friction = soft.friction * cell.coercivity;
    const Real saturation =
        fma(soft.saturation, Real(cell.saturation), Real(cell.least_saturation));
    // D = (e - c) dt/(dt + te), as the larger of its two branches, in which nothing cancels.
    const Real lead = pull.beyond(friction);
    const Real excess = max(lead, Real(T(0)));
    const Real unsaturated = excess * coupled;
    const Real beyond = (excess - saturation) * saturated;
    const Real slope =
        select(excess > T(0), select(beyond > unsaturated, saturated, coupled), Real(T(0)));
    const Real room =
        cell.coupling_time > T(0) ? min(abs(lead), abs(beyond - unsaturated)) : abs(lead);
    visit(k, cell, offset,
          Yield<Vector, Real>{pull, friction, saturation, unsaturated, max(unsaturated, beyond),
                              slope, room});
  }
}

/// For a caller that has no use for a root's curvature.
struct Unwatched {
  template <class Mask, class Curvature>
  ROHF_INLINE void operator()(const Mask& /*active*/, const Curvature& /*curvature*/) const {}
};

/// `target` is the openness times h, less the applied field of the step before, were no cell to
/// move. `room` becomes the least of the cells'.
template <class T, class Real, template <class> class Vector, class Store>
ROHF_INLINE Imbalance<Vector, Real> imbalance(const Model<T>& model, const Softness<Real>& soft,
                                              const Real& slowness, const Vector<Real>& target,
                                              const Vector<Real>& inside, const Store& state,
                                              Real& room) {
  auto sum = Imbalance<Vector, Real>::at_rest(target, inside, model.magnetization.openness);
  room = T(1e3);
  for_each_yield(
      model, soft, slowness, inside, state,
      [&](int, const FieldCell<T>& cell, const auto&, const Yield<Vector, Real>& yield)
          __attribute__((always_inline)) {
            sum.add(cell.weight, yield.pull, yield.move, yield.slope);
            room = min(room, yield.room);
          });
  return sum;
}

/// Closes the loop by Newton's method, from `inside`.
///
/// The imbalance is the gradient of a convex function whose curvature lies between the openness and
/// 1 more. So a plain step always cuts the residual, to a third for a lone strand. Those follow a
/// step of Newton's until it is halved. A lane stops when it has converged, so its result does not
/// depend on the others. `watch(the active lanes, their Curvature)` sees each iteration.
template <class T, class Real, template <class> class Vector, class Store, class Watch>
ROHF_INLINE Vector<Real> close_loop(const Model<T>& model, const Softness<Real>& soft,
                                    const Real& slowness, const Vector<Real>& target,
                                    Vector<Real> inside, const Store& state, const Watch& watch) {
  constexpr T tolerance = T(sizeof(T) == 8 ? 1e-10 : 4e-6);
  const Real small = (inside.square() + target.square() + T(sizeof(T) == 8 ? 1e-8 : 1e-6)) *
                     (tolerance * tolerance);
  Real last = T(1e30);
  auto active = last > T(0);
  ROHF_NO_UNROLL
  for (int iteration = 0; iteration < model.magnetization.most_iterations; ++iteration) {
    Real room = T(0);
    const auto now = imbalance(model, soft, slowness, target, inside, state, room);
    watch(active, now.curvature());
    const Real square = now.residual.square();
    const Vector<Real> newton = now.solve(now.residual);
    const Vector<Real> plain = now.residual * Real(model.magnetization.plain_step);
    const auto stalls = square > last * T(0.25);
    inside = select(active, inside - select(stalls, plain, newton), inside);
    last = select(stalls, last, square);
    const auto settled = now.template is_settled_by<T>(newton, room, small);
    active = both(active, select(settled, select(stalls, square, Real(T(0))), square) > small);
    if (!any(active)) break;
  }
  return inside;
}

template <class Real, template <class> class Vector = Vector2>
struct FieldResponse {
  Real p_filament, p_coupling, p_matrix;  ///< W/m
  Vector<Real> moment;                    ///< A m
  Real stored_energy;                     ///< J/m

  [[nodiscard]] ROHF_INLINE Real power() const { return p_filament + p_coupling + p_matrix; }
};

template <Detail Wanted, class Real, template <class> class Vector, class Take>
ROHF_INLINE void for_each_result(const FieldResponse<Real, Vector>& response, const Take& take) {
  take(named<Quantity::p_filament>(), response.p_filament);
  take(named<Quantity::p_coupling>(), response.p_coupling);
  take(named<Quantity::p_matrix>(), response.p_matrix);
  if constexpr (Wanted == Detail::all) {
    take(named<Quantity::mx>(), response.moment.x);
    take(named<Quantity::my>(), response.moment.y);
    take(named<Quantity::magnetization_energy>(), response.stored_energy);
  }
}

/// One step to the applied `field`. `offset` is mean_offset() of the state.
///
/// A step with dt = 0 is the slow ramp from a virgin strand, whatever the state. The state then
/// serves only to estimate b, so that repeating the step settles the scales.
template <Detail Wanted, class T, class Real, template <class> class Vector, class Store,
          class Watch = Unwatched>
ROHF_INLINE FieldResponse<Real, Vector> step_field_chain(const Model<T>& model, Pace<T> pace,
                                                         const Softness<Real>& soft,
                                                         const Vector<Real>& field,
                                                         const Vector<Real>& offset, Store& state,
                                                         const Watch& watch = {}) {
  const FieldChain<T>& chain = model.magnetization;
  const bool initial = pace.dt() == T(0);
  if (initial) state.clear(1 + model.magnetization.cells);
  const Vector<Real> change = field - vector_of<Real>(state.load(0));
  const Vector<Real> target =
      (change * Real(T(1) + chain.openness)).plus(T(initial ? 0 : -1), offset);
  const Real slowness = soft.pace * pace.per_dt();

  // Tangents go by the root's own derivative, not through the iteration.
  using Plain = std::remove_cvref_t<decltype(value_of(slowness))>;
  const Vector<Plain> root = close_loop<T, Plain>(
      model, {value_of(soft.friction), value_of(soft.saturation), value_of(soft.pace)},
      value_of(slowness), values_of(target), values_of(change.plus(-chain.crowding, offset)), state,
      watch);
  Vector<Real> inside = vector_of<Real>(root);
  if constexpr (has_tangents<Real>) {
    Real room = T(0);
    const auto at = imbalance(model, soft, slowness, target, inside, state, room);
    const Vector2<Plain> slope =
        at.solve(Vector2<Plain>{-at.residual.x.slope[0], -at.residual.y.slope[0]});
    inside.x.slope[0] = slope.x;
    inside.y.slope[0] = slope.y;
  }

  // Until the end these are energies of the step, over A/mu0.
  FieldResponse<Real, Vector> sum{T(0), T(0), T(0), Vector<Real>::template zero<T>(), T(0)};
  const Real quickness = pace.dt() / soft.pace;
  for_each_yield(
      model, soft, slowness, inside, state,
      [&](int k, const FieldCell<T>& cell, const Vector<Real>& start,
          const Yield<Vector, Real>& yield) __attribute__((always_inline)) {
        const Vector<Real> end = yield.pull.moves(start - change, yield.move);
        state.store(1 + k, values_of(end));
        // Of D, the part c dt/tc heats the matrix between the filaments, and the rest those.
        const Real weight =
            select(yield.pull.vector.square() > T(0), Real(cell.weight), Real(T(0)));
        const Real coupled =
            min(yield.unsaturated, yield.saturation * (quickness * cell.per_coupling_time));
        const Real coupling = coupled * slowness * cell.coupling_time;
        sum.p_coupling = fma(weight * coupling, coupled, sum.p_coupling);
        sum.p_filament =
            fma(weight, fma(yield.friction, yield.move, coupling * (yield.move - coupled)),
                sum.p_filament);
        sum.p_matrix = fma(weight * cell.matrix_time, yield.move * yield.move, sum.p_matrix);
        if constexpr (Wanted == Detail::all) {
          sum.moment = sum.moment.plus(cell.weight, end);
          sum.stored_energy = fma(end.square(), Real(cell.weight), sum.stored_energy);
        }
      });
  state.store(0, values_of(field));

  const T area = model.magnetization.area_per_mu0;
  const T to_power = area * pace.per_dt();
  return {sum.p_filament * to_power, sum.p_coupling * to_power, sum.p_matrix * slowness * to_power,
          moment_of(model, sum.moment),
          fma(sum.moment.square(), Real(chain.crowding), sum.stored_energy) * (area / T(2))};
}

/// step_field_chain() in closed form, for a datasheet's strand that is normal. With no friction and
/// no coupling left, each cell covers the same share of its pull. `curvature` becomes the root's,
/// in every direction.
template <class T, class Real, class Store>
ROHF_INLINE FieldResponse<Real> step_normal_chain(const Model<T>& model, Pace<T> pace,
                                                  const Real& copper_pace,
                                                  const Vector2<Real>& field,
                                                  const Vector2<Real>& offset, Store& state,
                                                  Real& curvature) {
  const FieldChain<T>& chain = model.magnetization;
  const FieldCell<T>* cells = model.field_cells();
  const Real lag = copper_pace * (pace.per_dt() * cells[0].matrix_time);
  const Real share = T(1) / (lag + T(1));
  const Vector2<Real> change = field - state.load(0);
  curvature = share + chain.openness;
  const Vector2<Real> inside =
      (change * Real(T(1) + chain.openness)).plus(-(lag * share), offset) * (T(1) / curvature);

  Vector2<Real> mean{T(0), T(0)};
  Real moved = T(0);
  Real stored = T(0);
  ROHF_NO_UNROLL
  for (int k = 0; k < chain.cells; ++k) {
    const Vector2<Real> start = state.load(1 + k);
    const Vector2<Real> move = (inside - start) * share;
    const Vector2<Real> end = start - change + move;
    state.store(1 + k, end);
    moved = fma(move.square(), Real(cells[k].weight), moved);
    mean = mean.plus(cells[k].weight, end);
    stored = fma(end.square(), Real(cells[k].weight), stored);
  }
  state.store(0, field);
  return {T(0), T(0), moved * lag * (chain.area_per_mu0 * pace.per_dt()), moment_of(model, mean),
          fma(mean.square(), Real(chain.crowding), stored) * (chain.area_per_mu0 / T(2))};
}

/// A Store that passes on what is read, and takes nothing.
template <class T, class Store>
struct Untouched {
  const Store& state;
  T kept = 1;

  [[nodiscard]] ROHF_INLINE auto load(int i) const { return state.load(i) * kept; }
  template <class Vector>
  ROHF_INLINE void store(int /*i*/, const Vector& /*vector*/) {}
  ROHF_INLINE void clear(int /*count*/) { kept = 0; }
};

/// Hands the moment's tangents to `take`, and returns that of the power by the temperature. It
/// takes one direction at a time, which a GPU thread has the registers for. `surface_temperature`
/// is the temperature, unless the point is made normal.
template <class T, class Real, class Store, class Take>
ROHF_INLINE Real field_tangents(const Model<T>& model, Pace<T> pace, const Vector2<Real>& field,
                                const Real& magnitude, const Real& temperature,
                                const Real& surface_temperature, const Store& state,
                                const Take& take) {
  using Number = Dual<T, Real, 1>;
  const Vector2<Real> mean = mean_offset<Real>(model, state);
  const Vector2<Number> offset{mean.x, mean.y};
  Real power_slope = T(0);
  ROHF_NO_UNROLL
  for (int direction = 0; direction < 3; ++direction) {
    const Vector2<Number> applied{Number::variable(field.x, direction),
                                  Number::variable(field.y, direction - 1)};
    Number length = magnitude;
    length.slope[0] = fma(field.x, applied.x.slope[0], field.y * applied.y.slope[0]) /
                      max(magnitude, Real(T(lowest_field)));
    const Softness<Number> soft = softness(
        model, thermal_part(model.surface, Number::variable(surface_temperature, direction - 2)),
        pacing_resistivity(model, Number::variable(temperature, direction - 2)), length,
        applied + offset);
    Untouched<T, Store> untouched{state};
    const FieldResponse<Number> response =
        step_field_chain<Detail::all>(model, pace, soft, applied, offset, untouched);
    if (direction == 0) {
      take(named<Quantity::dmx_dbx>(), response.moment.x.slope[0]);
      take(named<Quantity::dmy_dbx>(), response.moment.y.slope[0]);
    } else if (direction == 1) {
      take(named<Quantity::dmx_dby>(), response.moment.x.slope[0]);
      take(named<Quantity::dmy_dby>(), response.moment.y.slope[0]);
    }
    power_slope = response.power().slope[0];
  }
  return power_slope;
}

}  // namespace rohf::kernels
