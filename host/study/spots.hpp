#pragma once

#include "host/run/run_plan.hpp"

namespace rohf::study {

/// At most 24 turns in which a first quench is likely to do most harm, rising. A high field heats a
/// turn fastest, while a low one, few neighbours and far heaters leave it alone for longest.
std::vector<std::size_t> likely_worst_turns(const RunPlan& run);

}  // namespace rohf::study
