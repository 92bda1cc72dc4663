#pragma once

/// One step of the heat in a run of a turn's cells.
///
/// The flows are those at the step's start, and the Joule loss is that at its middle. No heat flows
/// across a front, since the front's speed stands for that flow.

#include "kernels/physics/fronts.hpp"

namespace rohf::kernels {

/// K. Copper's resistivity is flat up to about here, so the circuit does not feel how warm a normal
/// cell is.
inline constexpr double felt_temperature = 20;

/// A flow that a step holds back is an error of the first order, and a rise one of the second, so
/// the first counts as a rise of this many times its size.
inline constexpr double withheld_weight = 10;

template <class Team>
class CellHeat {
public:
  using Real = typename Team::Real;

  ROHF_INLINE CellHeat(const CellJob& job, Index item)
      : job_(job),
        item_(item),
        turn_(static_cast<unsigned>(item) / static_cast<unsigned>(job.runs)),
        run_(static_cast<int>(item - turn_ * job.runs)),
        end_(job.run_bounds[run_ + 1]),
        row_(job.rows[turn_]),
        material_(job.materials[row_.material]),
        has_covers_(job.says(OfRow::has_covers, turn_)) {}

  ROHF_INLINE void step() {
    ROHF_NO_UNROLL
    for (cell_ = job_.run_bounds[run_] + Team::first(); cell_ < end_; cell_ += Team::width)
      step_lanes();
    give_peak(OfStretch::hottest, hottest_);
    give_peak(OfStretch::rise, rise_);
    give_sum(OfStretch::resistance, resistance_);
    give_sum(OfStretch::warmth, warmth_);
    give_sum(OfStretch::cold_length, cold_length_);
    give_sum(OfStretch::cold_warmth, cold_warmth_);
    give_sum(OfStretch::heated_warmth, heated_warmth_);
    give_sum(OfStretch::cooling, cooling_);
    give_sum(OfStretch::resistance_moment, moment_);
    give_sum(OfStretch::resistance_spread, spread_);
    Team::wait();
    give(OfStretch::normal_at_start, run_ == 0 && is_normal_at(0, OfCell::from_start) ? 1 : 0);
    give(OfStretch::normal_at_end,
         end_ == job_.cells && is_normal_at(end_ - 1, OfCell::from_end) ? 1 : 0);
  }

private:
  struct Peak {
    Real value = 0.0, place = 0.0;

    ROHF_INLINE void note(const Real& own, const Real& own_place) {
      place = select(own > value, own_place, place);
      value = max(value, own);
    }
  };
  /// The normal parts of some cells, after the fronts have moved.
  struct Cover {
    Real from_start, from_end;
    Real was_cold, is_cold;  ///< the shares of the cells that are not
  };
  /// W/m from outside some cells.
  struct Inflow {
    Real power;
    Real withheld;  ///< what the step is too long to let flow
    Real heated;    ///< the share of the cells that lies under bare steel
  };

  ROHF_INLINE void step_lanes() {
    const Real place = Team::count_from(cell_);
    const auto is_live = place < static_cast<double>(end_);
    const Real length = select(is_live, mesh(OfMesh::length), Real(0.0));
    const Real now = get(OfCell::temperature);
    const Cover cover = move_fronts(length);
    const bool any_cold = has_covers_ && any(cover.was_cold > 0.0);
    const TurnTables& tables = job_.turn_tables[turn_];
    // 0 where a cell is cold and calm, and can do without tables and copper's laws.
    const auto unrest = [&](const Real& temperature) __attribute__((always_inline)) {
      return select(both(cover.was_cold > 0.0, temperature < tables.calm), Real(0.0), length);
    };
    const auto if_cold = [&](const double* table, const Real& temperature, double otherwise)
        __attribute__((always_inline)) {
      if (!any_cold) return Real(otherwise);
      Real own = table[0];
      if (const auto stirs = unrest(temperature) * cover.was_cold > 0.0; any(stirs))
        own = select(stirs, at_temperature(table, row_, temperature), own);
      return select(cover.was_cold > 0.0, own, Real(otherwise));
    };
    const double square = job_.mean_currents[turn_] * job_.mean_currents[turn_];

    const Inflow inflow = from_outside(now, cover.was_cold);
    const Real guess =
        fma(get(OfCell::matrix) * if_cold(tables.shares, now, 1), Real(square), inflow.power);
    const Real middle = warmed(now, (guess - to_bath(now, guess, job_.dt / 2)) * (job_.dt / 2));
    Real resistivity = max(tables.calm_resistivity, material_.residual_resistivity);
    if (const auto stirs = unrest(middle) > 0.0; any(stirs)) {
      resistivity = select(stirs,
                           tabulated_resistivity(job_.tables + material_.tables, middle,
                                                 Real(job_.outlook(OfOutlook::field, turn_))),
                           resistivity);
    }
    const Real matrix = resistivity * row_.per_copper;
    set(OfCell::matrix, matrix);
    set(OfCell::in_copper,
        middle * (lorenz_number * row_.copper / (row_.scale * row_.scale)) / resistivity);

    Real resistance = matrix * if_cold(tables.shares, middle, 1);
    const Real power = fma(resistance, Real(square), inflow.power);
    const Real cooling = to_bath(now, power, job_.dt);
    Real heat = (power - cooling) * job_.dt;
    Real released = 0.0;
    if (has_covers_) {
      const Real behind_front =
          (matrix - resistance) * (1.0 - (cover.was_cold + cover.is_cold) * 0.5);
      const Real held = fma(behind_front, Real(square * job_.dt), get(OfCell::held));
      released = select(cover.is_cold > 0.0, Real(0.0), held);
      set(OfCell::held, held - released);
      resistance = resistance + behind_front;
      heat = heat + released + borrow(if_cold(tables.releasable, now, 0));
    }
    Real enthalpy = 0.0;
    const Real next = solve(now, heat, is_live, any_cold, enthalpy);
    set(OfCell::temperature, next);

    if (has_covers_) {
      const auto stays_cold =
          both(cover.is_cold > 0.0, enthalpy < job_.outlook(OfOutlook::starting_enthalpy, turn_));
      set(OfCell::from_start, select(stays_cold, cover.from_start, length));
      set(OfCell::from_end, select(stays_cold, cover.from_end, length));
      const Real cold = select(stays_cold, cover.is_cold * length, Real(0.0));
      cold_length_ = cold_length_ + cold;
      cold_warmth_ = fma(cold, next, cold_warmth_);
    }
    const Real least = select(cover.is_cold > 0.0, Real(0.0), Real(felt_temperature));
    const Real change =
        max(abs(max(next, least) - max(now, least)),
            inflow.withheld * get(OfCell::per_capacity) * (withheld_weight * job_.dt));
    rise_.note(
        select(is_live, select(released > 0.0, Real(0.0), change / max(now, least)), Real(0.0)),
        place);
    hottest_.note(select(is_live, next, Real(0.0)), place);
    resistance_ = fma(resistance, length, resistance_);
    const Real moment = resistance * length * mesh(OfMesh::middle);
    moment_ = moment_ + moment;
    spread_ = fma(moment, mesh(OfMesh::middle), spread_);
    warmth_ = fma(next, length, warmth_);
    heated_warmth_ = fma(next * inflow.heated, length, heated_warmth_);
    cooling_ = fma(cooling, length, cooling_);
  }

  [[nodiscard]] ROHF_INLINE Real get(OfCell which, int offset = 0) const {
    return Team::load(job_.start + job_.at(which, turn_, cell_ + offset));
  }
  ROHF_INLINE void set(OfCell which, const Real& value) const {
    Team::store(job_.end + job_.at(which, turn_, cell_), value, end_ - cell_);
  }
  [[nodiscard]] ROHF_INLINE Real mesh(OfMesh which, int offset = 0) const {
    return Team::load(job_.of_mesh(which) + cell_ + offset);
  }
  [[nodiscard]] ROHF_INLINE int unit() const { return row_.unit + job_.slice_of_run[run_]; }
  [[nodiscard]] ROHF_INLINE Real cold_length(int offset) const {
    return max(mesh(OfMesh::length, offset) - get(OfCell::from_start, offset) -
                   get(OfCell::from_end, offset),
               Real(0.0));
  }

  ROHF_INLINE void give(OfStretch which, double value, int offset = 0) const {
    if (Team::leads()) job_.sums[(static_cast<int>(which) + offset) * job_.items() + item_] = value;
  }
  ROHF_INLINE void give_sum(OfStretch which, const Real& own) const {
    give(which, Team::sum(own) * row_.scale);
  }
  ROHF_INLINE void give_peak(OfStretch which, const Peak& own) const {
    const double highest = Team::highest(own.value);
    give(which, highest);
    give(which, -Team::highest(select(own.value < highest, Real(-1e18), -own.place)), 1);
  }
  [[nodiscard]] ROHF_INLINE bool is_normal_at(int cell, OfCell side) const {
    return !has_covers_ || job_.end[job_.at(side, turn_, cell)] > 0;
  }

  [[nodiscard]] ROHF_INLINE Cover move_fronts(const Real& length) const {
    if (!has_covers_) return {length, length, 0.0, 0.0};
    Cover cover{get(OfCell::from_start), get(OfCell::from_end), 0.0, 0.0};
    const auto cold_share = [&]() __attribute__((always_inline)) {
      return max(length - cover.from_start - cover.from_end, Real(0.0)) * mesh(OfMesh::per_length);
    };
    cover.was_cold = cold_share();
    if (job_.says(OfRow::has_fronts, turn_) && any(cover.was_cold > 0.0)) {
      const Fronts fronts(job_, turn_);
      const auto reach = [&](int side) __attribute__((always_inline)) {
        return Team::each_lane(
            cell_, [&](int cell) __attribute__((always_inline)) {
              return cell < end_ ? fronts.reach(cell, side) : 0;
            });
      };
      cover.from_start = reach(-1);
      cover.from_end = reach(1);
    }
    cover.is_cold = cold_share();
    return cover;
  }

  /// A strand that warms gives up the energy of the current that its filaments held back. The
  /// slice's chains do so at their mean temperature, so a cell that is warmer takes the rest as a
  /// loan, until they follow. Returns this step's part (J/m), from what the cell could yet give up.
  [[nodiscard]] ROHF_INLINE Real borrow(const Real& releasable) const {
    const Real before = get(OfCell::lent);
    Real part = -before;
    if (job_.says(OfRow::has_cold, turn_)) {
      const double of_chains = at_temperature(job_.turn_tables[turn_].releasable, row_,
                                              job_.chain_temperatures[job_.point_of(unit())]);
      part = (of_chains - releasable - before) * (job_.dt / (job_.dt + row_.release_time));
    }
    set(OfCell::lent, before + part);
    return part;
  }

  /// 1/s, at which the turns that touch a cell would draw it to their temperature.
  [[nodiscard]] ROHF_INLINE Real rate_across(int offset) const {
    return get(OfCell::in_insulation, offset) * get(OfCell::per_capacity, offset) * row_.contact;
  }
  /// The step over the longest in which a cell's flows along its turn would not overshoot.
  [[nodiscard]] ROHF_INLINE Real haste(int offset) const {
    constexpr double caution = 1.25;  // at 1, a pattern of every other cell would never die away
    // In a long step the other turns take up to half of a cell's difference, which leaves half.
    return get(OfCell::in_copper, offset) * get(OfCell::per_capacity, offset) *
           mesh(OfMesh::openness, offset) * (caution * job_.dt) *
           min(fma(rate_across(offset), Real(job_.dt), Real(1.0)), Real(2.0));
  }

  /// From the points, the heaters and the neighbours. Both ends of a flow work out the same number,
  /// so no heat is made or lost.
  [[nodiscard]] ROHF_INLINE Inflow from_outside(const Real& now, const Real& cold) const {
    Inflow inflow{job_.heating[unit()] + job_.inflows[turn_] * row_.strands, 0.0, 0.0};
    ROHF_NO_UNROLL
    for (Index own = turn_ * job_.strips; own < (turn_ + 1) * job_.strips; ++own) {
      if (job_.patterns[own] < 0) break;
      const Real bare = Team::load(job_.bare + job_.patterns[own] * job_.mesh_size() + cell_);
      inflow.power = fma(bare, Real(job_.stack_powers[job_.stacks[own]]), inflow.power);
      inflow.heated = inflow.heated + bare;
    }

    const Real own_haste = haste(0);
    ROHF_NO_UNROLL
    for (int side = -1; side <= 1; side += 2) {
      Real flow = (get(OfCell::in_copper) + get(OfCell::in_copper, side)) *
                  mesh(side < 0 ? OfMesh::per_gap_before : OfMesh::per_gap_after) *
                  (get(OfCell::temperature, side) - now) * (mesh(OfMesh::per_length) * 0.5);
      if (has_covers_) {
        const auto is_beside_cold = cold_length(side) > 0.0;
        flow = select(cold > 0.0, select(is_beside_cold, flow, Real(0.0)),
                      select(is_beside_cold, Real(0.0), flow));
      }
      // An explicit flow is exact to first order, and is held back only where it would overshoot.
      if (const Real z = max(own_haste, haste(side)); any(z > 1.0)) {
        const Real let_through = flow / max(z, Real(1.0));
        inflow.withheld =
            max(inflow.withheld, select(cold > 0.0, abs(flow - let_through), Real(0.0)));
        flow = let_through;
      }
      inflow.power = inflow.power + flow;
    }

    const Real insulation = get(OfCell::in_insulation);
    const Real own_rate = rate_across(0) * job_.dt;
    ROHF_NO_UNROLL
    for (Index link = turn_ * job_.links; link < (turn_ + 1) * job_.links; ++link) {
      if (job_.shapes[link] == 0) break;
      const Index turn = job_.others[link];
      const auto other = [&](OfCell which) __attribute__((always_inline)) {
        return Team::load(job_.start + job_.at(which, turn, cell_));
      };
      const Real rates = other(OfCell::in_insulation) * other(OfCell::per_capacity) *
                             job_.rows[turn].contact * job_.dt +
                         own_rate;
      inflow.power = fma((insulation + other(OfCell::in_insulation)) * (job_.shapes[link] / 2) *
                             evening_out(rates),
                         other(OfCell::temperature) - now, inflow.power);
    }
    return inflow;
  }

  /// The mean W/m over a span (s) in which a cell has this power (W/m). The flow starts at that of
  /// its temperature, and tends to that power.
  [[nodiscard]] ROHF_INLINE Real to_bath(const Real& now, const Real& power, double span) const {
    if (job_.baths == nullptr) return 0.0;
    const double conductance = job_.conductances[turn_] * row_.strands;
    const Real first =
        (now - Team::load(job_.baths + job_.at(OfCell::temperature, turn_, cell_))) * conductance;
    return fma(first - power, evening_out(get(OfCell::per_capacity) * (conductance * span)), power);
  }

  /// About where some heat (J/m) would take a cell, were its capacity to go with the cube of T.
  [[nodiscard]] ROHF_INLINE Real warmed(const Real& now, const Real& heat) const {
    const Real linear = heat * get(OfCell::per_capacity);
    return now + linear * now / fma(abs(linear), Real(1.5), now);
  }

  /// The temperature after some heat (J/m), by Newton's method within a bracket: the capacity
  /// jumps at Tc, and at helium's lambda point. A lane stops when it has converged. The enthalpy is
  /// what is kept, so what the iteration leaves does not add up; `target` is a strand's whole one.
  template <class Mask>
  [[nodiscard]] ROHF_INLINE Real solve(const Real& now, const Real& heat, Mask active,
                                       bool any_cold, Real& target) const {
    constexpr int most_iterations = 40;
    const double tolerance = any_cold ? 1e-3 : 5e-3;  // of T, and what is left is of its square
    const double* tables = job_.tables + material_.tables;
    const Real transition = job_.outlook(OfOutlook::transition, turn_);
    const Real field = job_.outlook(OfOutlook::field, turn_);
    Real normal = get(OfCell::enthalpy);
    if (any(both(active, normal < tiny)))
      normal = normal_enthalpy(tables, now, heat_interval(now)).value;
    target = fma(heat, Real(1 / row_.strands),
                 normal + excess_enthalpy(material_, now, transition, field).value);

    Real next = warmed(now, heat);
    Real low = now * 0.25, high = 1e5, per_capacity = 0.0, interval = 0.0;
    ROHF_NO_UNROLL
    for (int iteration = 0; iteration < most_iterations && any(active); ++iteration) {
      const Enthalpy<Real> at = whole_enthalpy(material_, tables, next, transition, field);
      per_capacity = select(active, 1.0 / at.capacity, per_capacity);
      interval = select(active, heat_interval(next), interval);
      const Real change = (target - at.value) * per_capacity;
      low = select(change > 0.0, next, low);
      high = select(change < 0.0, next, high);
      const Real newton = next + min(change, next);
      const auto strays = (newton - low) * (high - newton) < 0.0;
      next = select(active, select(strays, (low + high) * 0.5, newton), next);
      active = both(active, abs(change) > next * tolerance);
    }
    set(OfCell::enthalpy, target - excess_enthalpy(material_, next, transition, field).value);
    set(OfCell::in_insulation, lookup(tables + 2 * heat_intervals, interval));
    set(OfCell::per_capacity, per_capacity * (1 / row_.strands));
    return next;
  }

  const CellJob& job_;
  Index item_, turn_;
  int run_, end_, cell_ = 0;
  const CellRow& row_;
  const HeatMaterial& material_;
  bool has_covers_;
  // Over the cells so far:
  Peak hottest_, rise_;
  Real resistance_ = 0.0, warmth_ = 0.0, cold_length_ = 0.0, cold_warmth_ = 0.0;
  Real heated_warmth_ = 0.0, cooling_ = 0.0, moment_ = 0.0, spread_ = 0.0;
};

template <class Team>
ROHF_INLINE void work_on(const CellJob& job, Index run) {
  CellHeat<Team>(job, run).step();
}

}  // namespace rohf::kernels
