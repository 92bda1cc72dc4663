#include "host/magnet/turn_layout.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "host/coil/contacts.hpp"
#include "host/coil/heat_capacity.hpp"
#include "host/engine/datasheet.hpp"
#include "host/magnet/cell_layout.hpp"

namespace rohf {
namespace {

constexpr std::size_t lanes = kernels::turn_lanes;

/// A cell with friction and no time of its own would follow a rise in temperature by a jump, which
/// no step is short enough to resolve. Copper allows no such thing, so it gets a time that is far
/// under any which the models are meant for.
std::vector<Strand> without_jumps(std::vector<Strand> strands) {
  constexpr double least_time = 1e-6;  // s
  for (Strand& strand : strands) {
    for (Cell& cell : strand.cells) {
      if (cell.coercivity > 0) cell.time_constant = std::max(cell.time_constant, least_time);
    }
    auto* const chain = std::get_if<MagnetizationChain>(&strand.magnetization);
    if (chain == nullptr) continue;
    for (MagnetizationCell& cell : chain->cells) {
      if (cell.coercivity > 0 || (cell.saturation > 0 && std::isfinite(cell.saturation)))
        cell.eddy_time = std::max(cell.eddy_time, least_time);
    }
  }
  return strands;
}

}  // namespace

TurnLayout::TurnLayout(const MagnetPlan& plan, const Ranks& ranks)
    : plan_(plan), places_(plan.coil.turns.size()), across_(plan.coil.sites.size()) {
  const Coil& coil = plan.coil;
  const std::size_t sharers = plan.cell_length > 0 || plan.acts_back() ? 1 : ranks.size();
  const auto first_of = [&](std::size_t rank) {
    return std::min(coil.slices, (coil.slices * rank + sharers - 1) / sharers);
  };
  first_slice_ = first_of(ranks.rank());
  slices_ = first_of(ranks.rank() + 1) - first_slice_;

  std::map<std::tuple<std::size_t, std::optional<std::size_t>, std::size_t>,
           std::vector<std::size_t>>
      alike;
  for (std::size_t t = 0; t < coil.turns.size(); ++t) {
    const Turn& turn = coil.turns[t];
    alike[{plan.strand_of_block[turn.block], coil.blocks[turn.block].cable, turn.sites.size()}]
        .push_back(t);
    for (std::size_t k = 0; k < turn.sites.size(); ++k) across_[turn.sites[k]] = k;
  }
  std::size_t units = 0;
  for (const auto& [key, turns] : alike) {
    for (std::size_t i = 0; i < turns.size(); ++i)
      places_[turns[i]] = {kinds_.size(), units + i * slices_};
    const Kind& kind = kinds_.emplace_back(
        Kind{turns, units, points_, (turns.size() * slices_ + lanes - 1) / lanes});
    units += kind.tiles * lanes;
    points_ += kind.tiles * lanes * std::get<2>(key);
  }
  if (points_ > INT32_MAX)
    throw InputError(
        "a rank of a discharge takes at most 2e9 points: use more ranks, or fewer slices");
}

std::size_t TurnLayout::local_point(std::size_t site, std::size_t slice) const {
  const std::size_t turn = plan_.coil.sites[site].turn;
  const Kind& kind = kinds_[places_[turn].kind];
  const std::size_t unit = places_[turn].unit + slice - first_slice_ - kind.first_unit;
  return kind.first_point +
         (unit / lanes * plan_.coil.turns[turn].sites.size() + across_[site]) * lanes +
         unit % lanes;
}

std::int64_t TurnLayout::local_index(std::size_t point) const {
  const std::size_t slice = point % plan_.coil.slices;
  if (slice < first_slice_ || slice >= first_slice_ + slices_) return -1;
  return static_cast<std::int64_t>(local_point(point / plan_.coil.slices, slice));
}

HeatedEngine::Setup TurnLayout::setup(const Sections& sections, const Inductance& inductance,
                                      const CellMesh* mesh) const {
  const Coil& coil = plan_.coil;
  HeatedEngine::Setup setup{.strands = without_jumps(plan_.strands),
                            .heats = plan_.heats,
                            .has_bath = plan_.has_bath(),
                            .links_flux = !plan_.imposed_currents,
                            .sections = sections.size(),
                            .slices = coil.slices,
                            .own_slices = slices_};
  for (const Kind& kind : kinds_) {
    const Turn& turn = coil.turns[kind.turns[0]];
    const Strand& strand = plan_.strand_of(turn);
    const std::size_t strands = turn.sites.size();
    const bool is_magnetized = plan_.losses.magnetization && strand.has_magnetization();
    for (std::size_t tile = 0; tile < kind.tiles; ++tile) {
      setup.tiles.push_back({static_cast<Index>(kind.first_point + tile * strands * lanes),
                             static_cast<int>(strands), static_cast<int>(setup.materials.size()),
                             is_magnetized ? area_of(strand) / kernels::mu0 : 0});
    }
    setup.regions.push_back({plan_.strand_of_block[turn.block], kind.tiles * strands * lanes});
    setup.materials.push_back(
        plan_.heats ? tabulate_heat(strand, coil.cable_of(turn), strands, setup.tables)
                    : kernels::HeatMaterial());
  }
  fill_units(setup);
  fill_points(sections, inductance, setup);
  if (mesh != nullptr) {
    setup.cells = lay_out_cells(plan_, *mesh, setup);
  } else if (plan_.heats) {
    link_points(setup);
  }
  return setup;
}

void TurnLayout::fill_units(HeatedEngine::Setup& setup) const {
  using kernels::OfUnit;
  const Coil& coil = plan_.coil;
  setup.turn_of_unit.resize(setup.tiles.size() * lanes);
  setup.of_units = Columns<OfUnit>(setup.turn_of_unit.size());
  for (std::size_t t = 0; t < coil.turns.size(); ++t) {
    const Turn& turn = coil.turns[t];
    const double length = coil.length_of(turn) / static_cast<double>(coil.slices);
    const double path =
        plan_.heats
            ? copper_path(coil, turn, std::get<CopperMatrix>(plan_.strand_of(turn).matrix).area)
            : 0;
    setup.first_units.push_back(static_cast<std::int32_t>(places_[t].unit));
    for (std::size_t own = 0; own < slices_; ++own) {
      const std::size_t unit = places_[t].unit + own;
      setup.turn_of_unit[unit] = static_cast<std::int32_t>(t);
      setup.of_units(OfUnit::length, unit) = length;
      setup.of_units(OfUnit::copper_path, unit) = path;
      setup.of_units(OfUnit::slice, unit) = static_cast<double>(first_slice_ + own);
    }
  }
}

void TurnLayout::fill_points(const Sections& sections, const Inductance& inductance,
                             HeatedEngine::Setup& setup) const {
  const Coil& coil = plan_.coil;
  const std::vector<FieldTerm>& terms = inductance.terms();
  setup.section_of_point.resize(points_);
  setup.shares.resize(points_);
  setup.contacts.resize(points_);
  setup.temperatures.assign(points_, plan_.initial_temperature(0));  // for those that fill a tile
  const std::size_t spare = plan_.acts_back() ? 2 : 0;               // for the pieces' term
  setup.field.resize((spare + 2 * terms.size()) * points_);
  for_each_point([&](std::size_t site, std::size_t slice, std::size_t point) {
    setup.section_of_point[point] =
        static_cast<std::int32_t>(sections.of_turn[coil.sites[site].turn]);
    setup.shares[point] = coil.sites[site].current;
    setup.temperatures[point] = plan_.initial_temperature(site * coil.slices + slice);
    for (std::size_t layer = 0; layer < 2 * terms.size(); ++layer)
      setup.field[(spare + layer) * points_ + point] = terms[layer / 2][site][layer % 2];
  });
}

void TurnLayout::link_points(HeatedEngine::Setup& setup) const {
  const std::vector<std::vector<Contact>> contacts = find_contacts(plan_.coil);
  const std::size_t links =
      std::ranges::max_element(contacts, {}, &std::vector<Contact>::size)->size();
  setup.shapes.resize(links * points_);
  for (std::size_t i = 0; i < links * points_; ++i)
    setup.others.push_back(static_cast<std::int32_t>(i % points_));
  for_each_point([&](std::size_t site, std::size_t slice, std::size_t point) {
    for (std::size_t link = 0; link < contacts[site].size(); ++link) {
      const auto [other, shape] = contacts[site][link];
      setup.others[link * points_ + point] = static_cast<std::int32_t>(local_point(other, slice));
      setup.shapes[link * points_ + point] = shape;
      setup.contacts[point] += shape;
    }
  });
}

}  // namespace rohf
