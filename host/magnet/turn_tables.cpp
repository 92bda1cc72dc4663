#include "host/magnet/turn_tables.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "host/base/parallel.hpp"
#include "host/magnet/front_speed.hpp"

namespace rohf {

using kernels::OfRow;
using kernels::OfStretch;
using kernels::sharing_nodes;

TurnTables::TurnTables(const MagnetPlan& plan, const Sections& sections,
                       const Inductance& inductance, const HeatedEngine::Setup& setup,
                       const Options& options)
    : plan_(plan),
      sections_(sections),
      inductance_(inductance),
      rows_(setup.cells->rows),
      materials_(setup.materials),
      tables_(setup.tables),
      joints_(rows_.size()),
      engine_(make_engine(options)),
      outlook_{Columns<OfRow>(rows_.size()), std::vector<double>(rows_.size() * sharing_nodes),
               std::vector<double>(rows_.size() * sharing_nodes)},
      onsets_(rows_.size()) {
  // A conductor hands its current on at the end that this flows to.
  const std::vector<std::size_t>& order = plan.winding_order;
  const auto flows_to = [&](std::size_t turn) {
    return plan.coil.sites[plan.coil.turns[turn].sites[0]].current > 0 ? 1 : 0;
  };
  for (std::size_t i = 1; i < order.size(); ++i) {
    const int end = flows_to(order[i - 1]);
    if (flows_to(order[i]) == end) continue;  // a lead lies between them
    joints_[order[i - 1]][end] = order[i];
    joints_[order[i]][end] = order[i - 1];
  }
}

/// The strand in the highest field is a group of its own, since it starts to share first.
Engine TurnTables::make_engine(const Options& options) {
  std::vector<Region> regions;
  for (std::size_t t = 0; t < rows_.size(); ++t) {
    const Turn& turn = plan_.coil.turns[t];
    const std::size_t others = turn.sites.size() - 1;
    const std::size_t strand = plan_.strand_of_block[turn.block];
    if (regions.empty() || regions.back().strand != strand) regions.push_back({strand, 0});
    std::vector<Group>& groups = groups_.emplace_back();
    for (std::size_t third = 0, first = 0; third <= 3; ++third) {
      const std::size_t end = 1 + others * third / 3;
      if (end == first) continue;
      groups.push_back({std::exchange(first, end), end, temperatures_.size()});
      for (int node = 0; node < sharing_nodes; ++node)
        temperatures_.push_back(std::pow(rows_[t].first_root + node / rows_[t].nodes_per_root, 2));
      regions.back().points += sharing_nodes;
    }
  }
  for (std::vector<double>* column : {&currents_, &fields_, &resistances_, &loads_})
    column->resize(temperatures_.size());
  std::vector<Strand> strands = plan_.strands;
  for (Strand& strand : strands) {
    strand.cells = {{}};
    strand.joule_loss = true;
  }
  return {strands,
          regions,
          {.backend = Backend::cpu,
           .threads = options.threads,
           .instruction_set = options.instruction_set,
           .energies = false}};
}

void TurnTables::find_fields(std::span<const double> currents) {
  const std::vector<double> weights = inductance_.field_weights(currents);
  std::vector<double> sizes;
  for (std::size_t t = 0; t < rows_.size(); ++t) {
    const Turn& turn = plan_.coil.turns[t];
    sizes.clear();
    for (const std::size_t site : turn.sites)
      sizes.push_back(magnitude(field_in(inductance_.terms(), weights, site)));
    std::ranges::sort(sizes, std::greater());
    const auto mean = [&](std::size_t first, std::size_t end) {
      return std::accumulate(&sizes[first], sizes.data() + end, 0.0) /
             static_cast<double>(end - first);
    };
    const double current = currents[sections_.of_turn[t]] * plan_.coil.sites[turn.sites[0]].current;
    for (const Group& group : groups_[t]) {
      std::fill_n(&fields_[group.first_point], sharing_nodes, mean(group.first, group.end));
      std::fill_n(&currents_[group.first_point], sharing_nodes, current);
    }
    const auto& model = engine_.parts().exact_models[plan_.strand_of_block[turn.block]].model;
    const double field = mean(0, sizes.size());
    outlook_.of_rows(OfRow::field, t) = field + kernels::self_field(model, current);
    outlook_.of_rows(OfRow::transition, t) =
        transition_temperature(materials_[rows_[t].material], field);
  }
}

void TurnTables::find_shares() {
  engine_.trial(1, {currents_, fields_, temperatures_},
                {.resistance = resistances_, .load = loads_});
  for (std::size_t t = 0; t < rows_.size(); ++t) {
    const std::span shares(&outlook_.shares[t * sharing_nodes], sharing_nodes);
    std::ranges::fill(shares, 0);
    for (const Group& group : groups_[t]) {
      const double* own = &resistances_[group.first_point];
      const double weight =
          static_cast<double>(group.end - group.first) / rows_[t].strands / own[sharing_nodes - 1];
      for (int node = 0; node < sharing_nodes; ++node) shares[node] += weight * own[node];
    }
    // Ic falls about linearly between two nodes.
    const std::size_t first = groups_[t][0].first_point;
    std::size_t above = first + 1;
    while (above + 1 < first + sharing_nodes && loads_[above] <= 1) ++above;
    const double fraction =
        (1 / loads_[above - 1] - 1) / std::max(1 / loads_[above - 1] - 1 / loads_[above], 1e-12);
    onsets_[t] =
        std::lerp(temperatures_[above - 1], temperatures_[above], std::clamp(fraction, 0.0, 1.0));
  }
}

double TurnTables::heat_to_quench(std::size_t turn) const {
  const kernels::HeatMaterial& material = materials_[rows_[turn].material];
  const auto enthalpy = [&](double temperature) {
    return kernels::whole_enthalpy(material, &tables_[material.tables], temperature,
                                   outlook_.of_rows(OfRow::transition, turn),
                                   outlook_.of_rows(OfRow::field, turn))
        .value;
  };
  const double bath = std::ranges::min(plan_.temperature.waveform.values);
  return rows_[turn].strands * (enthalpy(std::max(onsets_[turn], bath)) - enthalpy(bath));
}

const TurnCells::Outlook& TurnTables::outlook(std::span<const double> currents,
                                              const Columns<OfStretch>& state) {
  Columns<OfRow>& of_rows = outlook_.of_rows;
  std::vector<std::size_t> moving;
  bool any_cold = false;
  for (std::size_t t = 0; t < rows_.size(); ++t) {
    const auto& [at_start, at_end] = joints_[t];
    of_rows(OfRow::entering_start, t) = at_start ? state(OfStretch::normal_at_start, *at_start) : 0;
    of_rows(OfRow::entering_end, t) = at_end ? state(OfStretch::normal_at_end, *at_end) : 0;
    const double cold = state(OfStretch::cold_length, t);
    const bool has_zone = cold < (1 - 1e-9) * plan_.coil.sites[0].length ||
                          of_rows(OfRow::entering_start, t) + of_rows(OfRow::entering_end, t) > 0;
    of_rows(OfRow::has_fronts, t) = cold > 0 && has_zone ? 1 : 0;
    if (cold > 0 && has_zone) moving.push_back(t);
    any_cold = any_cold || cold > 0;
  }
  if (!std::ranges::equal(currents, tabulated_at_)) {
    find_fields(currents);
    if (any_cold) find_shares();
    tabulated_at_.assign(currents.begin(), any_cold ? currents.end() : currents.begin());
  }
  for_each_in_parallel(moving.size(), moving.size() > 8 ? engine_.options().threads : 1,
                       [&](std::size_t i) {
                         const std::size_t t = moving[i];
                         const kernels::HeatMaterial& material = materials_[rows_[t].material];
                         const std::span speeds(&outlook_.speeds[t * sharing_nodes], sharing_nodes);
                         find_front_speeds({rows_[t],
                                            material,
                                            &tables_[material.tables],
                                            currents[sections_.of_turn[t]],
                                            of_rows(OfRow::field, t),
                                            of_rows(OfRow::transition, t),
                                            {&outlook_.shares[t * sharing_nodes], sharing_nodes}},
                                           speeds);
                         // A metre of the coil is more than a metre of the conductor.
                         for (double& speed : speeds) speed /= plan_.coil.for_conductor(1);
                       });
  return outlook_;
}

}  // namespace rohf
