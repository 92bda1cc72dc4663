#pragma once

#include "host/run/run_plan.hpp"

namespace rohf {

/// Warns of what a logger or a spreadsheet does to a current: noise and rounding that make much of
/// the loss, gaps that hide a plateau, and times that are counts of days.
void check_logged_currents(const RunPlan& run, Notes& notes);

}  // namespace rohf
