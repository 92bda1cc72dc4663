#pragma once

#include "host/formats/reading.hpp"
#include "host/formats/yaml.hpp"
#include "host/run/case.hpp"

namespace rohf {

/// A case file and all that it names, read and checked.
Case parse_case(const Yaml& yaml, const Path& source, Reading reading = {});
inline Case load_case(const Path& path, Reading reading = {}) {
  return parse_case(Yaml::read(path), path, std::move(reading));
}

/// The key `losses`, for a case whose coil and strands have been read.
void parse_losses(const Yaml& yaml, Case& run, Notes& notes);
/// The key `drive.discharge` and what goes with it, likewise.
Protection parse_protection(const Yaml& yaml, const Case& run, Reading& reading);

}  // namespace rohf
