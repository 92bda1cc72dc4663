#include <algorithm>

#include "host/base/limits.hpp"
#include "host/base/strand_keys.hpp"
#include "host/formats/json.hpp"
#include "host/read/reference_files.hpp"
#include "host/read/strand_file.hpp"

namespace rohf {
namespace {

std::vector<Cell> parse_cell_list(const Yaml& strand, Reading& reading) {
  const Yaml yaml = strand["cells"];
  if (!yaml.is_list()) return parse_cells(open_table(strand, "cells", reading));
  std::vector<Cell> cells;
  for (const Yaml& cell : yaml.items()) {
    cell.allow({"coercivity", "weight", "time_constant"});
    cells.push_back({cell["coercivity"].number(ranges::coercivity),
                     cell["weight"].number(ranges::weight),
                     cell.number("time_constant", ranges::time_constant, 0)});
  }
  if (cells.size() > max_cells) {
    yaml.fail(fmt::format("has {} cells, past the limit of {}", cells.size(), max_cells));
  }
  return cells;
}

/// Reads the two constants that every fitted law has, and allows the law's `own_keys`.
template <class Law>
Law parse_law(const Yaml& yaml, std::vector<std::string> own_keys) {
  own_keys.insert(own_keys.end(), {"law", "critical_temperature", "upper_critical_field"});
  if (yaml.is_map()) yaml.allow(own_keys);
  Law law;
  law.critical_temperature =
      yaml.number("critical_temperature", ranges::material_temperature, law.critical_temperature);
  law.upper_critical_field =
      yaml.number("upper_critical_field", ranges::upper_critical_field, law.upper_critical_field);
  return law;
}

SurfaceTable parse_surface_table(const Yaml& yaml) {
  yaml.allow({"law", "fields", "temperatures", "values"});
  SurfaceTable table{
      yaml["fields"].numbers(ranges::self_field), yaml["temperatures"].numbers({0, 1e3, "K"}), {}};
  for (const Yaml& row : yaml["values"].items()) {
    const std::vector<double> values = row.numbers({0, 1e30});
    if (values.size() != table.fields.size()) {
      row.fail(fmt::format("has {} values for {} fields", values.size(), table.fields.size()));
    }
    table.values.insert(table.values.end(), values.begin(), values.end());
  }
  return table;
}

CriticalSurface parse_surface(const Yaml& yaml) {
  const std::vector<std::string> laws{"bottura", "cudi", "summers", "bordini", "table", "constant"};
  const std::string& name = laws[(yaml.is_map() ? yaml["law"] : yaml).choice(laws)];
  if (name == "bottura") {
    auto law = parse_law<Bottura>(yaml, {"alpha", "beta", "gamma"});
    law.alpha = yaml.number("alpha", ranges::exponent, law.alpha);
    law.beta = yaml.number("beta", ranges::exponent, law.beta);
    law.gamma = yaml.number("gamma", ranges::exponent, law.gamma);
    return law;
  }
  if (name == "cudi") {
    auto law = parse_law<Cudi>(yaml, {"c1", "c2"});
    law.c1 = yaml.number("c1", ranges::cudi_intercept, law.c1);
    law.c2 = yaml.number("c2", ranges::cudi_slope, law.c2);
    return law;
  }
  if (name == "bordini") {
    auto law = parse_law<Bordini>(yaml, {"alpha"});
    law.alpha = yaml.number("alpha", ranges::exponent, law.alpha);
    return law;
  }
  if (name == "summers") return parse_law<Summers>(yaml, {});
  if (name == "table") return parse_surface_table(yaml);
  if (yaml.is_map()) yaml.allow({"law"});
  return ConstantSurface();
}

Matrix parse_matrix(const Yaml& yaml) {
  yaml.allow({"area", "rrr", "resistance"});
  if (yaml.one_of({"area", "resistance"}) == "area") {
    return CopperMatrix{yaml["area"].number(ranges::area), yaml["rrr"].number(ranges::rrr)};
  }
  if (yaml.has("rrr")) yaml["rrr"].fail("goes with an area, not with a resistance");
  return ConstantMatrix{yaml["resistance"].number(ranges::resistance)};
}

Strand parse_given_strand(const Yaml& yaml, Reading& reading) {
  yaml.allow({"memory", "cells", "critical_current", "base_temperature", "self_field",
              "self_field_model", "n_value", "critical_surface", "matrix", "joule_loss", "diameter",
              "magnetization", "columns"});
  Strand strand;
  strand.cells = parse_cell_list(yaml, reading);
  strand.critical_current = yaml["critical_current"].number(ranges::critical_current);
  strand.self_field = yaml["self_field"].number(ranges::self_field);
  strand.matrix = parse_matrix(yaml["matrix"]);
  parse_material(yaml, strand);
  if (yaml.has("memory")) {
    strand.memory = static_cast<MemoryRule>(yaml["memory"].choice({"reversible", "lumped"}));
  }
  if (yaml.has("self_field_model")) {
    strand.self_field_model = parse_self_field_model(yaml["self_field_model"]);
  }
  if (yaml.has("joule_loss")) strand.joule_loss = yaml["joule_loss"].flag();
  yaml.blame([&] { check(strand); });
  parse_magnetization(yaml, strand, reading);
  return strand;
}

/// The fit gives only the cells, and does not depend on the magnetisation.
Strand fit_datasheet(const Yaml& yaml, Reading& reading) {
  const Study study = parse_plain_study(yaml, reading);
  std::string key = "the fit of ";
  for (const auto& [name, value] : yaml.entries()) {
    if (name != "magnetization") key += name + value.dump();
  }
  const Json held = Json::parse(reading.hold(key, [&] {
    reading.progress("Fitting a chain to the strand's datasheet.");
    const Fit fit = yaml.blame([&] { return fit_study(study, 0); });
    Json json{{"warnings", fit.warnings}};
    for (const Cell& cell : fit.strand.cells)
      json["cells"].push_back({cell.coercivity, cell.weight, cell.time_constant});
    return json.dump();
  }));
  Strand strand = study.constants;
  strand.cells.clear();
  for (const Json& cell : held["cells"]) strand.cells.push_back({cell[0], cell[1], cell[2]});
  for (const Json& warning : held["warnings"]) reading.notes.warn(warning.get<std::string>());
  return strand;
}

Strand load_preset_or_file(const std::string& name, const Path& path, Reading& reading,
                           const Adjustment& adjustment = {}) {
  for (const Preset& preset : presets()) {
    if (preset.name == name)
      return parse_strand(Yaml::parse(std::string(preset.text), name), reading, adjustment);
  }
  if (std::error_code ignored; !reading.inherits(path.string()) && !exists(path, ignored)) {
    throw InputError(fmt::format("{} is neither a file nor a preset{}", path.string(),
                                 suggest(name, preset_names())));
  }
  reading.notes.file(path);
  return parse_strand(Yaml::parse(reading.bytes_of(path, limits::yaml_bytes), path), reading,
                      adjustment);
}

}  // namespace

std::vector<std::string> preset_names() {
  std::vector<std::string> names;
  for (const Preset& preset : presets()) names.emplace_back(preset.name);
  return names;
}

bool is_preset(std::string_view name) {
  const std::vector<std::string> names = preset_names();
  return std::find(names.begin(), names.end(), name) != names.end();
}

std::vector<Cell> parse_cells(const Table& table) {
  if (table.rows() > max_cells) {
    table.fail(max_cells, fmt::format("past the limit of {} cells", max_cells));
  }
  const auto weights = table.values(table.require(measures::weight), measures::weight);
  const auto coercivities = table.values(table.require(measures::coercivity), measures::coercivity);
  // A third column under an unknown name must not turn into a rate-independent chain.
  const auto time_constants =
      table.width() == 2
          ? std::vector<double>(table.rows())
          : table.values(table.require(measures::time_constant), measures::time_constant);
  std::vector<Cell> cells;
  for (std::size_t k = 0; k < table.rows(); ++k) {
    cells.push_back({coercivities[k], weights[k], time_constants[k]});
  }
  return cells;
}

void parse_material(const Yaml& yaml, Strand& strand) {
  strand.base_temperature =
      yaml.number("base_temperature", ranges::material_temperature, strand.base_temperature);
  strand.n_value = yaml.number("n_value", ranges::n_value, strand.n_value);
  if (yaml.has("critical_surface")) {
    strand.critical_surface = parse_surface(yaml["critical_surface"]);
  }
}

Strand parse_strand(const Yaml& yaml, Reading& reading, const Adjustment& adjustment) {
  const bool is_datasheet = yaml.is_map() && !yaml.has("cells") && yaml.has("copper_ratio");
  Strand strand = (is_datasheet ? fit_datasheet : parse_given_strand)(yaml, reading);
  adjustment.apply(strand);
  parse_low_field_law(yaml, strand);
  return strand;
}

SelfFieldModel parse_self_field_model(const Yaml& yaml) {
  return static_cast<SelfFieldModel>(
      yaml.choice({self_field_models.begin(), self_field_models.end()}));
}

Strand read_strand(const std::string& name_or_path, Reading& reading) {
  return load_preset_or_file(name_or_path, name_or_path, reading);
}

Strand load_strand(const std::string& name_or_path) {
  Reading reading;
  return read_strand(name_or_path, reading);
}

Strand resolve_strand(const Yaml& yaml, Reading& reading, const Adjustment& adjustment) {
  if (yaml.is_map()) return parse_strand(yaml, reading, adjustment);
  const std::string name = yaml.text();
  return yaml.blame([&] { return load_preset_or_file(name, yaml.path(), reading, adjustment); });
}

}  // namespace rohf
