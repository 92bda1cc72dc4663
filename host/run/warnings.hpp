#pragma once

/// What a user should know of a run, although it is no error.

#include "host/run/case.hpp"
#include "host/run/series.hpp"

namespace rohf {

std::vector<std::string> case_warnings(const Case& run);
std::vector<std::string> series_warnings(const Case& run, const Series& series);

/// "block 3, conductor 12, strand 301, at (x, y, z) = (0.03, 0.01, 7.2) m"
std::string describe_point(const Coil& coil, std::size_t point);

}  // namespace rohf
