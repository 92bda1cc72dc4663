#include "host/field/outline.hpp"

#include "host/engine/datasheet.hpp"

namespace rohf {
namespace {

/// Whether a turn's strands lie further apart towards the end of its axis.
bool thickens(const Coil& coil, const Turn& turn) {
  double trend = 0;
  for (const std::size_t s : turn.sites) {
    const Place own = (Place(coil.sites[s].x, coil.sites[s].y) - turn.middle()) / turn.axis();
    trend += own.real() * std::abs(own.imag());
  }
  return trend >= 0;
}

/// The nearest turn of nearly the same direction that a wide face looks at.
std::optional<std::size_t> turn_facing(const Coil& coil, std::size_t t, double width, double side) {
  const Turn& own = coil.turns[t];
  std::optional<std::size_t> found;
  double least = 2 * width;
  for (std::size_t other = 0; other < coil.turns.size(); ++other) {
    Place axis = coil.turns[other].axis();
    if ((axis / own.axis()).real() < 0) axis = -axis;
    const Place between = own.axis() + axis;
    const Place offset = (coil.turns[other].middle() - own.middle()) / between * std::abs(between);
    const double distance = side * offset.imag();
    if (other == t || (axis / own.axis()).real() < 0.7 || std::abs(offset.real()) > 0.35 * width ||
        distance <= 0 || distance >= least)
      continue;
    least = distance;
    found = other;
  }
  return found;
}

/// What lies between the insulated faces of two turns, unless that is a mere shim.
std::optional<Polygon> gap_between(const Outline& a, const Outline& b) {
  constexpr double thickest_shim = 1.2e-3;  // m
  const auto face = [](const Outline& own, const Outline& other) {
    const double side = std::copysign(1.0, ((other.middle - own.middle) / own.axis).imag());
    const Place out = own.axis * Place(0, side * own.insulation.imag());
    return std::array{own.at(0, side) + out, own.at(1, side) + out, own.axis * Place(0, side)};
  };
  const auto first = face(a, b);
  auto second = face(b, a);
  if ((a.axis / b.axis).real() < 0) std::swap(second[0], second[1]);
  const std::array gaps{((second[0] - first[0]) / first[2]).real(),
                        ((second[1] - first[1]) / first[2]).real()};
  if (std::max(gaps[0], gaps[1]) < thickest_shim) return std::nullopt;
  Polygon corners{first[0], first[1], second[1], second[0]};
  if (const std::size_t thin = gaps[0] < gaps[1] ? 0 : 1; gaps[thin] < 0.05 * thickest_shim) {
    const double closes = (0.05 * thickest_shim - gaps[thin]) / (gaps[1 - thin] - gaps[thin]);
    corners = {first[thin] + closes * (first[1 - thin] - first[thin]), first[1 - thin],
               second[1 - thin]};
  }
  if (signed_area(corners) < 0) std::ranges::reverse(corners);
  return corners;
}

}  // namespace

Outline::Outline(const MagnetPlan& plan, const Turn& turn)
    : middle(turn.middle()), axis(turn.axis()) {
  if (const Cable* cable = plan.coil.cable_of(turn)) {
    width = cable->width;
    thickness = {cable->thin_edge, cable->thick_edge};
    insulation = {cable->radial_insulation, cable->azimuthal_insulation};
    if (!thickens(plan.coil, turn)) std::swap(thickness[0], thickness[1]);
    return;
  }
  constexpr double usual_fill = 0.87;
  const Strand& strand = plan.strand_of(turn);
  width = std::max(turn.spread, strand.diameter);
  thickness.fill(std::max(strand.diameter, static_cast<double>(turn.sites.size()) *
                                               area_of(strand) / (usual_fill * width)));
}

std::vector<Shape> find_wedges(const MagnetPlan& plan) {
  const Coil& coil = plan.coil;
  const auto current = [&](const Turn& turn) { return coil.sites[turn.sites[0]].current; };
  std::vector<Shape> wedges;
  for (std::size_t t = 0; t < coil.turns.size(); ++t) {
    const Turn& turn = coil.turns[t];
    if (turn.sites.size() < 4) continue;
    const Outline own(plan, turn);
    for (const double side : {-1.0, 1.0}) {
      const std::size_t facing = turn_facing(coil, t, own.width, side).value_or(0);
      const Turn& other = coil.turns[facing];
      if (facing <= t || other.block == turn.block || current(other) * current(turn) < 0) continue;
      const auto gap = gap_between(own, Outline(plan, other));
      if (!gap || crosses_itself(*gap)) continue;
      const Shape wedge = *gap;
      const auto is_inside = [&](const Site& site) {
        return distance_to(wedge, {site.x, site.y}) < 0;
      };
      const auto meets = [&](const Shape& earlier) {
        return std::abs(std::get<Polygon>(earlier)[0] - (*gap)[0]) < 3 * own.width &&
               overlap(earlier, wedge);
      };
      if (std::ranges::none_of(coil.sites, is_inside) && std::ranges::none_of(wedges, meets))
        wedges.push_back(wedge);
    }
  }
  return wedges;
}

std::vector<MetalContact> find_metal_contacts(const MagnetPlan& plan, const Shape& shape) {
  constexpr int samples = 8;
  std::vector<MetalContact> contacts;
  for (std::size_t t = 0; t < plan.coil.turns.size(); ++t) {
    const Turn& turn = plan.coil.turns[t];
    const Cable* cable = plan.coil.cable_of(turn);
    if (cable == nullptr || cable->insulation == Insulator::none ||
        distance_to(shape, turn.middle()) >
            cable->outer_width() + cable->outer_thickness() + widest_bridged_gap)
      continue;
    const Outline own(plan, turn);
    double sum = 0;
    // A gap in which another turn would fit is not bridged.
    const auto add = [&](Place from, Place outward, double width, double insulation, double pitch) {
      const double gap = std::max(distance_to(shape, from), 0.0);
      const bool faces = distance_to(shape, from + gap * outward) <= 0.3 * gap + 1e-9;
      if (faces && gap < insulation + std::min(widest_bridged_gap, 0.9 * pitch))
        sum += width / samples / std::max(gap + insulation, 1e-5);
    };
    for (int i = 0; i < samples; ++i) {
      const double share = (i + 0.5) / samples;
      for (const double side : {-1.0, 1.0}) {
        add(own.at(share, side), own.axis * Place(0, side), own.width, own.insulation.imag(),
            cable->outer_thickness());
        add(own.at((1 + side) / 2, 2 * share - 1), side * own.axis, cable->thickness(),
            own.insulation.real(), cable->outer_width());
      }
    }
    if (sum > 0) contacts.push_back({t, sum * plan.coil.length_of(turn)});
  }
  return contacts;
}

}  // namespace rohf
