#pragma once

/// The response of one point, as a picture and as a table.

#include <functional>

#include "host/fit/one_point.hpp"

namespace rohf {

/// The flux loop, the power and any magnetisation loop, side by side: as SVG, or as a page.
std::string strand_plot(const PointResponse& response, bool as_page);

/// Hands the CSV to `print`, a piece at a time.
void print_response(const PointResponse& response,
                    const std::function<void(std::string_view)>& print);

}  // namespace rohf
