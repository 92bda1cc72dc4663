#pragma once

#include "host/formats/data_table.hpp"
#include "host/run/results.hpp"

namespace rohf {

/// A run's tables, each with the name of its file. They refer to the results.
std::vector<std::pair<std::string_view, DataTable>> tables_of(const Results& results);

}  // namespace rohf
