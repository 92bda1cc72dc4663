#include "host/coil/turns.hpp"

#include <algorithm>
#include <map>

namespace rohf {
namespace {

Place place_of(const Site& site) { return {site.x, site.y}; }

Place centroid_of(const Coil& coil) {
  Place sum;
  for (const Site& site : coil.sites) sum += place_of(site);
  return sum / static_cast<double>(coil.sites.size());
}

/// The sum of the squared offsets of a turn's strands, over that of their sizes. Squared, those to
/// either side of the middle point the same way, so this is near 1 in size for a flat turn.
Place flatness_of(const Coil& coil, const Turn& turn) {
  Place squares;
  double sizes = 0;
  for (const std::size_t site : turn.sites) {
    const Place offset = place_of(coil.sites[site]) - turn.middle();
    squares += offset * offset;
    sizes += std::norm(offset);
  }
  return sizes > 0 ? squares / sizes : 0;
}

/// Gives a turn its axis, and sorts its strands along that.
void lay_along(const Coil& coil, Place axis, Place centroid, Turn& turn) {
  turn.along_x = axis.real();
  turn.along_y = axis.imag();
  const auto local = [&](std::size_t site) {
    return (place_of(coil.sites[site]) - turn.middle()) * std::conj(axis);
  };
  // Two strands that lie side by side are level to within a map's rounding. A slight tilt, towards
  // the coil's middle, keeps that rounding from choosing their order.
  const Place outward = (turn.middle() - centroid) * std::conj(axis);
  const double tilt = std::copysign(1e-3, outward.real() * outward.imag());
  std::ranges::stable_sort(turn.sites, {}, [&](std::size_t site) {
    return local(site).real() + tilt * local(site).imag();
  });
  double squares = 0;
  for (const std::size_t site : turn.sites) squares += std::pow(local(site).real(), 2);
  turn.spread = std::sqrt(12 * squares / static_cast<double>(turn.sites.size()));
}

/// The directions in which a wire's rows may run: towards each of its nearest neighbours, as the
/// mean over those that lie nearly in line with that one or square to it.
std::vector<Place> row_directions(std::span<const Place> offsets) {
  if (offsets.empty()) return {};
  const double nearest = std::abs(std::ranges::min(offsets, {}, [](Place z) { return abs(z); }));
  const auto nearness = [&](Place offset) {  // falls to 0 at a tenth beyond the nearest
    return std::max(0.0, 11 - 10 * std::abs(offset) / nearest);
  };
  std::vector<Place> directions;
  for (const Place guide : offsets) {
    if (nearness(guide) < 0.5) continue;
    Place sum;
    for (const Place offset : offsets) {
      const Place turned = std::polar(1.0, 4 * std::arg(offset / guide));
      if (turned.real() > 0.25) sum += nearness(offset) * turned;
    }
    directions.push_back(std::polar(1.0, std::arg(guide) + std::arg(sum) / 4));
  }
  return directions;
}

/// How badly a wire with this axis fits between its neighbours, were they to lie as it does: by
/// what it overlaps them, which no real coil does, and by the gap to the closest. In m.
double misfit_of(const Cable& cable, Place axis, std::span<const Place> offsets) {
  double overlaps = 0;
  double least_gap = HUGE_VAL;
  for (const Place offset : offsets) {
    const Place local = offset * std::conj(axis);
    const double gap = std::max(std::abs(local.real()) - cable.outer_width(),
                                std::abs(local.imag()) - cable.outer_thickness());
    overlaps += std::max(-gap, 0.0);
    least_gap = std::min(least_gap, std::max(gap, 0.0));
  }
  return 4 * overlaps + least_gap;
}

/// Where several directions fit alike, the width is radial.
Place axis_of_wire(const Cable& cable, std::span<const Place> offsets, Place radial) {
  Place best = radial;
  double least = HUGE_VAL;
  for (const Place direction : row_directions(offsets)) {
    for (const Place axis : {direction, direction * Place(0, 1)}) {
      const double misfit = misfit_of(cable, axis, offsets) / cable.outer_thickness() -
                            0.01 * std::abs((axis * std::conj(radial)).real());
      if (misfit >= least) continue;
      least = misfit;
      best = axis;
    }
  }
  return best;
}

}  // namespace

void lay_strands(const Cable& cable, Place corner, Place along, Site site,
                 std::vector<Site>& sites) {
  const std::size_t columns = (cable.strands + 1) / 2;
  site.current = 1 / static_cast<double>(cable.strands);
  site.area =
      cable.width * (cable.thin_edge + cable.thick_edge) / 2 / static_cast<double>(cable.strands);
  for (std::size_t strand = 0; strand < cable.strands; ++strand) {
    const std::size_t column = strand / 2;
    const double outward = (static_cast<double>(column) + 0.5) / static_cast<double>(columns);
    const bool alone = strand % 2 == 0 && strand + 1 == cable.strands;
    const double upward = alone ? 0.5 : strand % 2 == 0 ? 0.25 : 0.75;
    const Place place =
        corner + along * Place(cable.radial_insulation + outward * cable.width,
                               cable.azimuthal_insulation +
                                   upward * std::lerp(cable.thin_edge, cable.thick_edge, outward));
    site.x = place.real();
    site.y = place.imag();
    sites.push_back(site);
  }
}

void find_turns(Coil& coil) {
  std::map<std::pair<std::uint32_t, std::int64_t>, std::uint32_t> indices;
  coil.turns.clear();
  for (std::size_t s = 0; s < coil.sites.size(); ++s) {
    Site& site = coil.sites[s];
    site.turn = indices.try_emplace({site.block, site.conductor}, coil.turns.size()).first->second;
    if (site.turn == coil.turns.size()) coil.turns.push_back({site.block, site.conductor});
    coil.turns[site.turn].sites.push_back(s);
  }
  const Place centroid = centroid_of(coil);
  for (Turn& turn : coil.turns) {
    for (const std::size_t site : turn.sites) {
      turn.x += coil.sites[site].x / static_cast<double>(turn.sites.size());
      turn.y += coil.sites[site].y / static_cast<double>(turn.sites.size());
    }
    lay_along(coil, std::polar(1.0, std::arg(flatness_of(coil, turn)) / 2), centroid, turn);
  }
}

void orient_wires(Coil& coil) {
  std::vector<Turn*> wires;
  std::vector<Place> middles;
  double reach = 0;
  for (Turn& turn : coil.turns) {
    const Cable* cable = coil.cable_of(turn);
    if (cable == nullptr || std::abs(flatness_of(coil, turn)) > 0.2) continue;
    wires.push_back(&turn);
    middles.push_back(turn.middle());
    reach = std::max({reach, cable->outer_width(), cable->outer_thickness()});
  }
  std::vector<std::vector<Place>> offsets(wires.size());
  for_each_near_pair(middles, 1.5 * reach + widest_bridged_gap, [&](std::size_t a, std::size_t b) {
    if (middles[a] == middles[b] || coil.cable_of(*wires[a]) != coil.cable_of(*wires[b])) return;
    offsets[a].push_back(middles[b] - middles[a]);
    offsets[b].push_back(middles[a] - middles[b]);
  });
  const Place centroid = centroid_of(coil);
  for (std::size_t w = 0; w < wires.size(); ++w) {
    const Place radial =
        coil.geometry == Geometry::solenoid ? 1 : std::polar(1.0, std::arg(middles[w] - centroid));
    lay_along(coil, axis_of_wire(*coil.cable_of(*wires[w]), offsets[w], radial), centroid,
              *wires[w]);
  }
}

std::vector<Place> outward_directions(const Coil& coil) {
  const Place centroid = centroid_of(coil);
  struct Half {
    Place sum;
    double sites = 0, net = 0, all = 0, nearest = HUGE_VAL, furthest = 0;
  };
  std::array<Half, 2> halves;
  for (const Site& site : coil.sites) {
    Half& half = halves[site.x < centroid.real() ? 0 : 1];
    const double distance = std::abs(site.x - centroid.real());
    half = {half.sum + place_of(site),        half.sites + 1,
            half.net + site.current,          half.all + std::abs(site.current),
            std::min(half.nearest, distance), std::max(half.furthest, distance)};
  }
  // Each aperture of a twin has the return of its turns, and stands well clear of the other.
  const bool is_twin = std::ranges::all_of(halves, [](const Half& half) {
    return std::abs(half.net) < 0.01 * half.all &&
           half.nearest > 0.25 * (half.furthest - half.nearest);
  });
  std::vector<Place> directions;
  for (const Turn& turn : coil.turns) {
    const Half& half = halves[turn.x < centroid.real() ? 0 : 1];
    directions.push_back(coil.geometry == Geometry::solenoid
                             ? 1
                             : turn.middle() - (is_twin ? half.sum / half.sites : centroid));
  }
  return directions;
}

}  // namespace rohf
