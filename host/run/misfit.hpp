#pragma once

#include "host/run/results.hpp"

namespace rohf {

/// How far a run lies from a measured curve, over the time that both cover.
struct CurveMisfit {
  double from, to;      ///< s
  double rms, largest;  ///< of the difference, in the column's unit
  double share;         ///< the first over the measurement's own root mean square
};

/// None if they have no time in common, or the run has no such column.
std::optional<CurveMisfit> misfit_of(const Results& results, const Measured& measured);

/// A column of timeseries.csv; empty if there is none of that name.
std::vector<double> series_column(const Series& series, const std::string& name);

}  // namespace rohf
