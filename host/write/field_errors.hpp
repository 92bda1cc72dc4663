#pragma once

#include "host/run/results.hpp"

namespace rohf {

void write_harmonics(const Results& results, const Path& path);
/// The part of the report; empty if the case wants no harmonics.
std::string field_error_section(const Results& results);

}  // namespace rohf
