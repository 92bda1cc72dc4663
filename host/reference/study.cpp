#include "host/reference/study.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "host/files/output_file.hpp"
#include "host/files/strand_file.hpp"
#include "host/reference/parallel.hpp"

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

void write_response(const WireResponse& response, const Path& path) {
  OutputFile file(path);
  file.print("time,current,flux,p_total\n");
  for (std::size_t i = 0; i < response.time.size(); ++i) {
    file.print("{},{},{},{}\n", response.time[i], response.current[i], response.flux[i],
               response.p_total[i]);
  }
  file.close();
}

}  // namespace

Study parse_study(const Yaml& yaml) {
  yaml.allow({"diameter", "filament_zone_diameter", "core_diameter", "copper_ratio", "rrr",
              "critical_current", "self_field", "n_value", "base_temperature", "critical_surface",
              "amplitudes", "frequencies", "cycles", "samples_per_cycle", "rings"});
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
  if (strand.n_value < 2) yaml["n_value"].fail("must be at least 2 here");
  study.wire.critical_current = strand.critical_current;
  study.wire.n_value = strand.n_value;
  study.wire.resistivity =
      copper_resistivity(strand.base_temperature, strand.self_field, copper.rrr);

  study.amplitudes = parse_grid(yaml, "amplitudes", {1e-3, 10, "Ic"}, {0.2, 0.4, 0.6, 0.8, 1});
  study.frequencies = parse_grid(yaml, "frequencies", {1e-5, 1e5, "Hz"}, {0.1, 1, 10, 100, 1000});
  study.cycles = static_cast<int>(yaml.count("cycles", 1, 20, study.cycles));
  study.samples_per_cycle =
      static_cast<int>(yaml.count("samples_per_cycle", 20, 20'000, study.samples_per_cycle));
  study.resolution.rings = static_cast<int>(yaml.count("rings", 16, 4000, study.resolution.rings));
  return study;
}

std::vector<Path> run_study(const Study& study, const Path& folder, int threads) {
  Staging staging;
  std::vector<Path> paths;
  std::vector<Path> staged;
  for (const double frequency : study.frequencies) {
    for (const double amplitude : study.amplitudes) {
      paths.push_back(folder / fmt::format("sine-{}Hz-{}Ic.csv", frequency, amplitude));
      staged.push_back(staging.add(paths.back()));
    }
  }
  for_each_in_parallel(paths.size(), threads, [&](std::size_t run) {
    const double frequency = study.frequencies[run / study.amplitudes.size()];
    const double amplitude =
        study.amplitudes[run % study.amplitudes.size()] * study.wire.critical_current;
    const auto current = [&](double time) {
      return amplitude * std::sin(2 * std::numbers::pi * frequency * time);
    };
    write_response(diffuse(study.wire, current, 1 / (frequency * study.samples_per_cycle),
                           study.cycles * study.samples_per_cycle, study.resolution),
                   staged[run]);
  });
  staging.add(folder / constants_file,
              "# The constants of these runs, for rohf fit. The cell is a placeholder.\n" +
                  to_yaml(study.constants));
  staging.publish();
  return paths;
}

}  // namespace rohf
