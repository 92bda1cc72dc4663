#include "host/coil/coil.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <map>
#include <numbers>

#include "host/base/text.hpp"

namespace rohf {
namespace {

void orient(const std::vector<Site>& sites, Turn& turn) {
  const auto count = static_cast<double>(turn.sites.size());
  for (const std::size_t site : turn.sites) {
    turn.x += sites[site].x / count;
    turn.y += sites[site].y / count;
  }
  // Squared, the offsets to either side of the middle point the same way.
  std::complex<double> squares;
  for (const std::size_t site : turn.sites) {
    const std::complex offset(sites[site].x - turn.x, sites[site].y - turn.y);
    squares += offset * offset;
  }
  turn.along_x = std::cos(std::arg(squares) / 2);
  turn.along_y = std::sin(std::arg(squares) / 2);
  const auto along = [&](std::size_t site) {
    return (sites[site].x - turn.x) * turn.along_x + (sites[site].y - turn.y) * turn.along_y;
  };
  std::ranges::stable_sort(turn.sites, {}, along);
  double variance = 0;
  for (const std::size_t site : turn.sites) variance += along(site) * along(site) / count;
  turn.spread = std::sqrt(12 * variance);
}

std::string described(const Coil& coil, const Site& site, const Vector& at) {
  return fmt::format("block {}, conductor {}, strand {}, at (x, y, z) = ({:.4g}, {:.4g}, {:.4g}) m",
                     cite(coil.blocks[site.block].name), site.conductor, site.strand, at[0], at[1],
                     at[2]);
}

}  // namespace

Vector Coil::position(std::size_t point) const {
  const Site& site = sites[point / slices];
  const double along = (static_cast<double>(point % slices) + 0.5) / static_cast<double>(slices);
  if (geometry == Geometry::straight) return {site.x, site.y, along * site.length};
  if (geometry == Geometry::points) return {site.x, site.y, site.z};
  const double angle =
      2 * std::numbers::pi * static_cast<double>(point % slices) / static_cast<double>(slices);
  return {site.x * std::cos(angle), site.x * std::sin(angle), site.y};
}

void Coil::append_field_weights(std::span<const double> currents,
                                std::vector<double>& weights) const {
  std::vector<double> shares((fields.size() - (background_weight > 0 ? 1 : 0)) / currents.size());
  double level = 0;
  for (const double current : currents) {
    level += std::abs(current) / static_cast<double>(currents.size());
  }
  if (shares.size() == 1 || level <= map_currents[0]) {
    shares[0] = 1;
  } else {
    // The field, not the field per ampere, is linear between two maps, and past the last.
    const std::size_t upper =
        std::lower_bound(map_currents.begin() + 1, map_currents.end() - 1, level) -
        map_currents.begin();
    const double fraction =
        (level - map_currents[upper - 1]) / (map_currents[upper] - map_currents[upper - 1]);
    shares[upper - 1] = (1 - fraction) * map_currents[upper - 1] / level;
    shares[upper] = fraction * map_currents[upper] / level;
  }
  for (const double share : shares) {
    for (const double current : currents) weights.push_back(share * current);
  }
  if (background_weight > 0) weights.push_back(background_weight);
}

Vector Coil::field(std::size_t site, std::span<const double> weights) const {
  Vector sum{};
  for (std::size_t term = 0; term < fields.size(); ++term) {
    add_scaled(sum, weights[term], fields[term][site]);
  }
  return sum;
}

std::string Coil::describe(std::size_t point) const {
  return described(*this, sites[point / slices], position(point));
}

std::string Coil::describe(std::size_t site, double z) const {
  const Vector at = position(site * slices);
  return described(*this, sites[site], {at[0], at[1], z});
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
  for (Turn& turn : coil.turns) orient(coil.sites, turn);
}

void level_fields(Coil& coil) {
  // The turn in the plane of two axes that takes one term's second component to 0.
  const auto flatten = [&](std::size_t site, const Vector& guide, std::size_t kept,
                           std::size_t lost) {
    if (guide[lost] == 0) return;
    const double length = std::copysign(std::hypot(guide[kept], guide[lost]), guide[kept]);
    const double cosine = guide[kept] / length;
    const double sine = guide[lost] / length;
    for (FieldTerm& term : coil.fields) {
      Vector& field = term[site];
      const double turned = cosine * field[kept] + sine * field[lost];
      field[lost] = &field == &guide ? 0 : cosine * field[lost] - sine * field[kept];
      field[kept] = turned;
    }
  };
  for (std::size_t site = 0; site < coil.sites.size(); ++site) {
    if (std::ranges::all_of(coil.fields, [&](const FieldTerm& term) { return term[site][2] == 0; }))
      continue;
    flatten(site, coil.fields[0][site], 1, 2);
    if (coil.fields.size() == 1) continue;
    flatten(site, coil.fields[0][site], 0, 1);
    flatten(site, coil.fields[1][site], 1, 2);
  }
}

double net_current_share(const Coil& coil) {
  double net = 0;
  double all = 0;
  for (const Site& site : coil.sites) {
    net += site.current;
    all += std::abs(site.current);
  }
  return all > 0 ? net / all : 0;
}

bool is_whole_cross_section(const Coil& coil) {
  if (coil.geometry == Geometry::solenoid) return true;
  std::complex<double> centre;
  double reach = 0;
  for (const Site& site : coil.sites) {
    centre += std::abs(site.current) * std::complex(site.x, site.y);
    reach += std::abs(site.current) * std::hypot(site.x, site.y);
  }
  return std::abs(net_current_share(coil)) < 0.01 && std::abs(centre) <= 0.1 * reach;
}

void for_each_near_pair(std::span<const std::array<double, 2>> places, double reach,
                        const std::function<void(std::size_t, std::size_t)>& visit) {
  std::map<std::pair<long, long>, std::vector<std::size_t>> squares;
  for (std::size_t b = 0; b < places.size(); ++b) {
    const auto [x, y] = places[b];
    const std::pair own{std::lround(x / reach), std::lround(y / reach)};
    for (int around = 0; around < 9; ++around) {
      const auto square = squares.find({own.first + around % 3 - 1, own.second + around / 3 - 1});
      if (square == squares.end()) continue;
      for (const std::size_t a : square->second) {
        if (std::hypot(places[a][0] - x, places[a][1] - y) < reach) visit(a, b);
      }
    }
    squares[own].push_back(b);
  }
}

}  // namespace rohf
