#include "host/solve/recorders.hpp"

#include <fmt/core.h>

namespace rohf {

void announce(const Driver& driver, const std::vector<std::string>& warnings,
              const RunOptions& options) {
  for (const std::string& warning : warnings) options.note("warning: " + warning);
  const RunPlan& run = driver.run();
  const int ranks = driver.ranks().size();
  options.note(fmt::format(
      "{} points, {}, on {}{}.", run.coil.points(),
      run.discharge ? "a discharge" : fmt::format("{} steps", driver.steps_in_all()),
      driver.engine()->description(), ranks > 1 ? fmt::format(", {} ranks", ranks) : ""));
  if (!options.resume) return;
  options.note(driver.rows_done() > 0
                   ? fmt::format("Resuming after step {}.", driver.rows_done() - 1)
                   : "There is no checkpoint to resume: starting from the beginning.");
}

void Supervisor::record(Driver& driver) {
  const Ranks& ranks = driver.ranks();
  const std::size_t done = driver.rows_done() - 1;
  steps_ = driver.rows_done() - first_row_;
  if (ranks.leads()) options_.progress(done, driver.steps_in_all());
  const bool stops = ranks.any(options_.interrupted());
  if (driver.finished() && !stops) return;

  const bool is_due =
      (options_.checkpoint_steps > 0 && done > 0 && done % options_.checkpoint_steps == 0) ||
      ranks.any(options_.checkpoint_seconds > 0 &&
                seconds_since(saved_) >= options_.checkpoint_seconds);
  if (is_due || (stops && options_.keeps_checkpoints())) {
    save_();
    saved_ = Clock::now();
  }
  if (!stops) return;
  throw Error(fmt::format("stopped after step {}, at {:g} of {:g} s; {}", done, driver.time(),
                          driver.run().times.back(),
                          options_.keeps_checkpoints()
                              ? "--resume goes on from there"
                              : "with --checkpoint-every a run can be resumed"));
}

}  // namespace rohf
