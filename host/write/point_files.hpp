#pragma once

#include "host/solve/driver.hpp"
#include "host/solve/results.hpp"
#include "host/write/output_file.hpp"

namespace rohf {

/// Stages the files that have a value for every point, a piece at a time, and adds those values up.
/// It involves all of the ranks.
void write_point_files(Driver& driver, Snapshots& snapshots, const Path& folder, Staging& staging,
                       LossTally& loss);

}  // namespace rohf
