#pragma once

#include <functional>
#include <map>

#include "host/run/run_plan.hpp"

namespace rohf {

using NamedNumbers = std::map<std::string, std::vector<double>>;

/// What a discharge carries, from a checkpoint of version 2. `read` gives a dataset of its group
/// "run".
NamedNumbers from_version_2(const RunPlan& run,
                            const std::function<std::vector<double>(const std::string&)>& read);

/// Gives a case the samples and the snapshots that the release of that version took.
void take_times_of_version(std::int64_t version, RunPlan& run);

}  // namespace rohf
