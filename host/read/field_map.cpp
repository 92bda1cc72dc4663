// ROXIE's strand maps, and STEAM's variants for solenoids and temperatures.

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "host/base/limits.hpp"
#include "host/coil/biot_savart.hpp"
#include "host/coil/turns.hpp"
#include "host/read/coil_file.hpp"

namespace rohf {
namespace {

/// The columns of a map without a header.
enum MapColumn : std::size_t { map_x = 3, map_y, map_field_x, map_field_y, map_area, map_current };

Coil read_map_sites(const Table& table) {
  Coil coil;
  const bool solenoid = table.find(measures::radius).has_value();
  if (solenoid) coil.geometry = Geometry::solenoid;
  const Measure& across = solenoid ? measures::radius : measures::x;
  const Measure& up = solenoid ? measures::z : measures::y;
  const std::vector<double> x = table.values(table.require(across, map_x), across, {"mm"});
  const std::vector<double> y = table.values(table.require(up, map_y), up, {"mm"});
  read_site_labels(table, coil);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    coil.sites[row].x = x[row];
    coil.sites[row].y = y[row];
  }
  return coil;
}

void require_same_sites(const Table& table, const Coil& read, const Coil& coil) {
  if (read.sites.size() != coil.sites.size()) {
    table.fail(table.rows() - 1, fmt::format("the map has {} strands, but the coil has {}",
                                             read.sites.size(), coil.sites.size()));
  }
  constexpr double tolerance = 5e-5;  // m
  for (std::size_t row = 0; row < coil.sites.size(); ++row) {
    const Site& site = coil.sites[row];
    if (std::hypot(read.sites[row].x - site.x, read.sites[row].y - site.y) <= tolerance) continue;
    table.fail(
        row,
        fmt::format(
            "the coil has this strand at ({:.6g}, {:.6g}) mm: list the strands in the same order",
            1e3 * site.x, 1e3 * site.y));
  }
}

struct MapAtCurrent {
  Yaml entry;  ///< with the keys map and reference_current
  double current;
};

std::vector<MapAtCurrent> list_maps(const Yaml& yaml) {
  if (yaml.has("map")) {
    allow_with_section_keys(yaml, {"map", "reference_current", "columns"});
    return {{yaml, parse_reference_current(yaml["reference_current"])}};
  }
  allow_with_section_keys(yaml, {"maps"});
  std::vector<MapAtCurrent> maps;
  for (const Yaml& item : yaml["maps"].items()) {
    item.allow({"map", "reference_current", "columns"});
    maps.push_back({item, parse_reference_current(item["reference_current"])});
  }
  std::stable_sort(maps.begin(), maps.end(), [](const auto& a, const auto& b) {
    return std::abs(a.current) < std::abs(b.current);
  });
  for (std::size_t m = 1; m < maps.size(); ++m) {
    if (std::abs(maps[m].current) < 1.001 * std::abs(maps[m - 1].current)) {
      maps[m].entry["map"].fail("is at the same current as another map");
    }
  }
  return maps;
}

/// The circuit's current flows in a whole conductor, or in each wire of a ribbon.
void check_reference_current(const Table& table, const Coil& coil, double circuit_current) {
  const auto matches = [&](double current) {
    return std::abs(std::abs(current / circuit_current) - 1) < 0.01;
  };
  double of_conductor = 0;
  double of_strand = 0;
  for (const Turn& turn : coil.turns) {
    double sum = 0;
    for (const std::size_t site : turn.sites) sum += coil.sites[site].current;
    const double single = coil.sites[turn.sites[0]].current;
    if (matches(sum) || matches(single)) return;
    if (std::abs(sum) > of_conductor)
      std::tie(of_conductor, of_strand) = std::pair(std::abs(sum), std::abs(single));
  }
  table.warn(fmt::format(
      "the reference_current is {:g} A, but the map has {:g} A in a conductor and {:g} A in a "
      "strand. Give the conductor's current, or if its wires are in series, a wire's.",
      circuit_current, of_conductor, of_strand));
}

/// One map's sites, currents and field, all per ampere of the circuit.
Coil read_per_ampere(const Table& table, double circuit_current) {
  Coil coil = read_field_map(table);
  find_turns(coil);
  check_reference_current(table, coil, circuit_current);
  table.suspect(measures::temperature, "the temperature comes from the drive");
  for (Site& site : coil.sites) site.current /= circuit_current;
  for (Vector& field : coil.fields[0]) {
    for (double& component : field) component /= circuit_current;
  }
  return coil;
}

void set_site_lengths(const Yaml& yaml, Coil& coil) {
  const bool solenoid = coil.geometry == Geometry::solenoid;
  if (solenoid && yaml.has("length")) {
    yaml["length"].fail("does not go with a solenoid's map, where a turn is 2 pi r long");
  }
  const double length = solenoid ? 0 : yaml["length"].number(coil_length);
  for (Site& site : coil.sites) site.length = solenoid ? 2 * std::numbers::pi * site.x : length;
}

Coil read_maps(const Yaml& yaml, std::size_t circuits, Reading& reading) {
  const std::vector<MapAtCurrent> maps = list_maps(yaml);
  if (maps.size() * circuits > limits::field_terms) {
    yaml.fail(fmt::format("has maps times circuits past the limit of {}", limits::field_terms));
  }
  Coil coil = read_per_ampere(open_table(maps[0].entry, "map", reading), maps[0].current);
  for (std::size_t m = 1; m < maps.size(); ++m) {
    const Table table = open_table(maps[m].entry, "map", reading);
    const Coil other = read_per_ampere(table, maps[m].current);
    require_same_sites(table, other, coil);
    for (std::size_t row = 0; row < table.rows(); ++row) {
      const double expected = coil.sites[row].current;
      if (std::abs(other.sites[row].current - expected) <= 0.01 * std::abs(expected)) continue;
      table.fail(row, fmt::format("the other maps make this strand's current {:.6g} A: is the "
                                  "reference_current right?",
                                  expected * maps[m].current));
    }
    coil.fields.push_back(other.fields[0]);
  }
  for (const MapAtCurrent& map : maps) coil.map_currents.push_back(std::abs(map.current));
  return coil;
}

/// Each circuit has a map of all the strands, computed with that circuit alone powered.
Coil read_circuit_maps(const Yaml& yaml, const std::vector<Wiring>& circuits, Reading& reading) {
  for (const char* key : {"map", "maps", "blocks", "solenoids", "points", "reference_current"}) {
    if (yaml.has(key)) yaml[key].fail("does not go with circuits that have their own maps");
  }
  allow_with_section_keys(yaml, {});
  Coil coil;
  std::vector<std::size_t> owners;  // of each site
  for (std::size_t circuit = 0; circuit < circuits.size(); ++circuit) {
    const Yaml& entry = *circuits[circuit].entry;
    const double current = parse_reference_current(entry["reference_current"]);
    const Table table = open_table(entry, "map", reading);
    Coil own = read_per_ampere(table, current);
    if (circuit == 0) {
      coil = own;
      coil.fields.clear();
      coil.map_currents = {std::abs(current)};
      owners.assign(coil.sites.size(), circuits.size());
    }
    require_same_sites(table, own, coil);
    coil.fields.push_back(std::move(own.fields[0]));
    for (std::size_t row = 0; row < table.rows(); ++row) {
      if (own.sites[row].current == 0) continue;
      if (std::exchange(owners[row], circuit) < circuit) {
        table.fail(row,
                   "this strand has a current in another circuit's map too: compute each map with "
                   "one circuit powered");
      }
      coil.sites[row].current = own.sites[row].current;
      coil.blocks[coil.sites[row].block].circuit = circuit;
    }
  }
  if (std::ranges::any_of(circuits,
                          [](const Wiring& circuit) { return circuit.entry->has("blocks"); })) {
    connect_circuits(coil, circuits);
  }
  for (std::size_t site = 0; site < owners.size(); ++site) {
    if (owners[site] == circuits.size() || owners[site] == coil.circuit(site)) continue;
    (*circuits[owners[site]].entry)["map"].fail(
        fmt::format("has a current in block {}, which belongs to another circuit",
                    cite(coil.blocks[coil.sites[site].block].name)));
  }
  return coil;
}

/// Turns each map's total field into a term for each circuit.
void split_among_circuits(const Yaml& yaml, std::size_t circuits, Coil& coil, Reading& reading) {
  if (coil.sites.size() > limits::computed_strands) {
    yaml.fail(fmt::format("has {} strands, and a field is split among circuits for at most {}",
                          coil.sites.size(), limits::computed_strands));
  }
  if (!is_whole_cross_section(coil)) {
    reading.notes.warn(
        "The map seems to hold only a part of the cross-section: its currents are not balanced "
        "about the axis. The missing strands' field is then shared out as if it were the iron's. "
        "Give the whole cross-section, or give each circuit a map of its own.");
  }
  const std::vector<FieldTerm> in_air = compute_fields(coil, circuits, reading);
  for (const FieldTerm& total : std::exchange(coil.fields, {})) {
    coil.estimated_share = std::max(coil.estimated_share, iron_share(total, in_air));
    for (FieldTerm& share : share_field(coil, total, in_air))
      coil.fields.push_back(std::move(share));
  }
}

}  // namespace

Coil read_field_map(const Table& table) {
  Coil coil = read_map_sites(table);
  const bool solenoid = coil.geometry == Geometry::solenoid;
  const Measure& across = solenoid ? measures::field_r : measures::field_x;
  const Measure& up = solenoid ? measures::field_z : measures::field_y;
  const std::vector<double> field_x = table.values(table.require(across, map_field_x), across);
  const std::vector<double> field_y = table.values(table.require(up, map_field_y), up);
  const std::vector<double> currents =
      table.values(table.require(measures::current, map_current), measures::current);
  const auto area_column = table.find(measures::area, map_area);
  const std::vector<double> areas =
      area_column ? table.values(*area_column, measures::area, {.assumed_unit = "mm2", .blank = 0})
                  : std::vector<double>(table.rows());
  FieldTerm& field = coil.fields.emplace_back();
  for (std::size_t row = 0; row < table.rows(); ++row) {
    coil.sites[row].current = currents[row];
    coil.sites[row].area = areas[row];
    field.push_back({field_x[row], field_y[row], 0});
  }
  if (std::all_of(currents.begin(), currents.end(), [](double current) { return current == 0; })) {
    table.fail(0, "no strand of the map has a current");
  }
  return coil;
}

std::vector<double> read_temperature_map(const Table& table, const Coil& coil) {
  require_same_sites(table, read_map_sites(table), coil);
  return table.values(table.require(measures::temperature, map_field_x), measures::temperature);
}

Coil parse_mapped_coil(const Yaml& yaml, const std::vector<Wiring>& circuits, Reading& reading) {
  const bool has_own_maps = std::ranges::any_of(circuits, &Wiring::has_map);
  Coil coil = has_own_maps ? read_circuit_maps(yaml, circuits, reading)
                           : read_maps(yaml, circuits.size(), reading);
  set_site_lengths(yaml, coil);
  if (yaml.has("cables")) attach_cables(yaml["cables"], coil);
  if (has_own_maps) return coil;
  connect_circuits(coil, circuits);
  if (circuits.size() > 1) split_among_circuits(yaml, circuits.size(), coil, reading);
  return coil;
}

}  // namespace rohf
