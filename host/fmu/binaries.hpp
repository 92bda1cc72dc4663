#pragma once

#include <map>

#include "host/base/text.hpp"

namespace rohf::fmu {

/// The unit's own library as "rohf_unit.so", and each that it needs beyond those of any Linux, by
/// name.
std::map<std::string, Path> unit_binaries();

/// The folder with the licences of all those. If the build found some not, it has a file that names
/// them.
Path unit_licences();
inline constexpr std::string_view missing_licences = "missing.txt";

}  // namespace rohf::fmu
