#pragma once

/// What the cells of a turn need to know of its strands at the present current: how much of that
/// its copper carries at each temperature, and how fast its fronts run.
///
/// A front of speed v is a travelling wave. With the enthalpy H, the Joule power q, the copper's
/// conductivity times its area K, and the flow of heat s = K dT/dz:
///
///     ds/dT = v dH/dT - K q/s,   and s = v (H - H_ahead) where q is 0.
///
/// Far behind the front the turn heats adiabatically, with s = K q/(v dH/dT), and integrating down
/// from there is stable. So each speed gives the enthalpy that it runs into, with no search.
///
/// The wave takes the time D/v^2 to form, with D the diffusivity. That is the time in which q
/// makes the heat H_edge - H_ahead. So a zone starts fronts once it has gained that much beyond its
/// edge's enthalpy, and until then it grows by plain conduction.

#include "kernels/cell_job.hpp"

namespace rohf::kernels {

/// A front lies where the copper carries this share of the current.
inline constexpr double normal_share = 0.5;

template <class Team>
class TableMaker {
public:
  using Real = typename Team::Real;

  ROHF_INLINE TableMaker(const TableJob& job, Index turn)
      : job_(job),
        row_(job.rows[turn]),
        material_(job.materials[row_.material]),
        strand_(job.strands[row_.strand]),
        tables_(job.turn_tables[turn]),
        turn_(turn),
        current_(abs(job.mean_currents[turn] * row_.share)) {}

  ROHF_INLINE void make() {
    const Fields fields = find_fields();
    field_ = fields.mean + self_field(strand_.model, current_);
    transition_ = transition_temperature(material_, fields.mean);
    give(OfOutlook::field, field_);
    give(OfOutlook::transition, transition_);

    const double wants_speeds = job_.says(OfRow::has_fronts, turn_) ? 2 : 1;
    const bool is_made = job_.outlook(OfOutlook::for_current, turn_) == current_ &&
                         job_.outlook(OfOutlook::for_field, turn_) == fields.signature() &&
                         job_.outlook(OfOutlook::for_fronts, turn_) >= wants_speeds;
    if (is_made || !job_.says(OfRow::has_cold, turn_)) return;
    find_shares(fields);
    Team::wait();
    give(OfOutlook::for_current, current_);
    give(OfOutlook::for_field, fields.signature());
    give(OfOutlook::for_fronts, wants_speeds);
    find_releasable();

    const double bath = enthalpy(row_.bath).value;
    const double onset = max(crossing(tables_.headroom, 1, -1), row_.bath);
    give(OfOutlook::onset, onset);
    give(OfOutlook::heat_to_quench, row_.strands * (enthalpy(onset).value - bath));
    const double edge = max(crossing(tables_.shares, normal_share, 1), row_.bath);
    give(OfOutlook::starting_enthalpy, 2 * enthalpy(edge).value - bath);
    find_calm();
    if (wants_speeds > 1) find_speeds(edge);
  }

private:
  /// Of a turn's strands, T. That in the highest field starts to share first, so it stands apart.
  struct Fields {
    double highest, mean;
    double of_rest, spread;  ///< the others' mean and standard deviation

    [[nodiscard]] ROHF_INLINE double signature() const { return highest + mean + spread; }
  };

  ROHF_INLINE void give(OfOutlook which, double value) const {
    if (Team::leads()) job_.outlook(which, turn_) = value;
  }
  template <class Number>
  [[nodiscard]] ROHF_INLINE Number temperature(const Number& node) const {
    const Number root = node * (1 / row_.nodes_per_root) + row_.first_root;
    return root * root;
  }
  /// Of one strand.
  template <class Number>
  [[nodiscard]] ROHF_INLINE Enthalpy<Number> enthalpy(const Number& temperature) const {
    return whole_enthalpy<Number>(material_, job_.tables + material_.tables, temperature,
                                  transition_, field_);
  }

  [[nodiscard]] ROHF_INLINE Fields find_fields() const {
    double highest = 0, sum = 0, squares = 0;
    const int strands = job_.tile_list[row_.unit / turn_lanes].strands;
    ROHF_NO_UNROLL
    for (int k = 0; k < strands; ++k) {
      const Index point = job_.point_of(row_.unit) + k * turn_lanes;
      const double end = job_.end_fields[point];
      const double field = job_.dt > 0 ? (job_.start_fields[point] + end) / 2 : end;
      highest = max(highest, field);
      sum += field;
      squares += field * field;
    }
    const double others = max(row_.strands - 1, 1.0);
    const double of_rest = (sum - highest) / others;
    const double variance = (squares - highest * highest) / others - of_rest * of_rest;
    return {highest, sum / row_.strands, of_rest, root_of<double>(max(variance, 0.0))};
  }

  /// Three fields with the others' mean and spread stand for those. For now `releasable` gets the
  /// scale of the chain's friction.
  ROHF_INLINE void find_shares(const Fields& fields) const {
    constexpr double root_of_three_halves = 1.224744871391589;
    const Model<double>& model = strand_.model;
    ROHF_NO_UNROLL
    for (int node = Team::first(); node < sharing_nodes; node += Team::width) {
      const Real at = temperature(Team::count_from(node));
      const Thermal<Real> thermal = thermal_part(model.surface, at);
      Real share = 0.0, scale = 0.0;
      ROHF_NO_UNROLL
      for (int group = 0; group < (row_.strands > 1 ? 4 : 1); ++group) {
        const double offset = (group - 2) * root_of_three_halves * fields.spread;
        const Real field = group == 0 ? fields.highest : max(fields.of_rest + offset, 0.0);
        const double weight = (group == 0 ? 1 : (row_.strands - 1) / 3) / row_.strands;
        const Loading<Real> loaded = loading(model, thermal, Real(current_), field);
        if (group == 0) Team::store(tables_.headroom + node, 1.0 / loaded.load);
        scale = fma(loaded.scale, Real(weight), scale);
        const Conditions<Real> conditions{current_, field, at};
        share = fma(shared_resistance(model, conditions, loaded.load),
                    weight / matrix_resistance(model, conditions), share);
      }
      Team::store(tables_.shares + node, share);
      Team::store(tables_.releasable + node, scale);
    }
  }

  /// A cell of the chain holds a current back by its friction, and turns the energy of that into
  /// heat as the friction goes.
  ROHF_INLINE void find_releasable() const {
    const Chain<double>& chain = strand_.model.chain;
    const double in_use = strand_.creep * tables_.releasable[0];
    Team::wait();
    ROHF_NO_UNROLL
    for (int node = Team::first(); node < sharing_nodes; node += Team::width) {
      const Real scale = min(Team::load(tables_.releasable + node), Real(in_use));
      Real energy = 0.0;
      ROHF_NO_UNROLL
      for (int k = 0; k < chain.cells; ++k) {
        const Real held_back = min(scale * chain.coercivity[k], Real(current_));
        energy = fma(held_back * held_back, Real(chain.inductance[k] * row_.strands / 2), energy);
      }
      Team::store(tables_.releasable + node, energy);
    }
  }

  /// How many of a table's values lie before a level, which they pass in a direction (1 or -1).
  [[nodiscard]] ROHF_INLINE static int nodes_before(const double* table, double level,
                                                    double direction) {
    Real count = 0.0;
    ROHF_NO_UNROLL
    for (int node = Team::first(); node < sharing_nodes; node += Team::width)
      count = select((Team::load(table + node) - level) * direction > 0.0, count, count + 1.0);
    return static_cast<int>(max(min(Team::sum(count), sharing_nodes - 1.0), 1.0));
  }
  /// The temperature at which they do.
  [[nodiscard]] ROHF_INLINE double crossing(const double* table, double level,
                                            double direction) const {
    const int below = nodes_before(table, level, direction) - 1;
    const double fraction = (level - table[below]) * direction /
                            max((table[below + 1] - table[below]) * direction, 1e-12);
    return temperature(below + max(min(fraction, 1.0), 0.0));
  }

  /// Most of what is cold is so cold that its tables and its copper are as at the first node.
  ROHF_INLINE void find_calm() const {
    Team::wait();
    const int unshared = nodes_before(tables_.shares, 1e-7, 1);
    const int held = nodes_before(tables_.releasable, tables_.releasable[0] * (1 - 1e-12), -1);
    if (!Team::leads()) return;
    const double flat = phonon_onset(material_.residual_resistivity);
    tables_.calm = min(temperature((unshared < held ? unshared : held) - 1.0), flat);
    tables_.calm_resistivity =
        copper_resistivity(material_.residual_resistivity, row_.bath, field_);
  }

  /// K q, in which the resistivity drops out by Wiedemann and Franz, over the temperature.
  [[nodiscard]] ROHF_INLINE double drive_a_kelvin() const {
    const double current = job_.mean_currents[turn_];
    return lorenz_number * row_.copper * row_.per_copper * current * current;
  }

  ROHF_INLINE void lay_out_wave() const {
    constexpr double log2_of_spacing = 0.143;  // above the table
    ROHF_NO_UNROLL
    for (int node = Team::first(); node < wave_nodes; node += Team::width) {
      const Real place = Team::count_from(node);
      const Real beyond = max(place - (sharing_nodes - 1.0), Real(0.0));
      const Real at = temperature(place - beyond) * exp2(beyond * log2_of_spacing);
      const Real share = select(beyond > 0.0, Real(1.0), Team::load(tables_.shares + node));
      Team::store(tables_.temperatures + node, at);
      Team::store(tables_.enthalpies + node, enthalpy(at).value * row_.strands);
      Team::store(tables_.drives + node, at * share * drive_a_kelvin());
    }
    Team::wait();
  }

  /// The enthalpy that a front of this speed runs into. `onset` is a node with no Joule loss.
  [[nodiscard]] ROHF_INLINE Real enthalpy_ahead(int onset, const Real& speed) const {
    const double *at = tables_.temperatures, *heat = tables_.enthalpies, *drive = tables_.drives;
    constexpr int last = wave_nodes - 1;
    Real flow = drive[last] / (speed * (enthalpy(at[last]).capacity * row_.strands));
    Real reached = heat[last];
    ROHF_NO_UNROLL
    for (int node = last - 1; node >= onset; --node) {
      // d(s^2/2) = v s dH - K q dT by the trapezoidal rule, or backward Euler where that would
      // ring.
      const Real absorbed = speed * (heat[node + 1] - heat[node]);
      const Real at_start = min(flow, absorbed * 0.5);
      const Real at_end = absorbed - at_start;
      const Real known = fma(flow, flow - at_start * 2.0,
                             Real((drive[node] + drive[node + 1]) * (at[node + 1] - at[node])));
      const auto goes_on = flow > 0.0;
      reached = select(goes_on, Real(heat[node]), reached);
      flow = select(goes_on, root_of<double>(fma(at_end, at_end, max(known, Real(0.0)))) - at_end,
                    flow);
    }
    return reached - max(flow, Real(0.0)) / speed;
  }

  /// Between trial speeds, the logarithm of the speed is linear in that of the margin. `edge` is
  /// the temperature at the front.
  ROHF_INLINE void find_speeds(double edge) const {
    constexpr double standing = 1e-9;                             // m/s
    constexpr double log2_of_most = 4.3, log2_of_spacing = 0.47;  // of the trial speeds
    lay_out_wave();
    const int onset = nodes_before(tables_.shares, 1e-4, 1) - 1;
    const Enthalpy<double> at_edge = enthalpy(edge);
    const double edge_heat = at_edge.value * row_.strands;
    const auto margin = [&](const Real& heat) __attribute__((always_inline)) {
      return log2(max(edge_heat - heat, Real(1e-3 * edge_heat)));
    };
    // With constant properties, the speed goes with the inverse root of the margin.
    const double rough =
        max(root_of<double>(edge * normal_share * drive_a_kelvin() /
                            (at_edge.capacity * row_.strands *
                             max(edge_heat - tables_.enthalpies[0], 1e-3 * edge_heat))),
            standing);
    const auto speed = [&](const Real& trial) __attribute__((always_inline)) {
      return exp2(log2_of_most - trial * log2_of_spacing) * rough;
    };
    ROHF_NO_UNROLL
    for (int trial = Team::first(); trial < trial_speeds; trial += Team::width) {
      Team::store(tables_.margins + trial,
                  margin(enthalpy_ahead(onset, speed(Team::count_from(trial)))));
    }
    Team::wait();
    ROHF_NO_UNROLL
    for (int node = Team::first(); node < sharing_nodes; node += Team::width) {
      const Real own = margin(Team::load(tables_.enthalpies + node));
      Real trial = 0.0;
      ROHF_NO_UNROLL
      for (int i = 1; i < trial_speeds; ++i) {
        const double per_step = 1 / max(tables_.margins[i] - tables_.margins[i - 1], 1e-9);
        trial = trial + max(min((own - tables_.margins[i - 1]) * per_step, Real(1.0)), Real(0.0));
      }
      Team::store(tables_.speeds + node, speed(trial) * (1 / row_.path));
    }
    if (!Team::leads()) return;
    // Ahead of the front the heat falls off over D/v, and three of those hold 95 % of it.
    const double capacity = max(edge_heat - tables_.enthalpies[0], 1e-3 * edge_heat) /
                            max(edge - tables_.temperatures[0], 1e-3 * edge);
    const double diffusivity =
        copper_conductivity(material_, edge, field_) * row_.copper / capacity;
    tables_.thickness = 3 * diffusivity / (tables_.speeds[0] * row_.path * row_.path);
  }

  const TableJob& job_;
  const CellRow& row_;
  const HeatMaterial& material_;
  const CellStrand& strand_;
  TurnTables& tables_;
  Index turn_;
  double current_;  ///< A, of a strand
  double field_ = 0, transition_ = 0;
};

template <class Team>
ROHF_INLINE void work_on(const TableJob& job, Index turn) {
  TableMaker<Team>(job, turn).make();
}

}  // namespace rohf::kernels
