#pragma once

#include "host/run/results.hpp"

namespace rohf {

/// Results of a magnet with terminals that cannot be what the user wants.
std::vector<std::string> discharge_warnings(const Results& results);

}  // namespace rohf
