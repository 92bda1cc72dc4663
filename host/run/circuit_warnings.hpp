#pragma once

/// What has gone wrong around a magnet: in rohf's own circuit, or in another solver's.

#include "host/run/results.hpp"

namespace rohf {

/// Returns whether the protection has been triggered.
bool check_protection(const Results& results, Notes& notes);
void check_solver(const Results& results, Notes& notes);

}  // namespace rohf
