#pragma once

#include "host/run/results.hpp"

namespace rohf {

/// Warns if the quench was started in one cable, and another would get much hotter with the same
/// quench integral.
void check_other_cables(const Results& results, Notes& notes);

}  // namespace rohf
