#pragma once

#include "host/run/case.hpp"

namespace rohf {

/// Warns of what a logger or a spreadsheet does to a current: noise and rounding that make much of
/// the loss, and times that are counts of days.
void check_logged_currents(const Case& run, Notes& notes);

}  // namespace rohf
