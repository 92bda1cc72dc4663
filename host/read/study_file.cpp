#include <algorithm>
#include <cmath>
#include <numbers>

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

}  // namespace

Study parse_study(const Yaml& yaml, Reading& reading) {
  yaml.allow({"diameter", "filament_zone_diameter", "core_diameter", "copper_ratio", "rrr",
              "critical_current", "self_field", "n_value", "base_temperature", "critical_surface",
              "amplitudes", "frequencies", "cycles", "samples_per_cycle", "rings", "magnetization",
              "self_field_model"});
  CopperMatrix copper{0, yaml["rrr"].number(ranges::rrr)};
  Study study{parse_wire(yaml, copper.area)};
  Strand& strand = study.constants;
  strand.cells = {{}};
  strand.matrix = copper;
  strand.critical_current = yaml["critical_current"].number(ranges::critical_current);
  // By default, the field at the surface at Ic.
  strand.self_field = yaml.number("self_field", ranges::self_field,
                                  2e-7 * strand.critical_current / study.wire.radius);
  parse_material(yaml, strand);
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
