#pragma once

#include "host/run/results.hpp"

namespace rohf {

/// A sentence if a run lacks `screening` and would be some per cent different with it, else none.
std::vector<std::string> screening_warnings(const Results& results);

}  // namespace rohf
