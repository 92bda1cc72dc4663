#pragma once

#include "host/run/results.hpp"

namespace rohf {

/// Turns of one strand, cable and size heat alike, but for their fields.
using Make = std::tuple<std::size_t, const Cable*, std::size_t>;
Make make_of(const RunPlan& run, const Turn& turn);

/// T, the mean over a turn's strands.
double turn_field(const Coil& coil, const Turn& turn, double current);

/// Warns if the quench was started in one cable, and another would get much hotter with the same
/// quench integral.
void check_other_cables(const Results& results, Notes& notes);

}  // namespace rohf
