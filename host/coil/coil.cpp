#include <algorithm>
#include <charconv>
#include <cmath>
#include <numbers>

#include "host/coil/readers.hpp"
#include "host/files/limits.hpp"

namespace rohf {
namespace {

std::optional<std::int64_t> whole_number(std::string_view text) {
  std::int64_t number = 0;
  const auto [end, failure] = std::from_chars(text.data(), text.data() + text.size(), number);
  return failure == std::errc() && end == text.data() + text.size() ? std::optional(number)
                                                                    : std::nullopt;
}

/// "3.0" and "3" name the same block.
std::string block_name(const std::string& text) {
  const std::optional<double> number = parse_number(text);
  return number && ranges::index.contains(*number) && *number == std::floor(*number)
             ? fmt::format("{:.0f}", *number)
             : text;
}

std::vector<double> read_labels(const Table& table, const Quantity& quantity,
                                std::size_t position) {
  const auto column = table.find(quantity, position);
  if (!column) return {};
  std::vector<double> labels = table.values(*column, quantity);
  for (std::size_t row = 0; row < labels.size(); ++row) {
    if (labels[row] != std::floor(labels[row])) {
      table.fail(row,
                 fmt::format("the {} is {}, not a whole number", quantity.names[0], labels[row]));
    }
  }
  return labels;
}

std::vector<std::size_t> find_blocks(const std::vector<Block>& blocks, const std::string& choice,
                                     const Yaml& place) {
  std::vector<std::string> names;
  names.reserve(blocks.size());
  for (const Block& block : blocks) names.push_back(block.name);
  if (const auto found = std::find(names.begin(), names.end(), block_name(choice));
      found != names.end()) {
    return {static_cast<std::size_t>(found - names.begin())};
  }
  const std::size_t dash = std::min(choice.find('-'), choice.size());
  const auto first = whole_number(choice.substr(0, dash));
  const auto last = whole_number(choice.substr(std::min(dash + 1, choice.size())));
  std::vector<std::size_t> chosen;
  for (std::size_t b = 0; first && last && b < names.size(); ++b) {
    if (const auto number = whole_number(names[b]);
        number && *number >= *first && *number <= *last) {
      chosen.push_back(b);
    }
  }
  if (chosen.empty() || std::ssize(chosen) - 1 != last.value_or(0) - first.value_or(0)) {
    place.fail(fmt::format("names the block {}, which the coil lacks{}", cite(choice),
                           suggest(choice, names)));
  }
  return chosen;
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
  std::vector<double> shares(fields.size() / currents.size());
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
}

Vector Coil::field(std::size_t site, std::span<const double> weights) const {
  Vector sum{};
  for (std::size_t term = 0; term < fields.size(); ++term) {
    add_scaled(sum, weights[term], fields[term][site]);
  }
  return sum;
}

std::vector<std::size_t> Coil::assign_blocks(const Yaml& map,
                                             std::optional<std::size_t> otherwise) const {
  const auto entries = map.entries();
  const std::size_t unassigned = SIZE_MAX;
  std::vector<std::size_t> assigned(blocks.size(), unassigned);
  for (std::size_t entry = 0; entry < entries.size(); ++entry) {
    const auto& [choice, value] = entries[entry];
    if (choice == "default") {
      otherwise = entry;
      continue;
    }
    for (const std::size_t block : find_blocks(blocks, choice, value)) {
      if (assigned[block] != unassigned) {
        value.fail(fmt::format("names block {} a second time", cite(blocks[block].name)));
      }
      assigned[block] = entry;
    }
  }
  for (std::size_t block = 0; block < blocks.size(); ++block) {
    if (assigned[block] != unassigned) continue;
    if (!otherwise) {
      map.fail(
          fmt::format("leaves out block {}: add it, or a 'default'", cite(blocks[block].name)));
    }
    assigned[block] = *otherwise;
  }
  return assigned;
}

std::vector<std::size_t> Coil::choose_blocks(const Yaml& choice) const {
  std::vector<std::size_t> chosen;
  for (const Yaml& item : choice.is_list() ? choice.items() : std::vector{choice}) {
    const std::vector<std::size_t> more = find_blocks(blocks, item.text(), item);
    chosen.insert(chosen.end(), more.begin(), more.end());
  }
  return chosen;
}

void read_site_labels(const Table& table, Coil& coil) {
  const auto block_column = table.find(quantities::block, 0);
  const std::vector<double> conductors = read_labels(table, quantities::conductor, 1);
  const std::vector<double> strands = read_labels(table, quantities::strand, 2);
  std::map<std::string, std::uint32_t> indices;
  coil.sites.resize(table.rows());
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const std::string name = block_column ? block_name(table.text(row, *block_column)) : "1";
    if (name.empty()) table.fail(row, "the block is missing");
    const auto [entry, is_new] = indices.try_emplace(name, coil.blocks.size());
    if (is_new) coil.blocks.push_back({name});
    Site& site = coil.sites[row];
    site.block = entry->second;
    site.conductor = conductors.empty() ? 1 : static_cast<std::int64_t>(conductors[row]);
    site.strand = strands.empty() ? static_cast<std::int64_t>(row + 1)
                                  : static_cast<std::int64_t>(strands[row]);
  }
}

void connect_circuits(Coil& coil, const std::vector<Wiring>& circuits) {
  std::vector<bool> connected(coil.blocks.size());
  for (std::size_t circuit = 0; circuit < circuits.size(); ++circuit) {
    const std::optional<Yaml>& blocks = circuits[circuit].blocks;
    if (!blocks) return;
    for (const std::size_t block : coil.choose_blocks(*blocks)) {
      if (connected[block]) {
        blocks->fail(fmt::format("has block {}, which is in a circuit already",
                                 cite(coil.blocks[block].name)));
      }
      connected[block] = true;
      coil.blocks[block].circuit = circuit;
    }
    const std::size_t loose =
        std::find(connected.begin(), connected.end(), false) - connected.begin();
    if (circuit + 1 == circuits.size() && loose < connected.size()) {
      blocks->fail(fmt::format("leaves block {} in no circuit", cite(coil.blocks[loose].name)));
    }
  }
}

double parse_reference_current(const Yaml& yaml) {
  const double current = yaml.number(ranges::current);
  if (std::abs(current) < 1e-6) {
    yaml.fail("must not be 0 A: it is the circuit current at which the fields were computed");
  }
  return current;
}

Coil parse_coil(const Yaml& yaml, const std::vector<Wiring>& circuits) {
  yaml.allow({"map", "maps", "blocks", "points", "reference_current", "length", "slices", "cables",
              "multipole", "yoke_radius"});
  const std::string kind = yaml.one_of({"map", "maps", "blocks", "points"});
  const std::size_t slices = yaml.count("slices", 1, limits::slices, 1);
  Coil coil = (kind == "blocks"   ? parse_block_coil
               : kind == "points" ? parse_point_coil
                                  : parse_mapped_coil)(yaml, circuits);
  coil.slices = slices;
  if (coil.points() > limits::points) {
    yaml.fail(fmt::format("has {} points, past the limit of {}", coil.points(), limits::points));
  }
  return coil;
}

}  // namespace rohf
