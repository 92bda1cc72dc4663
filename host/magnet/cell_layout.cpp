#include "host/magnet/cell_layout.hpp"

#include <algorithm>
#include <map>

#include "host/coil/contacts.hpp"
#include "host/magnet/heater_layout.hpp"

namespace rohf {
namespace {

/// The tables go from below the coldest start to just above the critical temperature.
kernels::CellRow row_of_turn(const MagnetPlan& plan, const Turn& turn, double coldest) {
  const Strand& strand = plan.strand_of(turn);
  const double critical = std::visit(
      [](const auto& law) {
        if constexpr (requires { law.critical_temperature; }) return law.critical_temperature;
        return 20.0;  // for a law that has no heat capacity either, and is refused before this
      },
      strand.critical_surface);
  const auto strands = static_cast<double>(turn.sites.size());
  const double copper = strands * std::get<CopperMatrix>(strand.matrix).area;
  double squares = 0;
  for (const std::size_t site : turn.sites) squares += std::pow(plan.coil.sites[site].current, 2);
  const double scale = plan.coil.scale_of(turn);
  const double first_root = std::sqrt(std::min(0.95 * coldest, critical / 2));
  return {
      .strand = static_cast<int>(plan.strand_of_block[turn.block]),
      .strands = strands,
      .share = plan.coil.sites[turn.sites[0]].current,
      .copper = copper,
      .per_copper = plan.can_resist(strand) ? squares * strands / copper : 0,
      .first_root = first_root,
      .nodes_per_root = (kernels::sharing_nodes - 1) / (std::sqrt(1.01 * critical) - first_root),
      .bath = coldest,
      .scale = scale,
      .path = plan.coil.for_conductor(scale)};
}

void link_turns(const Coil& coil, TurnCells::Setup& setup) {
  const auto touching = find_turn_contacts(coil);
  std::size_t links = 0;
  for (const auto& own : touching) links = std::max(links, own.size());
  for (std::size_t turn = 0; turn < touching.size(); ++turn) {
    for (const auto& [other, shape] : touching[turn]) {
      setup.others.push_back(static_cast<std::int32_t>(other));
      // Turns of two lengths exchange one flow, over the mean of those.
      const double scale = setup.rows[turn].scale;
      setup.shapes.push_back(shape * (scale + setup.rows[other].scale) / (2 * scale));
      setup.rows[turn].contact += setup.shapes.back();
    }
    setup.others.resize((turn + 1) * links);
    setup.shapes.resize((turn + 1) * links);
  }
}

/// The share of each cell that lies under a heater's bare steel.
std::vector<double> bare_shares(const Heater& heater, const CellMesh& mesh) {
  const auto until = [&](std::size_t edge) { return heater.bare_on_mesh(mesh.edges[edge]); };
  std::vector<double> shares(mesh.size());
  for (std::size_t cell = 0; cell < shares.size(); ++cell)
    shares[cell] = (until(cell + 1) - until(cell)) / mesh.length(cell);
  return shares;
}

void place_heaters(const MagnetPlan& plan, const CellMesh& mesh, TurnCells::Setup& setup) {
  const HeaterLayout layout(plan);
  setup.heaters = layout.setup();
  setup.patterns.assign(plan.coil.turns.size() * layout.strips_a_turn, -1);
  setup.stacks.resize(setup.patterns.size());
  for (std::size_t strip = 0; strip < plan.heaters.size(); ++strip) {
    setup.bare.push_back(bare_shares(plan.heaters[strip], mesh));
    for (const HeaterLayout::Stack& stack : layout.stacks[strip]) {
      if (!stack.turn) continue;
      setup.patterns[stack.slot] = static_cast<std::int32_t>(strip);
      setup.stacks[stack.slot] = static_cast<std::int32_t>(stack.index);
    }
  }
}

}  // namespace

TurnCells::Setup lay_out_cells(const MagnetPlan& plan, const CellMesh& mesh,
                               const HeatedEngine::Setup& points) {
  const Coil& coil = plan.coil;
  TurnCells::Setup setup{.slice_of_cell = mesh.slices};
  for (std::size_t cell = 0; cell < mesh.size(); ++cell) setup.lengths.push_back(mesh.length(cell));
  const double coldest = std::ranges::min(plan.temperature.waveform.values);
  for (std::size_t t = 0; t < coil.turns.size(); ++t) {
    kernels::CellRow& row = setup.rows.emplace_back(row_of_turn(plan, coil.turns[t], coldest));
    row.unit = points.first_units[t];
    row.material = points.tiles[row.unit / kernels::turn_lanes].material;
    for (std::size_t slice = 0; slice < coil.slices; ++slice) {
      double sum = 0;
      for (const std::size_t site : coil.turns[t].sites)
        sum += plan.initial_temperature(site * coil.slices + slice);
      setup.temperatures.push_back(sum / row.strands);
    }
  }
  link_turns(coil, setup);
  place_heaters(plan, mesh, setup);
  return setup;
}

}  // namespace rohf
