#pragma once

#include "host/formats/data_table.hpp"
#include "host/run/results.hpp"

namespace rohf {

DataTable harmonics_table(const Results& results);
/// The part of the report; empty if the case wants no harmonics.
std::string field_error_section(const Results& results);

}  // namespace rohf
