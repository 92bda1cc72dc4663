#include "host/coil/cos_theta.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <numeric>

#include "host/base/range.hpp"
#include "host/coil/turns.hpp"

namespace rohf {
namespace {

/// The least distance between two strands of a cable.
double strand_pitch(const Cable& cable) {
  const std::size_t columns = (cable.strands + 1) / 2;
  return std::min(cable.thin_edge / 2, cable.width / static_cast<double>(columns));
}

/// The first sector's turns, from the midplane of its outer layer to the end of its inner one.
std::vector<std::size_t> order_in_sector(const Coil& coil, std::size_t turns) {
  std::vector<std::size_t> order(turns);
  std::iota(order.begin(), order.end(), 0);
  const auto radius = [&](std::size_t t) { return std::abs(coil.turns[t].middle()); };
  std::ranges::sort(order, std::greater(), radius);
  double direction = 1;
  for (auto first = order.begin(); first != order.end(); direction = -direction) {
    const double inner = radius(*first) - coil.cable_of(coil.turns[*first])->width / 2;
    const auto end =
        std::find_if(first, order.end(), [&](std::size_t t) { return radius(t) < inner; });
    std::ranges::sort(first, end, {},
                      [&](std::size_t t) { return direction * std::arg(coil.turns[t].middle()); });
    first = end;
  }
  return order;
}

std::vector<std::size_t> usual_order(const Coil& coil, std::size_t poles) {
  const std::size_t turns = coil.turns.size() / (2 * poles);
  std::vector<std::size_t> in_sector = order_in_sector(coil, turns);
  std::vector<std::size_t> order;
  for (std::size_t pole = 0; pole < poles; ++pole, std::ranges::reverse(in_sector)) {
    // A turn goes out on the side of its pole that carries the current along +z.
    const std::size_t out = 2 * pole + 1 - pole % 2, back = 2 * pole + pole % 2;
    for (const std::size_t turn : in_sector)
      order.insert(order.end(), {out * turns + turn, back * turns + turn});
  }
  return order;
}

}  // namespace

void wind_block(const BlockPlan& plan, int order, double length, Coil& sector) {
  const Cable& cable = sector.cables[plan.cable];
  Site site{.block = static_cast<std::uint32_t>(sector.blocks.size()), .length = length};
  sector.blocks.push_back({"", 0, plan.cable});
  Place corner = std::polar(plan.radius, plan.phi);
  Place along = std::polar(1.0, plan.alpha);
  const Place keystone = std::polar(1.0, std::atan2(cable.thick_edge - cable.thin_edge,
                                                    cable.width + 2 * cable.radial_insulation));
  for (std::size_t turn = 0; turn < plan.turns; ++turn) {
    site.conductor = sector.sites.empty() ? 1 : sector.sites.back().conductor + 1;
    lay_strands(cable, corner, along, site, sector.sites);
    corner += along * Place(0, cable.thin_edge + 2 * cable.azimuthal_insulation);
    along *= keystone;
    const double height = (corner / along).imag();
    const bool is_last = turn + 1 == plan.turns;
    if (std::arg(corner) > std::numbers::pi / (2 * order) || std::arg(corner) < 0 ||
        (std::abs(height) >= plan.radius && !is_last)) {
      throw InputError(fmt::format(
          "it does not fit: its turn {} passes the pole or leaves the mandrel", turn + 1));
    }
    if (!is_last) {
      corner = along * Place(std::sqrt(plan.radius * plan.radius - height * height), height);
    }
  }
}

std::optional<std::pair<std::size_t, std::size_t>> find_overlap(const Coil& sector) {
  std::vector<Place> places;
  places.reserve(sector.sites.size());
  for (const Site& site : sector.sites) places.emplace_back(site.x, site.y);
  double pitch = HUGE_VAL;
  for (const Block& block : sector.blocks) {
    pitch = std::min(pitch, strand_pitch(sector.cables[*block.cable]));
  }
  std::optional<std::pair<std::size_t, std::size_t>> found;
  for_each_near_pair(places, 0.6 * pitch, [&](std::size_t a, std::size_t b) {
    if (!found && sector.sites[a].block != sector.sites[b].block) {
      found = {sector.sites[a].block, sector.sites[b].block};
    }
  });
  return found;
}

Coil complete_coil(const Coil& sector, int order) {
  Coil coil{.cables = sector.cables};
  const std::int64_t conductors = sector.sites.back().conductor;
  for (int copy = 0; copy < 4 * order; ++copy) {
    const int midplane = (copy + 1) / 2;
    const Place turn = std::polar(1.0, midplane * std::numbers::pi / order);
    for (Site site : sector.sites) {
      const Place place = turn * Place(site.x, copy % 2 == 0 ? site.y : -site.y);
      site.x = place.real();
      site.y = place.imag();
      site.current *= midplane % 2 == 0 ? -1 : 1;  // a dipole's field then points up
      site.block += static_cast<std::uint32_t>(coil.blocks.size());
      site.conductor += copy * conductors;
      site.strand = std::ssize(coil.sites) + 1;
      coil.sites.push_back(site);
    }
    for (const Block& block : sector.blocks) {
      coil.blocks.push_back({std::to_string(coil.blocks.size() + 1), 0, block.cable});
    }
  }
  find_turns(coil);
  orient_wires(coil);
  coil.usual_order = usual_order(coil, 2 * static_cast<std::size_t>(order));
  return coil;
}

}  // namespace rohf
