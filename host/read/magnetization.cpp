#include <cmath>

#include "host/base/strand_keys.hpp"
#include "host/engine/datasheet.hpp"
#include "host/read/strand_file.hpp"
#include "kernels/physics/model.hpp"

namespace rohf {
namespace {

MagnetizationCell parse_magnetization_cell(const Yaml& yaml) {
  std::vector<std::string> names;
  names.reserve(std::size(magnetization_cell_keys));
  for (const auto& key : magnetization_cell_keys) names.emplace_back(key.name);
  yaml.allow(names);
  MagnetizationCell cell;
  for (const auto& [name, member, range] : magnetization_cell_keys) {
    const bool is_needed = member == &MagnetizationCell::weight;
    if (!is_needed && !yaml.has(name)) continue;
    const bool stays_infinite = std::isinf(cell.*member) && lower(yaml[name].text()) == ".inf";
    if (!stays_infinite) cell.*member = yaml[name].number(range);
  }
  return cell;
}

/// FiQuS's parameter table for ROHM.
std::vector<MagnetizationCell> read_magnetization_cells(const Table& table) {
  if (table.rows() > max_cells)
    table.fail(max_cells, fmt::format("past the limit of {} cells", max_cells));
  const std::array<std::vector<std::string>, magnetization_cell_keys.size()> names{
      {{"alpha", "alphas"}, {"kappa", "kappas"}, {"chi", "chis"}, {"tau_c"}, {"tau_e"}}};
  std::vector<MagnetizationCell> cells(table.rows());
  for (std::size_t key = 0; key < names.size(); ++key) {
    const auto& [name, member, range] = magnetization_cell_keys[key];
    const bool is_field = range.unit == "T";
    const Measure measure{names[key], is_field ? Range{0, HUGE_VAL, "A/m"} : range};
    const std::vector<double> values = table.values(table.require(measure), measure);
    for (std::size_t k = 0; k < cells.size(); ++k) {
      const double value = values[k] * (is_field ? kernels::mu0 : 1);
      // FiQuS stands for no saturation by a very large one.
      if (member == &MagnetizationCell::saturation && value > range.highest) continue;
      if (!range.contains(value))
        table.fail(k, fmt::format("the {} {}", name, range.complaint(value)));
      cells[k].*member = value;
    }
  }
  return cells;
}

FieldScale parse_scale(const Yaml& yaml, std::string_view key) {
  if (!yaml.has(key)) return {};
  const Yaml scale = yaml[key];
  scale.allow({"fields", "values"});
  return {scale["fields"].numbers(ranges::self_field),
          scale["values"].numbers(ranges::field_scale)};
}

MagnetizationChain parse_chain(const Yaml& yaml, Reading& reading) {
  yaml.allow({"cells", "columns", "pace", "coercivity_scale", "saturation_scale"});
  MagnetizationChain chain;
  if (yaml["cells"].is_list()) {
    for (const Yaml& cell : yaml["cells"].items())
      chain.cells.push_back(parse_magnetization_cell(cell));
  } else {
    chain.cells = read_magnetization_cells(open_table(yaml, "cells", reading));
  }
  if (yaml.has("pace"))
    chain.pace = static_cast<MagnetizationPace>(yaml["pace"].choice({"constant", "copper"}));
  chain.coercivity_scale = parse_scale(yaml, "coercivity_scale");
  chain.saturation_scale = parse_scale(yaml, "saturation_scale");
  return chain;
}

Datasheet parse_datasheet(const Yaml& yaml, double zone_diameter) {
  yaml.allow({"filament_diameter", "twist_pitch", "filament_zone_diameter", "resistivity_factor",
              "hysteresis_cells", "low_field_law", "cells"});
  const Datasheet usual;
  return {
      yaml["filament_diameter"].number(ranges::filament_diameter),
      yaml["twist_pitch"].number(ranges::twist_pitch),
      yaml.number("filament_zone_diameter", ranges::diameter, zone_diameter),
      yaml.number("resistivity_factor", ranges::resistivity_factor, usual.resistivity_factor),
      static_cast<int>(yaml.count("hysteresis_cells", 1, max_cells - 2, usual.hysteresis_cells))};
}

}  // namespace

void parse_magnetization(const Yaml& yaml, Strand& strand, Reading& reading, double zone_diameter) {
  if (!yaml.has("diameter") && !yaml.has("magnetization")) return;
  strand.diameter = yaml["diameter"].number(ranges::diameter);
  yaml["diameter"].blame([&] { check(strand); });
  if (!yaml.has("magnetization")) return;
  const Yaml given = yaml["magnetization"];
  if (given.has("cells")) {
    strand.magnetization = parse_chain(given, reading);
  } else {
    strand.magnetization = parse_datasheet(given, zone_diameter);
  }
  try {
    check(strand);
  } catch (const InputError& failure) {
    // A complaint about one value starts with its key.
    const std::string_view cause = failure.what();
    const std::string_view key = cause.substr(0, cause.find(' '));
    if (given.has(key)) given[key].fail(cause.substr(key.size() + 1));
    given.fail(fmt::format("cannot be used: {}", cause));
  }
}

void parse_low_field_law(const Yaml& yaml, Strand& strand) {
  if (!yaml.has("magnetization") || !yaml["magnetization"].has("low_field_law")) return;
  const Yaml law = yaml["magnetization"]["low_field_law"];
  if (law.choice({"none", "bottura"}) == 0) return;
  if (!std::holds_alternative<Cudi>(strand.critical_surface))
    law.fail("mends only the critical surface 'cudi'");
  law.blame([&] {
    strand.magnetization = with_bottura_at_low_fields(strand);
    check(strand);
  });
}

}  // namespace rohf
