#include "host/read/coil_file.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "host/base/limits.hpp"
#include "host/coil/biot_savart.hpp"
#include "host/read/block_names.hpp"

namespace rohf {
namespace {

std::vector<double> read_labels(const Table& table, const Measure& quantity, std::size_t position) {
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

void add_background(const Yaml& yaml, Coil& coil) {
  const std::vector<double> field = yaml.numbers({-50, 50, "T"});
  if (field.size() != 2) yaml.fail("needs two components: [bx, by], or for a solenoid [br, bz]");
  if (coil.geometry == Geometry::points)
    yaml.fail("does not go with a table of points: add it to a history's field");
  if (coil.fields.empty() || coil.fields.size() >= limits::field_terms)
    yaml.fail(fmt::format("needs a coil with a field, of fewer than {} maps times circuits",
                          limits::field_terms));
  // The term is of the size of the others, since the engine bounds all terms together.
  const double usual = std::max(magnitude(std::ranges::max(coil.fields[0], {}, magnitude)), 1e-6);
  const double weight = std::hypot(field[0], field[1]) / usual;
  if (weight == 0) return;
  coil.fields.emplace_back(coil.sites.size(), Vector{field[0] / weight, field[1] / weight, 0});
  coil.background_weight = weight;
}

}  // namespace

void read_site_labels(const Table& table, Coil& coil) {
  const auto block_column = table.find(measures::block, 0);
  const std::vector<double> conductors = read_labels(table, measures::conductor, 1);
  const std::vector<double> strands = read_labels(table, measures::strand, 2);
  if (block_column) table.use_as_text(*block_column, measures::block);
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
    if (!circuits[circuit].entry) return;
    const Yaml blocks = (*circuits[circuit].entry)["blocks"];
    for (const std::size_t block : choose_blocks(coil, blocks)) {
      if (connected[block]) {
        blocks.fail(fmt::format("has block {}, which is in a circuit already",
                                cite(coil.blocks[block].name)));
      }
      connected[block] = true;
      coil.blocks[block].circuit = circuit;
    }
    const std::size_t loose =
        std::find(connected.begin(), connected.end(), false) - connected.begin();
    if (circuit + 1 == circuits.size() && loose < connected.size()) {
      blocks.fail(fmt::format("leaves block {} in no circuit", cite(coil.blocks[loose].name)));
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

void allow_with_section_keys(const Yaml& yaml, std::vector<std::string> own) {
  own.insert(own.end(),
             {"length", "conductor_length", "slices", "cables", "inductance_factor",
              "winding_order", "sections", "cell_length", "background_field", "cooling", "metal"});
  yaml.allow(own);
}

std::vector<FieldTerm> compute_fields(Coil& coil, std::size_t circuits, Reading& reading) {
  coil.pair_sums = reading.pair_sums;
  if (coil.sites.size() > (coil.geometry == Geometry::solenoid ? 4'000 : 12'000)) {
    reading.progress(
        fmt::format("Computing the field of {} strands on one another.", coil.sites.size()));
  }
  return circuit_fields(coil, circuits);
}

CoilFile parse_coil(const Yaml& yaml, const std::vector<Wiring>& circuits, Reading& reading,
                    bool wants_temperatures) {
  allow_with_section_keys(yaml, {"map", "maps", "blocks", "solenoids", "points",
                                 "reference_current", "columns", "multipole", "yoke_radius"});
  const std::string kind = std::ranges::any_of(circuits, &Wiring::has_map)
                               ? "maps"
                               : yaml.one_of({"map", "maps", "blocks", "solenoids", "points"});
  const std::size_t slices = yaml.count("slices", 1, limits::slices, 1);
  CoilFile file =
      kind == "points"
          ? parse_point_coil(yaml, circuits, reading, wants_temperatures)
          : CoilFile{(kind == "blocks"      ? parse_block_coil
                      : kind == "solenoids" ? parse_solenoids
                                            : parse_mapped_coil)(yaml, circuits, reading)};
  Coil& coil = file.coil;
  coil.slices = slices;
  coil.pair_sums = reading.pair_sums;

  if (yaml.has("conductor_length")) {
    const double length = yaml["length"].number(coil_length);
    coil.resistive_share =
        yaml["conductor_length"].number({0.2 * length, 10 * length, "m"}) / length;
  }
  if (yaml.has("background_field")) add_background(yaml["background_field"], coil);
  if (coil.points() > limits::points) {
    yaml.fail(fmt::format("has {} points, past the limit of {}", coil.points(), limits::points));
  }
  return file;
}

}  // namespace rohf
