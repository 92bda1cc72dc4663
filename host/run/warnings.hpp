#pragma once

/// What a user should know of a run, although it is no error.

#include "host/run/results.hpp"

namespace rohf {

/// Adds to the case's notes what its inputs show when they are set against one another.
void check_inputs(RunPlan& run);

std::vector<std::string> step_warnings(const RunPlan& run, const StepPlan& plan);
std::vector<std::string> result_warnings(const Results& results);

/// That there are more losses than the case computes, if it does not say which it wants.
inline constexpr std::string_view more_losses =
    "Only the losses due to the transport current are computed, and those due to the changing "
    "field "
    "are usually larger: `losses: all` would add the rest, and `losses: [transport]` says that "
    "you do not want them.";

}  // namespace rohf
