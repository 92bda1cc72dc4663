#pragma once

#include "host/formats/reading.hpp"
#include "host/formats/yaml.hpp"
#include "host/run/case.hpp"

namespace rohf {

/// A case that is read for a Magnet needs no drive, and leaves any circuit to the solver.
struct AsMagnet {
  std::optional<bool> heats;  ///< in place of the case's own word
};

/// A case file and all that it names, read and checked.
Case parse_case(const Yaml& yaml, const Path& source, Reading reading = {},
                std::optional<AsMagnet> magnet = {});
inline Case load_case(const Path& path, Reading reading = {}, std::optional<AsMagnet> magnet = {}) {
  return parse_case(Yaml::read(path), path, std::move(reading), magnet);
}

// These take a case whose coil and strands have been read.

/// The key `losses`.
void parse_losses(const Yaml& yaml, Case& run, Notes& notes);
/// The key `sections` of a coil, which may lack it.
Sections parse_sections(const Yaml& yaml, const Coil& coil);
/// What a magnet with terminals has, in its coil and in any `drive.discharge`.
void parse_magnet(const Yaml& yaml, std::optional<bool> heats, Case& run, Reading& reading);
void allow_discharge_keys(const Yaml& yaml);
/// The circuit of `drive.discharge`, after that.
Protection parse_protection(const Yaml& yaml, const MagnetPlan& plan, Notes& notes);
/// The key `output.harmonics`.
Aperture parse_aperture(const Yaml& yaml, const Case& run, Notes& notes);

}  // namespace rohf
