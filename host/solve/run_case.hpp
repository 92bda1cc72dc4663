#pragma once

#include "host/base/ranks.hpp"
#include "host/write/publish.hpp"

namespace rohf {

struct RunOptions {
  Options engine;
  Path folder;
  std::size_t checkpoint_steps = 0;  ///< 0: none by steps
  double checkpoint_seconds = 0;     ///< of wall time; 0: none by time
  bool resume = false;
  bool check_step = false;

  [[nodiscard]] Path checkpoint() const { return folder / "checkpoint.h5"; }
  [[nodiscard]] bool keeps_checkpoints() const {
    return checkpoint_steps > 0 || checkpoint_seconds > 0 || resume;
  }

  /// Asked after each batch. True stops the run, which throws Error.
  std::function<bool()> interrupted = [] { return false; };
  /// These two are called on rank 0.
  std::function<void(std::size_t done, std::size_t steps)> progress = [](std::size_t, std::size_t) {
  };
  std::function<void(const std::string&)> note = [](const std::string&) {};
};

/// Computes a case and writes its results, all of them or none. Returns, on rank 0, the text of
/// summary.json.
std::string run_case(RunPlan planned, const RunOptions& options, const Ranks& ranks);

/// Computes a case in this process, and hands its end to `finish`. It touches no file.
void run_alone(const std::shared_ptr<const RunPlan>& run, const RunOptions& options,
               const std::function<void(Driver&, Snapshots&, const RunFacts&)>& finish);

/// The ranks of a machine take its GPUs in turn, and share its cores unless each is bound to some.
Options options_of_rank(Options options, const Ranks& ranks);

/// The memory that run_alone() takes, with resolved options.
double bytes_needed(const RunPlan& run, const Options& options);

/// What run_case would do, in words.
std::string describe_plan(const RunPlan& run, const RunOptions& options, const Ranks& ranks);

}  // namespace rohf
