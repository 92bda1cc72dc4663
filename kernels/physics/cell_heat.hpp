#pragma once

/// One step of the heat in a cell of a turn, or in several side by side, after the fronts have
/// moved. `Lanes` is as for TurnHeat.
///
/// The flows are those at the step's start, and the Joule loss is that at its middle. No heat flows
/// across a front, since the front's speed stands for that flow.

#include "kernels/cell_job.hpp"

namespace rohf::kernels {

/// A front lies where the copper carries this share of the current.
inline constexpr double normal_share = 0.5;
/// A travelling wave needs a normal zone behind it, so a cell starts fronts only from this share
/// on.
inline constexpr double starting_share = 0.95;
/// K. Copper's resistivity is flat up to about here, so the circuit does not feel how warm a normal
/// cell is.
inline constexpr double felt_temperature = 20;

template <class Lanes>
class CellHeat {
public:
  using Real = typename Lanes::Real;

  ROHF_INLINE CellHeat(const CellJob& job, Index turn, int cell)
      : job_(job),
        row_(job.rows[turn]),
        material_(job.materials[row_.material]),
        turn_(turn),
        cell_(cell) {}

  ROHF_INLINE void step() const {
    const Real now = get(OfCell::temperature);
    const Real length = mesh(OfMesh::length);
    const double* moved = job_.of_row(OfRow::has_fronts, turn_) != 0 ? job_.end : job_.start;
    const Real from_start = Lanes::load(moved + job_.at(OfCell::from_start, turn_, cell_));
    const Real from_end = Lanes::load(moved + job_.at(OfCell::from_end, turn_, cell_));
    const Real was_cold = cold_length(0) * mesh(OfMesh::per_length);
    const Real is_cold = max(length - from_start - from_end, Real(0.0)) * mesh(OfMesh::per_length);
    const bool any_cold = any(was_cold > 0.0);
    const auto share_at = [&](const Real& temperature) __attribute__((always_inline)) {
      if (!any_cold) return Real(1.0);
      const double* shares = job_.shares + turn_ * sharing_nodes;
      return select(was_cold > 0.0, at_temperature(shares, row_, temperature), Real(1.0));
    };

    const double square = job_.mean_currents[turn_] * job_.mean_currents[turn_];
    const Real outside = from_outside(now, was_cold);
    const Real guess = fma(get(OfCell::matrix) * share_at(now), Real(square), outside);
    const Real middle = warmed(now, (guess - to_bath(now, guess, job_.dt / 2)) * (job_.dt / 2));
    const Real resistivity = copper_resistivity(material_.residual_resistivity, middle,
                                                Real(job_.of_row(OfRow::field, turn_)));
    const Real matrix = resistivity * row_.per_copper;
    const Real in_cold = matrix * share_at(middle);
    const Real behind_front = (matrix - in_cold) * (1.0 - (was_cold + is_cold) * 0.5);
    const Real held = fma(behind_front, Real(square * job_.dt), get(OfCell::held));
    const Real released = select(is_cold > 0.0, Real(0.0), held);
    Real capacity = 0.0;
    const Real power = fma(in_cold, Real(square), outside);
    const Real cooling = to_bath(now, power, job_.dt);
    const Real next = solve(now, fma(power - cooling, Real(job_.dt), released), capacity);

    const auto turns_normal = share_at(next) > starting_share;
    set(OfCell::temperature, next);
    set(OfCell::held, held - released);
    set(OfCell::from_start, select(turns_normal, length, from_start));
    set(OfCell::from_end, select(turns_normal, length, from_end));
    set(OfCell::matrix, matrix);
    set(OfCell::in_copper, middle * (lorenz_number * row_.copper) / resistivity);
    set(OfCell::in_insulation, lookup(tables() + 2 * heat_intervals, heat_interval(next)));
    set(OfCell::per_capacity, 1.0 / capacity);
    if (job_.baths != nullptr) set(OfCell::cooling, cooling);
    set(OfCell::resistance, in_cold + behind_front);
    const Real was_felt = select(is_cold > 0.0, now, max(now, Real(felt_temperature)));
    const Real is_felt = select(is_cold > 0.0, next, max(next, Real(felt_temperature)));
    set(OfCell::rise, select(released > 0.0, Real(0.0), abs(is_felt - was_felt) / was_felt));
  }

private:
  [[nodiscard]] ROHF_INLINE Real get(OfCell which, int offset = 0) const {
    return Lanes::load(job_.start + job_.at(which, turn_, cell_ + offset));
  }
  ROHF_INLINE void set(OfCell which, const Real& value) const {
    Lanes::store(job_.end + job_.at(which, turn_, cell_), value);
  }
  [[nodiscard]] ROHF_INLINE Real mesh(OfMesh which, int offset = 0) const {
    return Lanes::load(job_.of_mesh(which) + cell_ + offset);
  }
  [[nodiscard]] ROHF_INLINE const double* tables() const { return job_.tables + material_.tables; }
  [[nodiscard]] ROHF_INLINE Real cold_length(int offset) const {
    return max(mesh(OfMesh::length, offset) - get(OfCell::from_start, offset) -
                   get(OfCell::from_end, offset),
               Real(0.0));
  }
  /// 1/s, at which its two neighbours would draw a cell to their temperature.
  [[nodiscard]] ROHF_INLINE Real evening_rate(int offset) const {
    return get(OfCell::in_copper, offset) * get(OfCell::per_capacity, offset) *
           mesh(OfMesh::per_length, offset) *
           (mesh(OfMesh::per_gap_before, offset) + mesh(OfMesh::per_gap_after, offset));
  }

  /// The same for the turns that touch it.
  [[nodiscard]] ROHF_INLINE Real rate_across(int offset) const {
    return get(OfCell::in_insulation, offset) * get(OfCell::per_capacity, offset) * row_.contact;
  }

  /// W/m from the points, the heaters and the neighbours. Both ends of a flow work out the same
  /// number, so no heat is made or lost.
  [[nodiscard]] ROHF_INLINE Real from_outside(const Real& now, const Real& cold) const {
    Real power = Lanes::gather(job_.heating + row_.unit, job_.slice_of_cell + cell_);
    ROHF_NO_UNROLL
    for (int strip = 0; strip < job_.strips; ++strip) {
      const Index own = turn_ * job_.strips + strip;
      power = fma(Lanes::load(job_.bare + Index{job_.patterns[own]} * job_.stride + cell_),
                  Real(job_.strip_powers[own]), power);
    }
    const Real rate = evening_rate(0);
    const Real own_rate = rate_across(0);
    ROHF_NO_UNROLL
    for (int side = -1; side <= 1; side += 2) {
      // An explicit flow is exact to first order, and is held back only where it would overshoot.
      constexpr double caution = 1.25;  // at 1, a pattern of every other cell would never die away
      // In a long step the other turns take up to half of a cell's difference, which leaves half.
      const Real across = min(max(own_rate, rate_across(side)) * job_.dt, Real(1.0));
      const Real z = max(rate, evening_rate(side)) * (caution * job_.dt) * (1.0 + across);
      const Real flow = (get(OfCell::in_copper) + get(OfCell::in_copper, side)) * 0.5 *
                        mesh(side < 0 ? OfMesh::per_gap_before : OfMesh::per_gap_after) *
                        (get(OfCell::temperature, side) - now) / max(z, Real(1.0));
      const Real beside = cold_length(side);
      const Real alike = select(cold > 0.0, select(beside > 0.0, flow, Real(0.0)),
                                select(beside > 0.0, Real(0.0), flow));
      power = fma(alike, mesh(OfMesh::per_length), power);
    }
    const Real insulation = get(OfCell::in_insulation);
    ROHF_NO_UNROLL
    for (int link = 0; link < job_.links; ++link) {
      const double shape = job_.shapes[turn_ * job_.links + link];
      if (shape == 0) break;
      const Index turn = job_.others[turn_ * job_.links + link];
      const auto other = [&](OfCell which) __attribute__((always_inline)) {
        return Lanes::load(job_.start + job_.at(which, turn, cell_));
      };
      const Real rates = own_rate + other(OfCell::in_insulation) * other(OfCell::per_capacity) *
                                        job_.rows[turn].contact;
      power = fma(
          (insulation + other(OfCell::in_insulation)) * (shape / 2) * evening_out(rates * job_.dt),
          other(OfCell::temperature) - now, power);
    }
    return power;
  }

  /// The mean W/m over a span (s) in which a cell has this power (W/m). The flow starts at that of
  /// its temperature, and tends to that power.
  [[nodiscard]] ROHF_INLINE Real to_bath(const Real& now, const Real& power, double span) const {
    if (job_.baths == nullptr) return 0.0;
    const double conductance = job_.conductances[turn_] * row_.strands;
    const Real first =
        (now - Lanes::load(job_.baths + job_.at(OfCell::temperature, turn_, cell_))) * conductance;
    return fma(first - power, evening_out(get(OfCell::per_capacity) * (conductance * span)), power);
  }

  /// Where some heat (J/m) would take a cell, were its capacity to go with the cube of T.
  [[nodiscard]] ROHF_INLINE Real warmed(const Real& now, const Real& heat) const {
    const Real fourth = max(heat * get(OfCell::per_capacity) * 4.0 / now + 1.0, Real(0.1));
    return now * root_of<double>(root_of<double>(fourth));
  }

  [[nodiscard]] ROHF_INLINE Enthalpy<Real> enthalpy(const Real& temperature) const {
    return whole_enthalpy<Real>(material_, tables(), temperature,
                                job_.of_row(OfRow::transition, turn_),
                                job_.of_row(OfRow::field, turn_));
  }

  /// The temperature after some heat (J/m), by Newton's method within a bracket: the capacity
  /// jumps at Tc, and at helium's lambda point. A lane stops when it has converged.
  [[nodiscard]] ROHF_INLINE Real solve(const Real& now, const Real& heat, Real& capacity) const {
    constexpr int most_iterations = 40;
    constexpr double tolerance = 2e-4;  // of T, and what is left is of its square
    const Real target = fma(heat, Real(1 / row_.strands), enthalpy(now).value);
    Real next = warmed(now, heat);
    Real low = now * 0.25;
    Real high = 1e5;
    auto active = now > 0.0;
    ROHF_NO_UNROLL
    for (int iteration = 0; iteration < most_iterations && any(active); ++iteration) {
      const Enthalpy<Real> at = enthalpy(next);
      const Real change = (target - at.value) / at.capacity;
      low = select(change > 0.0, next, low);
      high = select(change < 0.0, next, high);
      const Real newton = next + min(change, next);
      const auto strays = (newton - low) * (high - newton) < 0.0;
      capacity = select(active, at.capacity * row_.strands, capacity);
      next = select(active, select(strays, (low + high) * 0.5, newton), next);
      active = both(active, abs(change) > next * tolerance);
    }
    return next;
  }

  const CellJob& job_;
  const CellRow& row_;
  const HeatMaterial& material_;
  Index turn_;
  int cell_;
};

}  // namespace rohf::kernels
