#include <algorithm>
#include <cmath>
#include <numbers>

#include "host/engine/given_ic.hpp"
#include "host/read/reference_files.hpp"
#include "host/read/strand_file.hpp"

namespace rohf {
namespace {

std::vector<double> parse_grid(const Yaml& yaml, const std::string& key, const Range& range,
                               std::vector<double> otherwise) {
  if (!yaml.has(key)) return otherwise;
  std::vector<double> values = yaml[key].numbers(range);
  std::sort(values.begin(), values.end());
  if (std::adjacent_find(values.begin(), values.end()) != values.end()) {
    yaml[key].fail("has a value twice");
  }
  if (values.size() > 100) yaml[key].fail("is past the limit of 100 values");
  return values;
}

/// Also gives the copper's area.
Wire parse_wire(const Yaml& yaml, double& copper_area) {
  const double diameter = yaml["diameter"].number({1e-5, 0.1, "m"});
  const double zone = yaml["filament_zone_diameter"].number({1e-6, diameter, "m"});
  const double core = yaml.number("core_diameter", {0, 0.99 * zone, "m"}, 0);
  const double ratio = yaml["copper_ratio"].number({1e-3, 1e3});
  const double filaments = diameter * diameter / (1 + ratio) / (zone * zone - core * core);
  if (filaments > 1) {
    yaml["copper_ratio"].fail(fmt::format(
        "leaves {:.3g} times as much superconductor as the filament zone has room for", filaments));
  }
  copper_area = std::numbers::pi / 4 * diameter * diameter * ratio / (1 + ratio);
  return {core / 2, zone / 2, diameter / 2, 1 - filaments};
}

/// A number is Ic at the base temperature in the strand's own field. A map gives it as a datasheet
/// does.
void parse_critical_current(const Yaml& yaml, double diameter, Strand& strand) {
  const Yaml given = yaml["critical_current"];
  Strand measured = strand;
  measured.diameter = diameter;
  if (!given.is_map()) {
    strand.critical_current = given.number(ranges::critical_current);
    strand.self_field = yaml.number("self_field", ranges::self_field,
                                    surface_field(measured, strand.critical_current));
    return;
  }
  given.allow({"value", "field", "temperature"});
  if (yaml.has("self_field"))
    yaml["self_field"].fail("follows from a critical_current that has its field: leave it out");
  if (std::holds_alternative<ConstantSurface>(strand.critical_surface))
    given.fail("is given in a field, which needs a critical_surface that is not constant");
  measured.critical_current = given["value"].number(ranges::critical_current);
  measured.self_field = std::max(given["field"].number(ranges::self_field),
                                 surface_field(measured, measured.critical_current));
  measured.base_temperature = given["temperature"].number(ranges::material_temperature);
  given.blame([&] {
    check(measured);
    move_to_own_field(measured, strand.base_temperature);
  });
  strand.critical_current = measured.critical_current;
  strand.self_field = measured.self_field;
}

}  // namespace

Study parse_study(const Yaml& yaml, Reading& reading) {
  Study study = parse_plain_study(yaml, reading);
  parse_low_field_law(yaml, study.constants);
  return study;
}

Study parse_plain_study(const Yaml& yaml, Reading& reading) {
  yaml.allow({"diameter", "filament_zone_diameter", "core_diameter", "copper_ratio", "rrr",
              "critical_current", "self_field", "n_value", "base_temperature", "critical_surface",
              "amplitudes", "frequencies", "cycles", "samples_per_cycle", "rings", "magnetization",
              "self_field_model"});
  CopperMatrix copper{0, yaml["rrr"].number(ranges::rrr)};
  Study study{parse_wire(yaml, copper.area)};
  Strand& strand = study.constants;
  strand.cells = {{}};
  strand.matrix = copper;
  parse_material(yaml, strand);
  parse_critical_current(yaml, 2 * study.wire.radius, strand);
  yaml.blame([&] { check(strand); });
  if (yaml.has("self_field_model"))
    strand.self_field_model = parse_self_field_model(yaml["self_field_model"]);
  if (yaml.has("magnetization"))
    parse_magnetization(yaml, strand, reading, 2 * study.wire.zone_radius);
  if (strand.n_value < 2) yaml["n_value"].fail("must be at least 2 here");
  study.wire.critical_current = strand.critical_current;
  study.wire.n_value = strand.n_value;
  study.wire.resistivity =
      copper_resistivity(strand.base_temperature, strand.self_field, copper.rrr);

  // The loss goes with the cube of the amplitude, so the small ones lie closest.
  study.amplitudes = parse_grid(yaml, "amplitudes", {1e-3, 10, "Ic"},
                                {0.2, 0.24, 0.28, 0.33, 0.4, 0.5, 0.6, 0.7, 0.8, 1});
  study.frequencies = parse_grid(yaml, "frequencies", {1e-5, 1e5, "Hz"}, {0.1, 1, 10, 100, 1000});
  study.cycles = static_cast<int>(yaml.count("cycles", 1, 20, study.cycles));
  study.samples_per_cycle =
      static_cast<int>(yaml.count("samples_per_cycle", 20, 20'000, study.samples_per_cycle));
  study.resolution.rings = static_cast<int>(yaml.count("rings", 16, 4000, study.resolution.rings));
  return study;
}

}  // namespace rohf
