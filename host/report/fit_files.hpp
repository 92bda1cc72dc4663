#pragma once

#include "host/fit/fit.hpp"

namespace rohf {

/// Where a fit's results go; an empty path leaves one out.
struct FitPaths {
  Path strand, page, fiqus;
};

/// Writes all or none.
void write_fit_files(const Fit& fit, const FitPaths& paths);

std::string fit_yaml(const Fit& fit);
std::string fit_json(const Fit& fit);
std::string fit_page(const Fit& fit);
/// The errors in percent, with a header, and a row for each number of cells.
std::vector<std::vector<std::string>> fit_table(const Fit& fit);

}  // namespace rohf
