// ROXIE's strand maps, and STEAM's variants for solenoids and temperatures.

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "host/coil/biot_savart.hpp"
#include "host/coil/readers.hpp"
#include "host/files/limits.hpp"

namespace rohf {
namespace {

/// The columns of a map without a header.
enum MapColumn : std::size_t { map_x = 3, map_y, map_field_x, map_field_y, map_area, map_current };

Coil read_map_sites(const Table& table) {
  Coil coil;
  const bool solenoid = table.find(quantities::radius).has_value();
  if (solenoid) coil.geometry = Geometry::solenoid;
  const Quantity& across = solenoid ? quantities::radius : quantities::x;
  const Quantity& up = solenoid ? quantities::z : quantities::y;
  const std::vector<double> x = table.values(table.require(across, map_x), across, "mm");
  const std::vector<double> y = table.values(table.require(up, map_y), up, "mm");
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
  Yaml file;
  double current;
};

std::vector<MapAtCurrent> list_maps(const Yaml& yaml) {
  if (yaml.has("map")) {
    yaml.allow({"map", "reference_current", "length", "slices"});
    return {{yaml["map"], parse_reference_current(yaml["reference_current"])}};
  }
  yaml.allow({"maps", "length", "slices"});
  std::vector<MapAtCurrent> maps;
  for (const Yaml& item : yaml["maps"].items()) {
    item.allow({"map", "reference_current"});
    maps.push_back({item["map"], parse_reference_current(item["reference_current"])});
  }
  std::stable_sort(maps.begin(), maps.end(), [](const auto& a, const auto& b) {
    return std::abs(a.current) < std::abs(b.current);
  });
  for (std::size_t m = 1; m < maps.size(); ++m) {
    if (std::abs(maps[m].current) < 1.001 * std::abs(maps[m - 1].current)) {
      maps[m].file.fail("is at the same current as another map");
    }
  }
  return maps;
}

/// One map's sites, currents and field, all per ampere of the circuit.
Coil read_per_ampere(const Table& table, double circuit_current) {
  Coil coil = read_field_map(table);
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

}  // namespace

Coil read_field_map(const Table& table) {
  Coil coil = read_map_sites(table);
  const bool solenoid = coil.geometry == Geometry::solenoid;
  const Quantity& across = solenoid ? quantities::field_r : quantities::field_x;
  const Quantity& up = solenoid ? quantities::field_z : quantities::field_y;
  const std::vector<double> field_x = table.values(table.require(across, map_field_x), across);
  const std::vector<double> field_y = table.values(table.require(up, map_field_y), up);
  const std::vector<double> currents =
      table.values(table.require(quantities::current, map_current), quantities::current);
  const auto area_column = table.find(quantities::area, map_area);
  const std::vector<double> areas = area_column
                                        ? table.values(*area_column, quantities::area, "mm2")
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
  return table.values(table.require(quantities::temperature, map_field_x), quantities::temperature);
}

Coil parse_mapped_coil(const Yaml& yaml, const std::vector<Wiring>& circuits) {
  const std::vector<MapAtCurrent> maps = list_maps(yaml);
  if (maps.size() * circuits.size() > limits::field_terms) {
    yaml.fail(fmt::format("has maps times circuits past the limit of {}", limits::field_terms));
  }
  Coil coil = read_per_ampere(Table(maps[0].file.path()), maps[0].current);
  for (std::size_t m = 1; m < maps.size(); ++m) {
    const Table table(maps[m].file.path());
    const Coil other = read_per_ampere(table, maps[m].current);
    require_same_sites(table, other, coil);
    for (std::size_t row = 0; row < table.rows(); ++row) {
      const double expected = coil.sites[row].current;
      if (std::abs(other.sites[row].current - expected) <= 0.01 * std::abs(expected)) continue;
      table.fail(
          row,
          fmt::format(
              "the other maps make this strand's current {:.6g} A: is the reference_current right?",
              expected * maps[m].current));
    }
    coil.fields.push_back(other.fields[0]);
  }
  for (const MapAtCurrent& map : maps) coil.map_currents.push_back(std::abs(map.current));
  set_site_lengths(yaml, coil);
  connect_circuits(coil, circuits);
  if (circuits.size() == 1) return coil;

  if (coil.sites.size() > limits::computed_strands) {
    yaml.fail(fmt::format("has {} strands, and a field is split among circuits for at most {}",
                          coil.sites.size(), limits::computed_strands));
  }
  const std::vector<FieldTerm> in_air = circuit_fields(coil, circuits.size(), 0);
  for (const FieldTerm& total : std::exchange(coil.fields, {})) {
    for (FieldTerm& share : share_field(coil, total, in_air)) {
      coil.fields.push_back(std::move(share));
    }
  }
  return coil;
}

}  // namespace rohf
