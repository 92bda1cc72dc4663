#pragma once

#include "host/formats/output_file.hpp"
#include "host/run/point_values.hpp"

namespace rohf {

/// Stages the files that have a value for every point, a piece at a time, and adds those values up.
/// It involves all of the ranks.
void write_point_files(const RunPlan& run, const PointValues& values, const Ranks& ranks,
                       const Path& folder, Staging& staging, LossTally& loss);

}  // namespace rohf
