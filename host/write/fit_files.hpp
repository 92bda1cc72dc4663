#pragma once

#include "host/base/text.hpp"
#include "host/fit/fit.hpp"
#include "host/fit/study.hpp"

namespace rohf {

/// Where a fit's results go; an empty path leaves one out.
struct FitPaths {
  Path strand, page, fiqus;
};

/// Writes all or none.
void write_fit_files(const Fit& fit, const FitPaths& paths);

/// Writes a CSV for each run and the constants, all or none, and returns the runs' paths.
std::vector<Path> write_study(const Strand& constants, const std::vector<StudyRun>& runs,
                              const std::vector<StudyRun>& unseen, const Path& folder);

std::string fit_yaml(const Fit& fit);
std::string fit_json(const Fit& fit);
std::string fit_page(const Fit& fit);
/// The errors in percent, with a header, and a row for each number of cells.
std::vector<std::vector<std::string>> fit_table(const Fit& fit);

}  // namespace rohf
