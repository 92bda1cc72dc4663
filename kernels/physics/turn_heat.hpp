#pragma once

/// The stages of a HeatJob for one unit, or for a tile of them side by side.
///
/// `Lanes` says how their numbers are reached: it has a type Real, and load, store and gather.
/// `Team` shares out a unit's strands: a member takes each `rows()`th from its `row()` on. It has
/// wait(), and sum, highest and any over its members, all of which every member must call.

#include "kernels/heat_job.hpp"

namespace rohf::kernels {

/// The team of one, which takes all of the strands.
struct Alone {
  [[nodiscard]] ROHF_INLINE static constexpr int row() { return 0; }
  [[nodiscard]] ROHF_INLINE static constexpr int rows() { return 1; }
  ROHF_INLINE static void wait() {}
  template <class Real>
  ROHF_INLINE static Real sum(const Real& own) {
    return own;
  }
  template <class Real>
  ROHF_INLINE static Real highest(const Real& own) {
    return own;
  }
  /// Of the first member's lanes.
  template <class Mask>
  ROHF_INLINE static bool any_leader(const Mask& own) {
    return any(own);
  }
};

template <class Lanes, class Team = Alone>
class TurnHeat {
public:
  using Real = typename Lanes::Real;

  /// `unit` is the first that the lanes take.
  ROHF_INLINE TurnHeat(const HeatJob& job, Index unit, Team team = {})
      : job_(job),
        team_(team),
        unit_(unit),
        tile_(job.tile_list[unit / turn_lanes]),
        material_(job.materials[tile_.material]),
        first_(tile_.first + unit % turn_lanes),
        end_(first_ + Index{tile_.strands} * turn_lanes) {}

  ROHF_INLINE void predict() const {
    each_point([&](Index p) __attribute__((always_inline)) {
      const Real now = get(OfPoint::temperature, p);
      const Real rise = get(OfPoint::warming, p) * job_.dt;
      set_next(p, now, now + max(min(rise, now), now * -0.25));
      Real inflow = 0.0;
      ROHF_NO_UNROLL
      for (int link = 0; link < job_.links; ++link) {
        const Index at = link * job_.points + p;
        const Real shape = Lanes::load(job_.shapes + at);
        if (!any(shape > 0.0)) break;  // most strands have fewer links than the most
        const auto other = [&](OfPoint which) __attribute__((always_inline)) {
          return Lanes::gather(column(which), job_.others + at);
        };
        // Both ends work out the same number, so no heat is made or lost.
        const Real conductance =
            (get(OfPoint::in_insulation, p) + other(OfPoint::in_insulation)) * 0.5 * shape;
        const Real z = (get(OfPoint::evening_rate, p) + other(OfPoint::evening_rate)) * job_.dt;
        const Real growth = (other(OfPoint::warming) - get(OfPoint::warming, p)) * job_.dt;
        inflow =
            fma(conductance, mean_difference(other(OfPoint::temperature) - now, growth, z), inflow);
      }
      set(OfPoint::inflow, p, inflow);
    });
  }

  ROHF_INLINE void balance() const {
    sum_moments();
    sum_powers();
    Real change = 0.0;
    if (job_.heats && job_.dt > 0) change = solve();
    give_peak(OfTrial::hottest, column(OfPoint::next));
    give(OfTrial::change, change);
    give(OfTrial::change_place, of_unit(OfUnit::slice));
    give(OfTrial::squared_change, change * change);
    if (job_.heats && job_.baths != nullptr) sum_heat();
  }

  ROHF_INLINE void settle() const {
    const Real mean_current = to_turn(ToTurn::mean_current);
    const Real cable_power = to_turn(ToTurn::cable_power);
    const Real per_length = 1.0 / max(of_unit(OfUnit::length), Real(tiny));
    const Real from_cells = job_.from_cells == nullptr
                                ? Real(0.0)
                                : of_cells(OfStretch::resistance) * per_length * mean_current *
                                      mean_current * (1.0 / tile_.strands);
    each_point([&](Index p) __attribute__((always_inline)) {
      Real total = 0.0;
      const auto add = [&](int kind, const Real& power) __attribute__((always_inline)) {
        double* const energy = job_.energies + kind * job_.points + p;
        Lanes::store(energy, fma(power, Real(job_.dt), Lanes::load(energy)));
        total = total + power;
      };
      for_each_power(p, mean_current, add);
      add(Named<Quantity::p_interstrand>::loss, cable_power);
      if (job_.from_cells != nullptr) add(Named<Quantity::p_joule>::loss, from_cells);
      set(OfPoint::power, p, total);
      set(OfPoint::field, p, get(OfPoint::next_field, p));
      if (!job_.heats || job_.dt == 0) return;
      const Real next = get(OfPoint::next, p);
      set(OfPoint::warming, p, (next - get(OfPoint::temperature, p)) * (1 / job_.dt));
      set(OfPoint::temperature, p, next);
    });
    refresh();
  }

  ROHF_INLINE void refresh() const {
    if (job_.from_cells != nullptr) return follow_cells();
    const double* tables = job_.tables + material_.tables;
    each_point([&](Index p) __attribute__((always_inline)) {
      const Real now = get(OfPoint::temperature, p);
      if (!job_.heats) return set_next(p, now, now);
      const Real interval = heat_interval(now);
      const Enthalpy<Real> enthalpy = normal_enthalpy(tables, now, interval);
      set(OfPoint::enthalpy, p, enthalpy.value);
      if (tile_.strands > 1)
        set(OfPoint::in_copper, p, copper_conductivity(material_, now, get(OfPoint::field, p)));
      if (job_.links == 0) return;
      const Real conductivity = lookup(tables + 2 * heat_intervals, interval);
      set(OfPoint::in_insulation, p, conductivity);
      set(OfPoint::evening_rate, p, get(OfPoint::contact, p) * conductivity / enthalpy.capacity);
    });
  }

private:
  template <class Visit>
  ROHF_INLINE void each_point(const Visit& visit) const {
    ROHF_NO_UNROLL
    for (Index p = first_ + team_.row() * turn_lanes; p < end_; p += team_.rows() * turn_lanes)
      visit(p);
  }
  [[nodiscard]] ROHF_INLINE double* column(OfPoint which) const {
    return job_.of_points + static_cast<int>(which) * job_.points;
  }
  [[nodiscard]] ROHF_INLINE Real get(OfPoint which, Index p) const {
    return Lanes::load(column(which) + p);
  }
  ROHF_INLINE void set(OfPoint which, Index p, const Real& value) const {
    Lanes::store(column(which) + p, value);
  }
  ROHF_INLINE void set_next(Index p, const Real& now, const Real& next) const {
    set(OfPoint::next, p, next);
    set(OfPoint::middle, p, (now + next) * 0.5);
  }
  [[nodiscard]] ROHF_INLINE Real of_unit(OfUnit which) const {
    return Lanes::load(job_.of_units + static_cast<int>(which) * job_.units() + unit_);
  }
  [[nodiscard]] ROHF_INLINE Real of_cells(OfStretch which) const {
    return Lanes::load(job_.from_cells + static_cast<int>(which) * job_.units() + unit_);
  }
  [[nodiscard]] ROHF_INLINE Real to_turn(ToTurn which) const {
    return Lanes::gather(job_.to_turns + static_cast<int>(which) * job_.turns,
                         job_.turn_of_unit + unit_);
  }
  [[nodiscard]] ROHF_INLINE Real result(Quantity which, Index p) const {
    const double* values = job_.results[static_cast<int>(which)];
    return values != nullptr ? Lanes::load(values + p) : Real(0.0);
  }
  /// Ohm/m of a point, unless cells have the Joule loss.
  [[nodiscard]] ROHF_INLINE Real resistance(Index p) const {
    return job_.from_cells == nullptr ? result(Quantity::resistance, p) : Real(0.0);
  }
  ROHF_INLINE void give(OfTrial which, const Real& value, int offset = 0) const {
    if (team_.row() != 0) return;
    Lanes::store(job_.of_trial + (static_cast<int>(which) + offset) * job_.units() + unit_, value);
  }
  /// Of a value a metre, which each member has added up for its strands.
  ROHF_INLINE void give_sum(OfTrial which, const Real& own, int offset = 0) const {
    give(which, team_.sum(own) * of_unit(OfUnit::length), offset);
  }
  ROHF_INLINE void give_peak(OfTrial which, const double* values) const {
    Real own = 0.0;
    Real strand = 0.0;
    each_point([&](Index p) __attribute__((always_inline)) {
      const Real value = Lanes::load(values + p);
      const Index index = (p - first_) / turn_lanes;
      strand = select(value > own, Real(static_cast<double>(index)), strand);
      own = max(own, value);
    });
    const Real highest = team_.highest(own);
    const Real first = -team_.highest(select(own < highest, Real(-1e9), -strand));
    give(which, highest);
    give(which, fma(first, Real(static_cast<double>(job_.slices)), of_unit(OfUnit::slice)), 1);
  }

  /// A point shows its slice's hottest cell. Its chains are at the mean temperature of what is
  /// superconducting, while anything is: that is where their losses matter.
  ROHF_INLINE void follow_cells() const {
    const Real length = of_unit(OfUnit::length);
    const Real cold = of_cells(OfStretch::cold_length);
    const Real mean =
        select(cold > length * 1e-9, of_cells(OfStretch::cold_warmth) / max(cold, Real(tiny)),
               of_cells(OfStretch::warmth) / max(length, Real(tiny)));
    each_point([&](Index p) __attribute__((always_inline)) {
      set(OfPoint::temperature, p, of_cells(OfStretch::hottest));
      set(OfPoint::middle, p, select(length > 0.0, mean, Real(1.0)));
    });
  }

  /// The Joule loss is that of the step's mean current, which is what the circuit gives up.
  template <int Kind = 0, class Take>
  ROHF_INLINE void for_each_power(Index p, const Real& mean_current, const Take& take) const {
    if constexpr (Kind < point_kinds) {
      if constexpr (loss_at<Kind> == Quantity::p_joule) {
        const Real current = mean_current * get(OfPoint::share, p);
        take(Kind, resistance(p) * current * current);
      } else {
        take(Kind, result(loss_at<Kind>, p));
      }
      for_each_power<Kind + 1>(p, mean_current, take);
    }
  }

  [[nodiscard]] ROHF_INLINE Vector2<Real> term(int which, Index p) const {
    const auto part = [&](Index at) __attribute__((always_inline)) {
      return job_.pattern_is_single ? Lanes::load(static_cast<const float*>(job_.pattern) + at)
                                    : Lanes::load(static_cast<const double*>(job_.pattern) + at);
    };
    return {part(2 * which * job_.points + p), part((2 * which + 1) * job_.points + p)};
  }
  [[nodiscard]] ROHF_INLINE Vector2<Real> slope(int which, Index p) const {
    if (which > 0) return term(job_.terms - job_.slopes + which, p);
    return {get(OfPoint::slope_x, p), get(OfPoint::slope_y, p)};
  }

  ROHF_INLINE void sum_moments() const {
    each_point([&](Index p) __attribute__((always_inline)) {
      Vector2<Real> field{0.0, 0.0};
      Vector2<Real> first{0.0, 0.0};
      ROHF_NO_UNROLL
      for (int which = 0; which < job_.terms; ++which) {
        const double in_field = job_.term_weights[which];
        const double in_slope = job_.term_weights[job_.terms + which];
        if (in_field == 0 && in_slope == 0) continue;
        const Vector2<Real> own = term(which, p);
        field = field.plus(in_field, own);
        first = first.plus(in_slope, own);
      }
      set(OfPoint::next_field, p, root_of<double>(field.square()));
      set(OfPoint::slope_x, p, first.x);
      set(OfPoint::slope_y, p, first.y);
    });
    if (tile_.area_per_mu0 == 0 || job_.curvatures == nullptr) return;
    int pair = job_.slopes;
    ROHF_NO_UNROLL
    for (int a = 0; a < job_.slopes; ++a) {
      Real flux = 0.0;
      each_point([&](Index p) __attribute__((always_inline)) {
        const Vector2<Real> own = slope(a, p);
        flux = fma(result(Quantity::mx, p), own.x, fma(result(Quantity::my, p), own.y, flux));
      });
      give_sum(OfTrial::first_flux, flux, a);
      ROHF_NO_UNROLL
      for (int b = a; b < job_.slopes; ++b) {
        Real inductance = 0.0;
        each_point([&](Index p) __attribute__((always_inline)) {
          const auto part = [&](Index which) __attribute__((always_inline)) {
            return Lanes::load(job_.curvatures + which * job_.points + p);
          };
          inductance = inductance +
                       moment_response<Real>({part(0), part(1), part(2)}, slope(a, p), slope(b, p));
        });
        give_sum(OfTrial::first_flux, inductance * tile_.area_per_mu0, pair++);
      }
    }
  }

  ROHF_INLINE void sum_powers() const {
    const Real current = to_turn(ToTurn::current);
    const Real mean_current = to_turn(ToTurn::mean_current);
    const Real cable_power = to_turn(ToTurn::cable_power);
    Real powers[point_kinds];
    ROHF_UNROLL
    for (int kind = 0; kind < point_kinds; ++kind) powers[kind] = 0.0;
    Real voltage = 0.0, whole = 0.0, stored = 0.0, heating = 0.0;
    each_point([&](Index p) __attribute__((always_inline)) {
      const Real share = get(OfPoint::share, p);
      const Real drop = result(Quantity::resistance, p) * share * current;
      voltage = fma(result(Quantity::voltage, p) - drop, share, voltage);
      whole = fma(resistance(p) * share, share, whole);
      stored =
          stored + result(Quantity::stored_energy, p) + result(Quantity::magnetization_energy, p);
      Real total = cable_power;
      for_each_power(
          p, mean_current, [&](int kind, const Real& power) __attribute__((always_inline)) {
            powers[kind] = powers[kind] + power;
            total = total + power;
          });
      set(OfPoint::target, p, total);  // until solve() makes an enthalpy of it
      heating = heating + total;
    });
    give_sum(OfTrial::voltage, voltage);
    give_sum(OfTrial::resistance, whole);
    give_sum(OfTrial::stored_energy, stored);
    give(OfTrial::heating, team_.sum(heating));
    ROHF_UNROLL
    for (int kind = 0; kind < point_kinds; ++kind)
      give_sum(OfTrial::first_power, powers[kind], kind);
    give_peak(OfTrial::peak_load, job_.results[static_cast<int>(Quantity::load)]);
  }

  /// Adds what is known of the flows from outside to each strand's power. Returns the rest, which
  /// is the J/m that the bath takes in the step for each kelvin at its end.
  [[nodiscard]] ROHF_INLINE Real add_bath() const {
    const Real conductance = to_turn(ToTurn::conductance);
    const Real implicitness = to_turn(ToTurn::implicitness);
    const Real inflow = to_turn(ToTurn::inflow);
    each_point([&](Index p) __attribute__((always_inline)) {
      const Real known =
          (1.0 - implicitness) * get(OfPoint::temperature, p) - Lanes::load(job_.baths + p);
      set(OfPoint::target, p, get(OfPoint::target, p) + inflow - conductance * known);
    });
    return conductance * implicitness * job_.dt;
  }

  /// Where the step's heat has gone, from the temperatures that were found.
  ROHF_INLINE void sum_heat() const {
    const double* tables = job_.tables + material_.tables;
    Real absorbed = 0.0, capacity = 0.0;
    each_point([&](Index p) __attribute__((always_inline)) {
      const Real now = get(OfPoint::temperature, p);
      const Real next = get(OfPoint::next, p);
      const Real field = get(OfPoint::next_field, p);
      const Real transition =
          job_.dt > 0 ? get(OfPoint::transition, p) : transition_temperature(material_, field);
      const Enthalpy<Real> end = whole_enthalpy(material_, tables, next, transition, field);
      absorbed = absorbed + end.value - get(OfPoint::enthalpy, p) -
                 excess_enthalpy(material_, now, transition, field).value;
      capacity = capacity + end.capacity;
    });
    give_sum(OfTrial::absorbed, absorbed * (job_.dt > 0 ? 1 / job_.dt : 0.0));
    give_sum(OfTrial::capacity, capacity);

    // In a loop of their own, since a GPU's thread has no registers for all five sums.
    const Real implicitness = to_turn(ToTurn::implicitness);
    Real rise = 0.0, warmth = 0.0, evening = 0.0;
    each_point([&](Index p) __attribute__((always_inline)) {
      const Real now = get(OfPoint::temperature, p);
      const Real next = get(OfPoint::next, p);
      rise = rise + fma(implicitness, next - now, now - Lanes::load(job_.baths + p));
      warmth = warmth + next;
      evening = evening + get(OfPoint::evening_rate, p);
    });
    give_sum(OfTrial::cooling, rise * to_turn(ToTurn::conductance));
    give_sum(OfTrial::warmth, warmth);
    give_sum(OfTrial::evening, evening);
  }

  /// Finds the temperatures at which each strand's enthalpy has grown by its heat, less what flows
  /// to its neighbours at those temperatures. It is Newton's method, on a tridiagonal system, from
  /// `next`. Returns OfTrial::change to the first member.
  [[nodiscard]] ROHF_INLINE Real solve() const {
    constexpr int most_iterations = 30;
    const double* tables = job_.tables + material_.tables;
    const Real drain = job_.baths != nullptr ? add_bath() : Real(0.0);
    Real own = 0.0;
    each_point([&](Index p) __attribute__((always_inline)) {
      const Real field = get(OfPoint::next_field, p);
      const Real transition = transition_temperature(material_, field);
      const Real start =
          get(OfPoint::enthalpy, p) +
          excess_enthalpy(material_, get(OfPoint::temperature, p), transition, field).value;
      set(OfPoint::transition, p, transition);
      set(OfPoint::target, p,
          fma(get(OfPoint::target, p) + get(OfPoint::inflow, p), Real(job_.dt), start));
      own = own + get(OfPoint::next, p);
    });
    const Real guessed = team_.sum(own);
    auto active = guessed > 0.0;
    Real found = guessed;
    ROHF_NO_UNROLL
    for (int iteration = 0; iteration < most_iterations; ++iteration) {
      each_point([&](Index p) __attribute__((always_inline)) {
        const Enthalpy<Real> at =
            whole_enthalpy(material_, tables, get(OfPoint::next, p), get(OfPoint::transition, p),
                           get(OfPoint::next_field, p));
        set(OfPoint::lacking, p,
            get(OfPoint::target, p) - fma(drain, get(OfPoint::next, p), at.value));
        set(OfPoint::capacity, p, at.capacity + drain);
      });
      team_.wait();
      if (team_.row() == 0) {  // only this is serial
        eliminate();
        active = both(active, substitute(active, found) > 0.0);
      }
      if (!team_.any_leader(active)) break;
    }
    return select(active, Real(1.0), abs(found - guessed) / found);
  }

  /// The forward sweep, from each strand's capacity and the heat that it lacks. Each change is left
  /// as sweep_change plus sweep_ratio times the next one.
  ROHF_INLINE void eliminate() const {
    const Real path = of_unit(OfUnit::copper_path) * (job_.dt / 2);
    Real behind = 0.0;   // the conductance to the strand before, times dt
    Real arrives = 0.0;  // the heat from it
    Real slack = 0.0;    // 1 less its ratio, kept apart since conduction can dwarf the capacity
    Real change = 0.0;
    ROHF_NO_UNROLL
    for (Index p = first_; p < end_; p += turn_lanes) {
      Real ahead = 0.0;
      Real leaves = 0.0;
      if (p + turn_lanes < end_) {
        ahead = path * (get(OfPoint::in_copper, p) + get(OfPoint::in_copper, p + turn_lanes));
        leaves = ahead * (get(OfPoint::next, p) - get(OfPoint::next, p + turn_lanes));
      }
      const Real lacking = get(OfPoint::lacking, p) + arrives - leaves;
      const Real holding = fma(behind, slack, get(OfPoint::capacity, p));
      const Real inverse = 1.0 / (holding + ahead);
      change = fma(behind, change, lacking) * inverse;
      slack = holding * inverse;
      set(OfPoint::sweep_ratio, p, ahead * inverse);
      set(OfPoint::sweep_change, p, change);
      behind = ahead;
      arrives = leaves;
    }
  }

  /// The sweep back, which moves the active lanes' temperatures and adds them up in `found`.
  /// Returns by how much the largest move exceeds the tolerance.
  template <class Mask>
  ROHF_INLINE Real substitute(const Mask& active, Real& found) const {
    constexpr double tolerance = 5e-4;  // of T, and what is left is of its square
    Real change = 0.0;
    Real excess = -1.0;
    found = 0.0;
    ROHF_NO_UNROLL
    for (Index p = end_ - turn_lanes; p >= first_; p -= turn_lanes) {
      change = fma(get(OfPoint::sweep_ratio, p), change, get(OfPoint::sweep_change, p));
      const Real before = get(OfPoint::next, p);
      const Real after = select(active, before + max(min(change, before), before * -0.5), before);
      set_next(p, get(OfPoint::temperature, p), after);
      excess = max(excess, fma(before, Real(-tolerance), abs(change)));
      found = found + after;
    }
    return excess;
  }

  const HeatJob& job_;
  Team team_;
  Index unit_;
  const TurnTile& tile_;
  const HeatMaterial& material_;
  Index first_, end_;
};

}  // namespace rohf::kernels
