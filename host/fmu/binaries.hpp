#pragma once

#include <map>

#include "host/base/text.hpp"

namespace rohf::fmu {

/// The unit's own library as "rohf_unit.so", and each that it needs beyond those of any Linux, by
/// name.
std::map<std::string, Path> unit_binaries();

}  // namespace rohf::fmu
