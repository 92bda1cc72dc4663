#pragma once

#include <map>

#include "host/run/point_values.hpp"

namespace rohf {

/// What a run's files tell that its driver does not know.
struct RunFacts {
  Options options;
  std::vector<std::string> warnings{};  ///< that have been given already
  double seconds = 0;                   ///< of stepping, since the start or the resumed checkpoint
  std::size_t steps = 0;                ///< in those
  std::optional<double> step_error{};
  std::optional<StepCheck> step_check{};
};

struct Published {
  std::string summary;                 ///< the text of summary.json
  std::vector<std::string> warnings;   ///< that the results add
  std::vector<std::string> headlines;  ///< for the terminal
  std::string failure;                 ///< why the run stopped early, if it did
};

/// Writes a run's files, all of them or none. It involves all of the ranks, and returns on rank 0.
Published publish_run(Driver& driver, Snapshots& snapshots, const Path& folder,
                      const RunFacts& facts);
/// The same in two halves, for results that are kept in memory. The first involves all of the
/// ranks, and has the results on rank 0, with all of their warnings.
std::optional<Results> gather_results(Driver& driver, const LossTally& loss, const RunFacts& facts);
void publish_results(const Results& results, const PointValues& values, const Path& folder);

/// Puts the files of a run, which are given by name, into a folder as publish_run() would.
void publish_files(const std::map<std::string, std::string>& files, const Path& folder,
                   const Notes& inputs);

/// Those that it writes.
std::vector<Path> files_of(const RunPlan& run, const Path& folder);

/// An output must not take the place of an input.
void require_apart(const Path& output, const Notes& inputs);

}  // namespace rohf
