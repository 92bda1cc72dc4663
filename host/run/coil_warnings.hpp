#pragma once

/// Inputs that no real magnet has. They are judged by what follows from them, and each warning
/// names the likely slip.

#include "host/run/run_plan.hpp"

namespace rohf {

/// V: more than the insulation of all but a few magnets is made for.
inline constexpr double highest_real_voltage = 5e3;

void check_plausibility(const RunPlan& run, Notes& notes);

/// How much of a map's field is not that of its strands, in air or at their own surface.
double unexplained_field(const MagnetPlan& plan);

/// Whether a map lacks the mirror image that its field has, or hides iron that the inductance
/// lacks.
std::vector<std::string> iron_warnings(const MagnetPlan& plan, double in_air);

}  // namespace rohf
