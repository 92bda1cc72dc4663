#pragma once

#include "host/formats/reading.hpp"
#include "host/formats/yaml.hpp"
#include "host/run/run_plan.hpp"
#include "rohf/magnet.hpp"

namespace rohf {

/// The file schema/case.schema.json, which the build embeds.
extern const std::string_view case_schema;

/// A case that is read for a Magnet needs no drive, and leaves any circuit to the solver.
struct AsMagnet {
  std::optional<bool> heats;  ///< in place of the case's own word
};

/// A case file and all that it names, read and checked.
RunPlan parse_case(const Yaml& yaml, const Path& source, Reading reading = {},
                   std::optional<AsMagnet> magnet = {});
inline RunPlan load_case(const Path& path, Reading reading = {},
                         std::optional<AsMagnet> magnet = {}) {
  return parse_case(Yaml::read(path), path, std::move(reading), magnet);
}

/// The magnet of a case that was read AsMagnet, with no current yet.
Magnet magnet_at_rest(RunPlan plan, const Options& options);

// These take a case whose coil and strands have been read.

/// The key `losses`.
void parse_losses(const Yaml& yaml, RunPlan& run, Notes& notes);
/// The keys `screening` and `coil.metal`, after that.
void parse_field_keys(const Yaml& yaml, RunPlan& run, Notes& notes);
/// The key `sections` of a coil, which may lack it.
Sections parse_sections(const Yaml& yaml, const Coil& coil);
/// What a magnet with terminals has, in its coil and in any `drive.discharge`.
void parse_magnet(const Yaml& yaml, std::optional<bool> heats, RunPlan& run, Reading& reading);
/// The key `drive.heat` of a case whose current is given, with its cooling. With that, or with what
/// acts back on the field, such a case is stepped as a magnet.
void parse_ramp_heat(const Yaml& yaml, RunPlan& run, Notes& notes);
/// The key `coil.cooling`. A later entry wins.
std::vector<Cooling> parse_cooling(const Yaml& yaml, const Coil& coil);
void allow_discharge_keys(const Yaml& yaml);
/// The circuit of `drive.discharge`, after that.
Protection parse_protection(const Yaml& yaml, const MagnetPlan& plan, Notes& notes);
/// The keys `output.taps` and `output.measured`.
std::vector<Tap> parse_taps(const Yaml& yaml, const Coil& coil);
std::vector<Measured> parse_measured(const Yaml& yaml, Reading& reading);
/// The key `output.harmonics`.
Aperture parse_aperture(const Yaml& yaml, const RunPlan& run, Notes& notes);

}  // namespace rohf
