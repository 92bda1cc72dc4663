#include "host/coil/coil.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <set>

#include "host/base/text.hpp"

namespace rohf {
namespace {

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

Vector field_in(std::span<const FieldTerm> terms, std::span<const double> weights,
                std::size_t site) {
  Vector sum{};
  for (std::size_t term = 0; term < terms.size(); ++term) {
    if (weights[term] != 0) add_scaled(sum, weights[term], terms[term][site]);
  }
  return sum;
}

bool Coil::lie_together(const Turn& a, const Turn& b) const {
  const Cable* cable = cable_of(a);
  if (cable == nullptr) return a.block == b.block;
  return std::abs(a.middle() - b.middle()) <
         2 * std::hypot(cable->outer_width(), cable->outer_thickness());
}

std::string Coil::describe(std::size_t point) const {
  return described(*this, sites[point / slices], position(point));
}

std::string Coil::describe(std::size_t site, double z) const {
  const Site& own = sites[site];
  if (geometry != Geometry::solenoid) return described(*this, own, {own.x, own.y, z});
  return described(*this, own, {own.x * std::cos(z / own.x), own.x * std::sin(z / own.x), own.y});
}

std::string Coil::name_turns(std::span<const std::size_t> some) const {
  std::set<std::int64_t> numbers;
  std::set<std::uint32_t> own_blocks;
  for (const std::size_t turn : some) {
    numbers.insert(turns[turn].conductor);
    own_blocks.insert(turns[turn].block);
  }
  std::vector<std::string> names;
  names.reserve(own_blocks.size());
  for (const std::uint32_t block : own_blocks) names.push_back(blocks[block].name);
  const auto listed = [](std::string_view noun, std::size_t count, std::vector<std::string> words) {
    constexpr std::size_t most = 12;
    if (words.size() > most) words.resize(most), words.emplace_back("...");
    return fmt::format("{}{} {}", noun, count > 1 ? "s" : "", join(words));
  };
  return fmt::format(
      "{} ({})", listed("conductor", numbers.size(), as_ranges({numbers.begin(), numbers.end()})),
      listed("block", names.size(), names));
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
  Place centre;
  double reach = 0;
  for (const Site& site : coil.sites) {
    centre += std::abs(site.current) * std::complex(site.x, site.y);
    reach += std::abs(site.current) * std::hypot(site.x, site.y);
  }
  return std::abs(net_current_share(coil)) < 0.01 && std::abs(centre) <= 0.1 * reach;
}

void for_each_near_pair(std::span<const Place> places, double reach,
                        const std::function<void(std::size_t, std::size_t)>& visit) {
  std::map<std::pair<long, long>, std::vector<std::size_t>> squares;
  for (std::size_t b = 0; b < places.size(); ++b) {
    const std::pair own{std::lround(places[b].real() / reach),
                        std::lround(places[b].imag() / reach)};
    for (int around = 0; around < 9; ++around) {
      const auto square = squares.find({own.first + around % 3 - 1, own.second + around / 3 - 1});
      if (square == squares.end()) continue;
      for (const std::size_t a : square->second) {
        if (std::norm(places[a] - places[b]) < reach * reach) visit(a, b);
      }
    }
    squares[own].push_back(b);
  }
}

}  // namespace rohf
