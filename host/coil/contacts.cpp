// Each side of a turn looks straight out at the turns in front of it. It is cut wherever what it
// sees changes, so the contacts vary smoothly with the geometry, and a hidden turn gets none.

#include "host/coil/contacts.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "host/coil/turns.hpp"

namespace rohf {
namespace {

/// The contact fades out by here (m), so that no rounding decides on a gap of just the widest.
constexpr double fading_gap = 1.2 * widest_bridged_gap;

/// Indexes an Outline's sizes. A side is named by the direction in which it looks.
enum Direction : std::size_t { along, across };

double part_of(Place place, Direction direction) {
  return direction == along ? place.real() : place.imag();
}

/// A turn as a rectangle of its mean thickness, cut along its axis into a band for each strand.
struct Outline {
  std::size_t index;
  const Turn* turn;
  std::array<double, 2> bare, insulation;  ///< m
  double keystone;                         ///< rad, between its wide faces

  Outline(const Coil& coil, std::size_t t) : index(t), turn(&coil.turns[t]) {
    const Cable& cable = *coil.cable_of(*turn);
    bare = {cable.width, cable.thickness()};
    insulation = {cable.radial_insulation, cable.azimuthal_insulation};
    keystone = (cable.thick_edge - cable.thin_edge) / cable.width;
    if (turn->sites.size() == 1 || cable.width > 0.8 * cable.thickness()) return;
    // Its strands, and so its axis, lie along what the cable calls its thickness.
    std::swap(bare[along], bare[across]);
    std::swap(insulation[along], insulation[across]);
  }

  [[nodiscard]] double half(Direction direction) const {
    return bare[direction] / 2 + insulation[direction];
  }
  [[nodiscard]] double radius() const { return std::hypot(half(along), half(across)); }
  [[nodiscard]] Place to_local(Place place) const {
    return (place - turn->middle()) * std::conj(turn->axis());
  }
  [[nodiscard]] Place to_coil(Place local) const { return turn->middle() + local * turn->axis(); }
  /// Where a band starts, along the axis.
  [[nodiscard]] double band_edge(std::size_t band) const {
    return (static_cast<double>(band) / static_cast<double>(turn->sites.size()) - 0.5) *
           bare[along];
  }
  [[nodiscard]] std::size_t site_at(Place local) const {
    const auto bands = static_cast<double>(turn->sites.size());
    const double band = std::clamp((local.real() / bare[along] + 0.5) * bands, 0.0, bands - 1);
    return turn->sites[static_cast<std::size_t>(band)];
  }
};

enum class Among { insulated, all };

std::vector<Outline> outlines_of(const Coil& coil, Among among) {
  std::vector<Outline> outlines;
  for (std::size_t t = 0; t < coil.turns.size(); ++t) {
    const Cable* cable = coil.cable_of(coil.turns[t]);
    if (cable != nullptr && (among == Among::all || cable->insulation != Insulator::none))
      outlines.emplace_back(coil, t);
  }
  return outlines;
}

/// Calls `visit(a, b)` for each pair that may be within a gap (m) of one another, both ways round.
template <class Visit>
void for_each_within(const std::vector<Outline>& outlines, double gap, const Visit& visit) {
  std::vector<Place> middles;
  double radius = 0;
  for (const Outline& outline : outlines) {
    middles.push_back(outline.turn->middle());
    radius = std::max(radius, outline.radius());
  }
  for_each_near_pair(middles, 2 * radius + gap, [&](std::size_t a, std::size_t b) {
    visit(outlines[a], outlines[b]);
    visit(outlines[b], outlines[a]);
  });
}

/// By turn: those that it may touch.
std::vector<std::vector<const Outline*>> neighbours_of(const Coil& coil,
                                                       const std::vector<Outline>& outlines) {
  std::vector<std::vector<const Outline*>> near(coil.turns.size());
  for_each_within(outlines, fading_gap, [&](const Outline& own, const Outline& other) {
    near[own.index].push_back(&other);
  });
  return near;
}

/// One of an outline's four sides. A `position` on it counts from its middle.
class Side {
public:
  /// What the side sees at one position.
  struct Sight {
    double gap = HUGE_VAL;  ///< m, between the two insulations
    double thickness = 0;   ///< m, of those and the gap together
    std::size_t site = 0;
  };

  Side(const Outline& own, Direction looks, double sign)
      : own_(own),
        looks_(looks),
        runs_(looks == along ? across : along),
        normal_(looks == along ? Place(sign, 0) : Place(0, sign)),
        tangent_(looks == along ? Place(0, 1) : Place(1, 0)) {}

  /// Calls `touch(own site, other site, width, thickness)` for each piece of the side that has a
  /// contact.
  template <class Touch>
  void meet(std::vector<const Outline*> others, const Touch& touch) const {
    std::erase_if(others, [&](const Outline* other) { return !may_see(*other); });
    const std::vector<double> cuts = cuts_for(others);
    const double sliver = 1e-3 * own_.bare[along] / static_cast<double>(own_.turn->sites.size());
    for (std::size_t i = 1; i < cuts.size(); ++i) {
      const double width = cuts[i] - cuts[i - 1];
      if (width < sliver) continue;  // from the rounding of a map
      const double position = (cuts[i] + cuts[i - 1]) / 2;
      Sight nearest;
      for (const Outline* other : others)
        nearest = std::ranges::min(nearest, look_at(*other, position), {}, &Sight::gap);
      if (nearest.gap >= fading_gap) continue;
      const double share =
          std::min(1.0, (fading_gap - nearest.gap) / (fading_gap - widest_bridged_gap));
      touch(own_.site_at(local_at(position)), nearest.site, share * width, nearest.thickness);
    }
  }

private:
  [[nodiscard]] Place local_at(double position) const {
    return normal_ * own_.half(looks_) + tangent_ * position;
  }
  [[nodiscard]] double position_of(Place place) const {
    return part_of(own_.to_local(place), runs_);
  }

  /// A quick test, which passes more than the side does see.
  [[nodiscard]] bool may_see(const Outline& other) const {
    const Place middle = own_.to_local(other.turn->middle());
    const Place axis = other.turn->axis() * std::conj(own_.turn->axis());
    const auto extent = [&](Direction direction) {
      return own_.half(direction) + std::abs(part_of(axis, direction)) * other.half(along) +
             std::abs(part_of(axis * Place(0, 1), direction)) * other.half(across);
    };
    const double ahead = (middle * std::conj(normal_)).real();
    return std::abs(part_of(middle, runs_)) < extent(runs_) && ahead > 0 &&
           ahead < extent(looks_) + 2 * fading_gap;
  }

  /// Its own ends and bands, and the corners and bands of the others.
  [[nodiscard]] std::vector<double> cuts_for(std::span<const Outline* const> others) const {
    const double end = own_.bare[runs_] / 2;
    std::vector cuts{-end, end};
    for (std::size_t band = 1; looks_ == across && band < own_.turn->sites.size(); ++band)
      cuts.push_back(own_.band_edge(band));
    for (const Outline* other : others) {
      const double length = other->half(along);
      const double near =
          std::copysign(other->half(across), other->to_local(own_.turn->middle()).imag());
      for (const Place corner : {Place(length, near), Place(-length, near)})
        cuts.insert(cuts.end(),
                    {position_of(other->to_coil(corner)), position_of(other->to_coil(-corner))});
      for (std::size_t band = 1; band < other->turn->sites.size(); ++band)
        cuts.push_back(position_of(other->to_coil({other->band_edge(band), near})));
    }
    std::erase_if(cuts, [&](double cut) { return std::abs(cut) > end; });
    std::ranges::sort(cuts);
    return cuts;
  }

  /// Follows a ray into the other's rectangle, which it enters once it is between both pairs of
  /// sides.
  [[nodiscard]] Sight look_at(const Outline& other, double position) const {
    const Place turned = own_.turn->axis() * std::conj(other.turn->axis());
    const Place start = other.to_local(own_.to_coil(local_at(position)));
    const Place ray = normal_ * turned;
    double enters = -HUGE_VAL;
    double leaves = HUGE_VAL;
    Direction met = along;
    for (const Direction direction : {along, across}) {
      const double pace = std::copysign(std::max(std::abs(part_of(ray, direction)), 1e-12),
                                        part_of(ray, direction));
      const double middle = -part_of(start, direction) / pace;
      const double half = other.half(direction) / std::abs(pace);
      if (middle - half > enters) met = direction;
      enters = std::max(enters, middle - half);
      leaves = std::min(leaves, middle + half);
    }
    // A ray that only grazes a side belongs to the contact of the side that faces that one.
    if (enters > leaves || std::abs(part_of(ray, met)) < 0.3) return {};
    double gap = enters;
    if (looks_ == across && met == across) {
      // Keystoned cables fill the wedge that opens between their rectangles.
      const double keystone = (own_.keystone + other.keystone) / 2;
      gap -= std::clamp(-turned.imag() / ray.imag(), -keystone, keystone) *
             (position - position_of(other.turn->middle()) / 2);
    }
    // Outlines overlap a little where round wires nest. One that starts deeper lies beside this
    // side.
    if (gap < -own_.half(looks_) / 2) return {};
    constexpr double thinnest = 1e-6;  // m, for sides that were given no insulation
    return {
        gap,
        std::max(own_.insulation[looks_] + std::max(gap, 0.0) + other.insulation[met], thinnest),
        other.site_at(start + enters * ray)};
  }

  const Outline& own_;
  Direction looks_, runs_;
  Place normal_, tangent_;  ///< in the outline's own frame
};

/// Of each turn, the lowest of those that heat can reach from it.
std::vector<std::size_t> group_turns(const Coil& coil) {
  std::vector<std::size_t> groups(coil.turns.size());
  std::iota(groups.begin(), groups.end(), 0);
  const auto root = [&](std::size_t turn) {
    while (groups[turn] != turn) turn = groups[turn] = groups[groups[turn]];
    return turn;
  };
  const std::vector<std::vector<Contact>> contacts = find_contacts(coil);
  for (std::size_t site = 0; site < contacts.size(); ++site) {
    for (const Contact& contact : contacts[site]) {
      const std::size_t a = root(coil.sites[site].turn);
      const std::size_t b = root(coil.sites[contact.other].turn);
      groups[std::max(a, b)] = std::min(a, b);
    }
  }
  for (std::size_t turn = 0; turn < groups.size(); ++turn) groups[turn] = root(turn);
  return groups;
}

}  // namespace

std::vector<std::vector<Contact>> find_contacts(const Coil& coil) {
  const std::vector<Outline> outlines = outlines_of(coil, Among::insulated);
  const auto near = neighbours_of(coil, outlines);
  std::vector<std::vector<Contact>> contacts(coil.sites.size());
  const auto link = [&](std::size_t from, std::size_t to, double shape) {
    const auto found = std::ranges::find(contacts[from], to, &Contact::other);
    (found != contacts[from].end() ? *found : contacts[from].emplace_back(Contact{to, 0})).shape +=
        shape;
  };
  // The other turn finds the same contact, so each counts half of it.
  const auto touch = [&](std::size_t site, std::size_t met, double width, double thickness) {
    link(site, met, width / thickness / 2);
    link(met, site, width / thickness / 2);
  };
  for (const Outline& own : outlines) {
    for (const Direction looks : {along, across}) {
      for (const double sign : {-1.0, 1.0}) Side(own, looks, sign).meet(near[own.index], touch);
    }
  }
  return contacts;
}

std::vector<std::map<std::uint32_t, double>> find_turn_contacts(const Coil& coil) {
  std::vector<std::map<std::uint32_t, double>> touching(coil.turns.size());
  const std::vector<std::vector<Contact>> contacts = find_contacts(coil);
  for (std::size_t site = 0; site < contacts.size(); ++site) {
    for (const auto& [other, shape] : contacts[site])
      touching[coil.sites[site].turn][coil.sites[other].turn] += shape;
  }
  return touching;
}

std::vector<TurnPair> find_touching_pairs(const Coil& coil) {
  const std::vector<Outline> outlines = outlines_of(coil, Among::all);
  const auto near = neighbours_of(coil, outlines);
  std::set<TurnPair> pairs;
  for (const Outline& own : outlines) {
    for (const Direction looks : {along, across}) {
      const auto touch = [&](std::size_t, std::size_t met, double, double) {
        const std::size_t other = coil.sites[met].turn;
        pairs.insert({std::min(own.index, other), std::max(own.index, other), looks == along});
      };
      for (const double sign : {-1.0, 1.0}) Side(own, looks, sign).meet(near[own.index], touch);
    }
  }
  return {pairs.begin(), pairs.end()};
}

std::vector<std::array<double, 2>> find_free_edges(const Coil& coil) {
  const std::vector<Outline> outlines = outlines_of(coil, Among::all);
  const auto near = neighbours_of(coil, outlines);
  const std::vector<Place> outward = outward_directions(coil);
  std::vector<std::array<double, 2>> free(coil.turns.size());
  for (const Outline& own : outlines) {
    const double outer =
        std::copysign(1.0, (outward[own.index] * std::conj(own.turn->axis())).real());
    for (const std::size_t edge : {0, 1}) {
      double covered = 0;
      Side(own, along, edge == 0 ? -outer : outer)
          .meet(near[own.index],
                [&](std::size_t, std::size_t, double width, double) { covered += width; });
      free[own.index][edge] = std::max(0.0, 1 - covered / own.bare[across]) * 2 * own.half(across);
    }
  }
  return free;
}

CutOff find_cut_off(const Coil& coil) {
  const std::vector<std::size_t> groups = group_turns(coil);
  std::vector<std::size_t> sizes(groups.size());
  for (const std::size_t group : groups) ++sizes[group];
  const std::size_t largest = std::ranges::max(sizes);
  if (largest == groups.size()) return {};

  // Wedges and poles part a layer's blocks on purpose, but they lie against the turns' faces.
  constexpr double sight = 0.01;  // m: turns that are further apart are plainly not one winding
  const std::vector<Outline> outlines = outlines_of(coil, Among::insulated);
  std::vector<bool> has_company(groups.size());
  std::vector<bool> faces_layer(groups.size());
  for_each_within(outlines, sight, [&](const Outline& own, const Outline& other) {
    if (groups[own.index] == groups[other.index]) return;
    const Place local = own.to_local(other.turn->middle());
    const auto gap = [&](Direction direction) {
      return std::abs(part_of(local, direction)) - own.half(direction) - other.half(direction);
    };
    if (std::max(gap(along), gap(across)) < sight) has_company[own.index] = true;
    if (gap(across) < 0 && gap(along) > 0 && gap(along) < sight) faces_layer[own.index] = true;
  });
  std::vector<std::size_t> facing(groups.size());
  for (std::size_t turn = 0; turn < groups.size(); ++turn)
    facing[groups[turn]] += faces_layer[turn] ? 1 : 0;
  CutOff cut_off;
  for (const Outline& own : outlines) {
    const std::size_t group = groups[own.index];
    if (sizes[group] == 1 && (largest > 1 || has_company[own.index]))
      cut_off.turns.push_back(own.index);
    if (sizes[group] > 1 && 2 * facing[group] > sizes[group]) cut_off.layers.push_back(own.index);
  }
  return cut_off;
}

double copper_path(const Coil& coil, const Turn& turn, double copper_area) {
  const Cable* cable = coil.cable_of(turn);
  const double width = cable != nullptr ? cable->width : turn.spread;
  // Strands in parallel carry at most half of their circuit's current, and wires in series all of
  // it.
  const bool is_in_series = std::abs(coil.sites[turn.sites[0]].current) > (0.5 + 1) / 2;
  if (width == 0 || is_in_series) return 0;
  const double per_metre = static_cast<double>(turn.sites.size()) / width;
  return copper_area * per_metre * per_metre;
}

}  // namespace rohf
