#include "host/coil/contacts.hpp"

#include <algorithm>
#include <complex>

namespace rohf {
namespace {

using Point = std::complex<double>;

/// A turn as a rectangle, cut across its width into a cell for each strand.
struct Outline {
  const Turn* turn;
  const Cable* cable;

  [[nodiscard]] Point axis() const { return {turn->along_x, turn->along_y}; }
  [[nodiscard]] double half_width() const { return cable->width / 2 + cable->radial_insulation; }
  [[nodiscard]] double half_height() const {
    return cable->thickness() / 2 + cable->azimuthal_insulation;
  }
  [[nodiscard]] double cells() const { return static_cast<double>(turn->sites.size()); }
  /// The widest gap that still counts as touching. A keystone opens one between the rectangles.
  [[nodiscard]] double reach() const {
    return 1e-4 + (cable->thick_edge - cable->thin_edge) / 2 + 0.05 * cable->thickness();
  }
};

/// Probes just outside each face of one turn for the other. The other does the same, so each counts
/// half of a contact.
void probe(const Outline& own, const Outline& other, std::vector<std::vector<Contact>>& contacts) {
  const auto link = [&](std::size_t from, std::size_t to, double shape) {
    auto found = std::ranges::find(contacts[from], to, &Contact::other);
    (found != contacts[from].end() ? *found : contacts[from].emplace_back(Contact{to, 0})).shape +=
        shape;
  };
  const auto touch = [&](std::size_t site, Point local, double width, double insulation) {
    const Point there =
        (Point(own.turn->x - other.turn->x, own.turn->y - other.turn->y) + local * own.axis()) /
        other.axis();
    const double under_edge = other.half_width() - std::abs(there.real());
    const double under_face = other.half_height() - std::abs(there.imag());
    if (under_edge < 0 || under_face < 0) return;
    const Point inward =
        (local.imag() != 0 ? Point(0, 1) : Point(1, 0)) * own.axis() / other.axis();
    const bool meets_face = std::abs(inward.imag()) > std::abs(inward.real());
    const double thickness = insulation + (meets_face ? other.cable->azimuthal_insulation
                                                      : other.cable->radial_insulation);
    const double cell = std::clamp((there.real() / other.cable->width + 0.5) * other.cells(), 0.0,
                                   other.cells() - 1);
    const std::size_t met = other.turn->sites[static_cast<std::size_t>(cell)];
    constexpr double thinnest = 1e-6;  // m, for a face that was given none
    link(site, met, width / std::max(thickness, thinnest) / 2);
    link(met, site, width / std::max(thickness, thinnest) / 2);
  };
  const Cable& cable = *own.cable;
  const std::vector<std::size_t>& sites = own.turn->sites;
  for (const double side : {-1.0, 1.0}) {
    for (std::size_t k = 0; k < sites.size(); ++k) {
      const double along = ((static_cast<double>(k) + 0.5) / own.cells() - 0.5) * cable.width;
      touch(sites[k], {along, side * (own.half_height() + own.reach())}, cable.width / own.cells(),
            cable.azimuthal_insulation);
    }
    touch(side < 0 ? sites.front() : sites.back(), {side * (own.half_width() + own.reach()), 0},
          cable.thickness(), cable.radial_insulation);
  }
}

}  // namespace

std::vector<std::vector<Contact>> find_contacts(const Coil& coil) {
  std::vector<Outline> outlines;
  std::vector<std::array<double, 2>> middles;
  double reach = 0;
  for (const Turn& turn : coil.turns) {
    const Cable* cable = coil.cable_of(turn);
    if (cable == nullptr || cable->insulation == Insulator::none) continue;
    const Outline& outline = outlines.emplace_back(Outline{&turn, cable});
    middles.push_back({turn.x, turn.y});
    reach = std::max(reach,
                     2 * std::hypot(outline.half_width(), outline.half_height()) + outline.reach());
  }
  std::vector<std::vector<Contact>> contacts(coil.sites.size());
  for_each_near_pair(middles, reach, [&](std::size_t a, std::size_t b) {
    probe(outlines[a], outlines[b], contacts);
    probe(outlines[b], outlines[a], contacts);
  });
  return contacts;
}

double copper_path(const Coil& coil, const Turn& turn, double copper_area) {
  const Cable* cable = coil.cable_of(turn);
  const double width = cable != nullptr ? cable->width : turn.spread;
  if (width == 0 || std::abs(coil.sites[turn.sites[0]].current) > 0.75) return 0;
  const double per_metre = static_cast<double>(turn.sites.size()) / width;
  return copper_area * per_metre * per_metre;
}

}  // namespace rohf
