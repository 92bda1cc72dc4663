#pragma once

#include "host/run/one_point.hpp"

namespace rohf {

/// The flux loop and the power of one point, side by side: as SVG, or as a page that holds it.
std::string strand_plot(const PointResponse& response, bool as_page);

}  // namespace rohf
