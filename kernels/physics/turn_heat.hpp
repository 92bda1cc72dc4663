#pragma once

/// The stages of a HeatJob for one unit, or for a tile of them side by side. `Lanes` says how their
/// numbers are reached: it has a type Real, and load, store and gather.

#include "kernels/heat_job.hpp"

namespace rohf::kernels {

template <class Lanes>
class TurnHeat {
public:
  using Real = typename Lanes::Real;

  /// `unit` is the first that the lanes take.
  ROHF_INLINE TurnHeat(const HeatJob& job, Index unit)
      : job_(job),
        unit_(unit),
        tile_(job.tile_list[unit / turn_lanes]),
        material_(job.materials[tile_.material]),
        first_(tile_.first + unit % turn_lanes),
        end_(first_ + Index{tile_.strands} * turn_lanes) {}

  ROHF_INLINE void predict() const {
    for (Index p = first_; p < end_; p += turn_lanes) {
      const Real now = get(OfPoint::temperature, p);
      const Real rise = get(OfPoint::warming, p) * job_.dt;
      set_next(p, now, now + max(min(rise, now), now * -0.25));
      Real inflow = 0.0;
      ROHF_NO_UNROLL
      for (int link = 0; link < job_.links; ++link) {
        const Index at = link * job_.points + p;
        const auto other = [&](OfPoint which) __attribute__((always_inline)) {
          return Lanes::gather(column(which), job_.others + at);
        };
        // Both ends work out the same number, so no heat is made or lost.
        const Real conductance = (get(OfPoint::in_insulation, p) + other(OfPoint::in_insulation)) *
                                 0.5 * Lanes::load(job_.shapes + at);
        const Real z = (get(OfPoint::evening_rate, p) + other(OfPoint::evening_rate)) * job_.dt;
        inflow = fma(conductance * evening_out(z), other(OfPoint::temperature) - now, inflow);
      }
      set(OfPoint::inflow, p, inflow);
    }
  }

  ROHF_INLINE void balance() const {
    sum_moments();
    sum_powers();
    Real change = 0.0;
    if (job_.heats && job_.dt > 0) change = solve();
    Real hottest = 0.0;
    Real strand = 0.0;
    for (Index p = first_; p < end_; p += turn_lanes)
      keep_highest(get(OfPoint::next, p), p, hottest, strand);
    give(OfTrial::hottest, hottest);
    give(OfTrial::hottest_strand, strand);
    give(OfTrial::change, change);
  }

  ROHF_INLINE void settle() const {
    const double* tables = job_.tables + material_.tables;
    const Real mean_current = of_section(job_.mean_currents);
    const Real cable_power = lookup(job_.cable_powers, of_unit(OfUnit::turn));
    for (Index p = first_; p < end_; p += turn_lanes) {
      Real now = get(OfPoint::temperature, p);
      if (job_.dt > 0) {
        const auto add = [&](int kind, const Real& power) __attribute__((always_inline)) {
          double* const energy = job_.energies + kind * job_.points + p;
          Lanes::store(energy, fma(power, Real(job_.dt), Lanes::load(energy)));
        };
        for_each_power(p, mean_current, add);
        add(Named<Quantity::p_interstrand>::loss, cable_power);
        const Real next = get(OfPoint::next, p);
        set(OfPoint::warming, p, (next - now) * (1 / job_.dt));
        set(OfPoint::temperature, p, now = next);
      }
      if (!job_.heats) continue;
      const Real interval = heat_interval(now);
      const Enthalpy<Real> enthalpy = normal_enthalpy(tables, now, interval);
      set(OfPoint::enthalpy, p, enthalpy.value);
      if (tile_.strands > 1)
        set(OfPoint::in_copper, p, copper_conductivity(material_, now, get(OfPoint::field, p)));
      if (job_.links == 0) continue;
      const Real conductivity = lookup(tables + 2 * heat_intervals, interval);
      set(OfPoint::in_insulation, p, conductivity);
      set(OfPoint::evening_rate, p, get(OfPoint::contact, p) * conductivity / enthalpy.capacity);
    }
  }

private:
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
  [[nodiscard]] ROHF_INLINE Real of_section(const double (&values)[2]) const {
    return select(of_unit(OfUnit::section) > 0.5, Real(values[1]), Real(values[0]));
  }
  [[nodiscard]] ROHF_INLINE Real result(Quantity which, Index p) const {
    const double* values = job_.results[static_cast<int>(which)];
    return values != nullptr ? Lanes::load(values + p) : Real(0.0);
  }
  ROHF_INLINE void give(OfTrial which, const Real& value, int offset = 0) const {
    Lanes::store(job_.of_trial + (static_cast<int>(which) + offset) * job_.units() + unit_, value);
  }
  ROHF_INLINE void keep_highest(const Real& value, Index p, Real& highest, Real& strand) const {
    const Index own = (p - first_) / turn_lanes;
    strand = select(value > highest, Real(static_cast<double>(own)), strand);
    highest = max(highest, value);
  }

  /// The Joule loss is that of the step's mean current, which is what the circuit gives up.
  template <int Kind = 0, class Take>
  ROHF_INLINE void for_each_power(Index p, const Real& mean_current, const Take& take) const {
    if constexpr (Kind < point_kinds) {
      if constexpr (loss_at<Kind> == Quantity::p_joule) {
        const Real current = mean_current * get(OfPoint::share, p);
        take(Kind, result(Quantity::resistance, p) * current * current);
      } else {
        take(Kind, result(loss_at<Kind>, p));
      }
      for_each_power<Kind + 1>(p, mean_current, take);
    }
  }

  ROHF_INLINE void sum_moments() const {
    Real common = 0.0;
    Real differential = 0.0;
    for (Index p = first_; p < end_; p += turn_lanes) {
      const Vector2<Real> moment{result(Quantity::mx, p), result(Quantity::my, p)};
      Vector2<Real> field{0.0, 0.0};
      ROHF_NO_UNROLL
      for (int term = 0; term < job_.terms; ++term) {
        const double* weights = job_.term_weights + 3 * term;
        if (weights[0] == 0 && weights[1] == 0 && weights[2] == 0) continue;
        const auto part = [&](Index at) __attribute__((always_inline)) {
          return job_.pattern_is_single
                     ? Lanes::load(static_cast<const float*>(job_.pattern) + at)
                     : Lanes::load(static_cast<const double*>(job_.pattern) + at);
        };
        const Vector2<Real> own{part(2 * term * job_.points + p),
                                part((2 * term + 1) * job_.points + p)};
        const Real linkage = fma(moment.x, own.x, moment.y * own.y);
        field = field.plus(weights[0], own);
        common = fma(linkage, Real(weights[1]), common);
        differential = fma(linkage, Real(weights[2]), differential);
      }
      set(OfPoint::field, p, root_of<double>(field.square()));
    }
    give(OfTrial::common_flux, common * of_unit(OfUnit::length));
    give(OfTrial::differential_flux, differential * of_unit(OfUnit::length));
  }

  ROHF_INLINE void sum_powers() const {
    const Real current = of_section(job_.currents);
    const Real mean_current = of_section(job_.mean_currents);
    const Real cable_power = lookup(job_.cable_powers, of_unit(OfUnit::turn));
    Real powers[point_kinds];
    ROHF_UNROLL
    for (int kind = 0; kind < point_kinds; ++kind) powers[kind] = 0.0;
    Real voltage = 0.0, resistance = 0.0, stored = 0.0, peak = 0.0, strand = 0.0;
    for (Index p = first_; p < end_; p += turn_lanes) {
      const Real share = get(OfPoint::share, p);
      const Real drop = result(Quantity::resistance, p) * share;  // an ampere of the section
      voltage = fma(result(Quantity::voltage, p) - drop * current, share, voltage);
      resistance = fma(drop, share, resistance);
      stored =
          stored + result(Quantity::stored_energy, p) + result(Quantity::magnetization_energy, p);
      keep_highest(result(Quantity::load, p), p, peak, strand);
      Real total = cable_power;
      for_each_power(
          p, mean_current, [&](int kind, const Real& power) __attribute__((always_inline)) {
            powers[kind] = powers[kind] + power;
            total = total + power;
          });
      set(OfPoint::power, p, total);
    }
    const Real length = of_unit(OfUnit::length);
    give(OfTrial::voltage, voltage * length);
    give(OfTrial::resistance, resistance * length);
    give(OfTrial::stored_energy, stored * length);
    give(OfTrial::peak_load, peak);
    give(OfTrial::peak_strand, strand);
    ROHF_UNROLL
    for (int kind = 0; kind < point_kinds; ++kind)
      give(OfTrial::first_power, powers[kind] * length, kind);
  }

  /// Finds the temperatures at which each strand's enthalpy has grown by its heat, less what flows
  /// to its neighbours at those temperatures. It is Newton's method, on a tridiagonal system, from
  /// `next`. Returns OfTrial::change.
  [[nodiscard]] ROHF_INLINE Real solve() const {
    constexpr int most_iterations = 30;
    constexpr double tolerance = 5e-4;  // of T, and what is left is of its square
    Real guessed = 0.0;
    for (Index p = first_; p < end_; p += turn_lanes) {
      const Real field = get(OfPoint::field, p);
      const Real transition = transition_temperature(material_, field);
      const Real start =
          get(OfPoint::enthalpy, p) +
          excess_enthalpy(material_, get(OfPoint::temperature, p), transition, field).value;
      set(OfPoint::transition, p, transition);
      set(OfPoint::target, p,
          fma(get(OfPoint::power, p) + get(OfPoint::inflow, p), Real(job_.dt), start));
      guessed = guessed + get(OfPoint::next, p);
    }
    auto active = guessed > 0.0;
    Real found = guessed;
    ROHF_NO_UNROLL
    for (int iteration = 0; iteration < most_iterations && any(active); ++iteration) {
      eliminate();
      Real change = 0.0;
      Real excess = -1.0;
      found = 0.0;
      for (Index p = end_ - turn_lanes; p >= first_; p -= turn_lanes) {
        change = fma(get(OfPoint::sweep_ratio, p), change, get(OfPoint::sweep_change, p));
        const Real before = get(OfPoint::next, p);
        const Real after = select(active, before + max(min(change, before), before * -0.5), before);
        set_next(p, get(OfPoint::temperature, p), after);
        excess = max(excess, fma(before, Real(-tolerance), abs(change)));
        found = found + after;
      }
      active = both(active, excess > 0.0);
    }
    return select(active, Real(1.0), abs(found - guessed) / found);
  }

  /// The forward sweep: each change is left as sweep_change plus sweep_ratio times the next one.
  ROHF_INLINE void eliminate() const {
    const double* tables = job_.tables + material_.tables;
    const Real path = of_unit(OfUnit::copper_path) * (job_.dt / 2);
    Real behind = 0.0;   // the conductance to the strand before, times dt
    Real arrives = 0.0;  // the heat from it
    Real slack = 0.0;    // 1 less its ratio, kept apart since conduction can dwarf the capacity
    Real change = 0.0;
    for (Index p = first_; p < end_; p += turn_lanes) {
      const Real own = get(OfPoint::next, p);
      Real ahead = 0.0;
      Real leaves = 0.0;
      if (p + turn_lanes < end_) {
        ahead = path * (get(OfPoint::in_copper, p) + get(OfPoint::in_copper, p + turn_lanes));
        leaves = ahead * (own - get(OfPoint::next, p + turn_lanes));
      }
      const Enthalpy<Real> normal = normal_enthalpy(tables, own, heat_interval(own));
      const Enthalpy<Real> excess =
          excess_enthalpy(material_, own, get(OfPoint::transition, p), get(OfPoint::field, p));
      const Real lacking = get(OfPoint::target, p) - normal.value - excess.value + arrives - leaves;
      const Real holding =
          fma(behind, slack, max(normal.capacity + excess.capacity, normal.capacity * 0.1));
      const Real inverse = 1.0 / (holding + ahead);
      change = fma(behind, change, lacking) * inverse;
      slack = holding * inverse;
      set(OfPoint::sweep_ratio, p, ahead * inverse);
      set(OfPoint::sweep_change, p, change);
      behind = ahead;
      arrives = leaves;
    }
  }

  const HeatJob& job_;
  Index unit_;
  const TurnTile& tile_;
  const HeatMaterial& material_;
  Index first_, end_;
};

}  // namespace rohf::kernels
