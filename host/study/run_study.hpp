#pragma once

#include "host/study/findings.hpp"

namespace rohf::study {

/// Checks every member, and then runs them all. Of the options it takes the engine's, `resume` and
/// the three functions. With a folder it keeps a journal there, and then writes its files. It
/// involves all of the ranks, and returns the findings on rank 0.
std::optional<Findings> run_members(const std::shared_ptr<const Plan>& plan,
                                    const RunOptions& options, const Ranks& ranks);

/// Checks every member, and tells how many there are and how long they would take. It times the
/// first for a few seconds. It involves all of the ranks, and returns on rank 0.
std::string describe_study(const Plan& plan, const RunOptions& options, const Ranks& ranks);

}  // namespace rohf::study
