#include "host/app/run.hpp"

#include <algorithm>
#include <thread>

#include "host/app/recorders.hpp"
#include "host/run/discharge.hpp"
#include "host/run/fingerprint.hpp"
#include "host/run/prescribed.hpp"
#include "host/run/warnings.hpp"
#include "host/write/point_files.hpp"
#include "host/write/run_files.hpp"
#include "kernels/device.hpp"

namespace rohf {
namespace {

/// The ranks of a machine take its GPUs in turn, and share its cores unless each is bound to some.
Options options_of_rank(Options options, const Ranks& ranks) {
  if (ranks.local_size() > 1 && options.backend != Backend::cpu) {
    options.device =
        ranks.local_rank() % std::max(1, static_cast<int>(survey_gpus().devices.size()));
  }
  const bool chooses_threads = options.threads == 0 && ranks.local_size() > 1;
  options = resolve(options);
  if (chooses_threads) {
    options.threads =
        std::clamp(static_cast<int>(std::thread::hardware_concurrency()) / ranks.local_size(), 1,
                   options.threads);
  }
  return options;
}

/// On its device, and on the host alone.
std::pair<double, double> bytes_of_rank(const Case& run, std::size_t steps, const Options& options,
                                        const Ranks& ranks) {
  const double points = static_cast<double>(run.coil.points()) / ranks.size();
  const std::size_t snapshots = run.snapshots.empty()
                                    ? 0
                                    : run.snapshots.size() * (kinds_of(run.losses).size() + 1 +
                                                              (run.losses.magnetization ? 2 : 0)) +
                                          2;
  const double all = run.discharge ? Discharge::bytes_needed(run, options) / ranks.size()
                                   : Prescribed::bytes_needed(run, steps, options, ranks);
  const double kept = points * static_cast<double>(snapshots * sizeof(double));
  if (options.backend != Backend::cuda) return {0, all + kept};
  // A pattern passes through the host, as doubles.
  return {all, kept + points * static_cast<double>(3 * run.coil.fields.size() * sizeof(double))};
}

void require_memory(const Case& run, const Options& options, const Ranks& ranks) {
  const auto require = [&](double needed, double available, std::string_view where) {
    if (needed <= available) return;
    throw InputError(
        fmt::format("{}: {} points need {:.0f} bytes of memory on this {}, which has {:.0f} free: "
                    "use fewer slices, or more machines",
                    run.source.string(), run.coil.points(), needed, where, available));
  };
  const auto [on_device, on_host] = bytes_of_rank(run, run.times.size(), options, ranks);
  require(on_host * ranks.local_size(), kernels::cpu::available_bytes(), "machine");
  if (on_device > 0) require(on_device, kernels::cuda::available_bytes(options.device), "GPU");
}

std::vector<Path> files_of(const Case& run, const RunOptions& options) {
  std::vector<Path> files;
  for (const std::string_view file : {summary_file, map_file, series_file, turns_file, hdf5_file,
                                      vtu_file, picture_file, page_file}) {
    if ((file != vtu_file || run.writes_vtu) && (file != turns_file || run.discharge))
      files.push_back(options.folder / file);
  }
  return files;
}

/// Returns whether there is a checkpoint to resume.
bool require_room(const Case& run, const RunOptions& options) {
  for (const Path& file : files_of(run, options)) require_apart(file, run.notes);
  std::error_code ignored;
  if (!options.keeps_checkpoints() || !exists(options.checkpoint(), ignored)) return false;
  require_apart(options.checkpoint(), run.notes);
  if (options.resume) return true;
  throw InputError(options.checkpoint().string() +
                   " holds an unfinished run, and would be replaced: add --resume to go on with "
                   "it, or remove it");
}

/// Until version 2 of checkpoints, a history's own times were a run's only samples.
void take_history_times_alone(Case& run) {
  run.times = run.history->times();
  for (double& time : run.snapshots)
    time = run.times[std::max<std::size_t>(1, nearest_sample(run.times, time))];
  run.snapshots.erase(std::unique(run.snapshots.begin(), run.snapshots.end()), run.snapshots.end());
}

/// Rank 0 plans, and every rank gets the plan.
StepPlan agree_on_steps(const Case& run, const Options& options, std::optional<double> resolution,
                        const Ranks& ranks) {
  StepPlan plan;
  if (run.discharge) return plan;
  ranks.on_leader([&] { plan = plan_steps(run, options, resolution); });
  if (ranks.size() > 1) plan.times = from_bytes<double>(ranks.broadcast(to_bytes(plan.times)));
  return plan;
}

RunIdentity identify(const Case& run, const RunOptions& options, const Ranks& ranks) {
  if (!options.keeps_checkpoints()) return {};
  std::string further;
  ranks.on_leader([&] { further = further_fingerprint(run); });
  return {case_fingerprint(run, options.engine.precision), ranks.broadcast(further)};
}

/// On rank 0: writes the files that are left, publishes all, and returns the summary.
std::string conclude(Results results, const RunOptions& options, Staging& staging) {
  const Case& run = results.run;
  std::vector<std::string> late = result_warnings(results);
  if (!run.names_losses) late.emplace_back(more_losses);
  for (std::string& warning : late) {
    options.note("warning: " + warning);
    results.warnings.push_back(std::move(warning));
  }
  const std::string failure = results.discharge ? results.discharge->failure : "";
  if (!failure.empty())
    results.warnings.insert(results.warnings.begin(), "The run stopped early: " + failure + ".");
  std::string summary = write_run_files(results, options.folder, staging);
  staging.publish();
  std::error_code ignored;
  if (options.keeps_checkpoints() && failure.empty()) remove(options.checkpoint(), ignored);
  if (!run.writes_vtu) remove(options.folder / vtu_file, ignored);  // it would pass for this run's
  const std::string report = (options.folder / page_file).string();
  if (!failure.empty())
    throw Error(fmt::format("{}. The results until then are in {}", failure, report));
  options.note(fmt::format("Loss: {:.6g} J, at {:.3g} point-steps a second. The report is {}",
                           results.loss.total().total(), results.point_steps_per_second, report));
  return summary;
}

}  // namespace

void require_apart(const Path& output, const Notes& inputs) {
  for (const FileNote& input : inputs.files) {
    if (std::error_code ignored; equivalent(output, input.path, ignored)) {
      throw InputError(output.string() +
                       " is an input, and would be overwritten: write to another place");
    }
  }
}

std::string run_case(Case run, const RunOptions& options, const Ranks& ranks) {
  Options engine;
  std::optional<FolderLock> lock;
  bool resumes = false;
  ranks.together([&] {
    engine = options_of_rank(options.engine, ranks);
    require_memory(run, engine, ranks);
    if (!ranks.leads()) return;
    lock.emplace(options.folder);
    resumes = require_room(run, options);
    for (const std::string& warning : run.notes.warnings) options.note("warning: " + warning);
  });
  std::optional<Checkpoint> checkpoint;
  if (ranks.any(resumes)) ranks.together([&] { checkpoint.emplace(options.checkpoint(), run); });
  if (checkpoint && checkpoint->version() == 1 && run.history) take_history_times_alone(run);

  const StepPlan plan = agree_on_steps(
      run, engine, checkpoint ? std::optional(checkpoint->resolution()) : std::nullopt, ranks);
  std::unique_ptr<Driver> driver;
  if (run.discharge) {
    driver = std::make_unique<Discharge>(run, engine, ranks);
  } else {
    driver = std::make_unique<Prescribed>(run, plan.times, engine, ranks);
  }
  Snapshots snapshots(*driver);
  const RunIdentity identity = identify(run, options, ranks);
  if (checkpoint) ranks.together([&] { checkpoint->restore(identity, *driver, snapshots); });
  checkpoint.reset();

  std::vector<std::string> warnings = step_warnings(run, plan);
  std::ranges::copy(driver->warnings(), std::back_inserter(warnings));
  if (ranks.leads()) announce(*driver, warnings, options);
  warnings.insert(warnings.begin(), run.notes.warnings.begin(), run.notes.warnings.end());

  Supervisor supervisor(*driver, options, [&] {
    write_checkpoint(options.checkpoint(), identity, plan.resolution, *driver, snapshots);
  });
  drive(*driver, options.checkpoint_steps, std::array<Recorder*, 2>{&snapshots, &supervisor});
  const double seconds = supervisor.seconds();

  Staging staging;
  LossTally loss(run);
  write_point_files(*driver, snapshots, options.folder, staging, loss);
  std::string summary;
  ranks.on_leader([&] {
    Results results{
        run,
        loss,
        driver->samples(),
        driver->rows_done() - 1,
        engine,
        driver->engine()->description(),
        ranks.size(),
        seconds,
        static_cast<double>(run.coil.points()) * static_cast<double>(supervisor.steps()) / seconds};
    results.warnings = warnings;
    results.discharge = driver->discharge_results();
    if (!run.discharge) results.step_error = plan.error;
    if (options.check_step && !run.discharge) {
      options.note(results.step_check.emplace(check_step(run, plan.times, engine)).describe());
    }
    if (options.check_step && run.discharge)
      options.note("To check a discharge's steps, run it again with `accuracy: 4`.");
    summary = conclude(std::move(results), options, staging);
  });
  return summary;
}

std::string describe_plan(const Case& run, const RunOptions& options, const Ranks& ranks) {
  const Options engine = options_of_rank(options.engine, ranks);
  require_room(run, options);
  const StepPlan steps = run.discharge ? StepPlan() : plan_steps(run, engine);
  for (const std::string& warning : step_warnings(run, steps)) options.note("warning: " + warning);
  const auto [on_device, on_host] = bytes_of_rank(run, steps.times.size(), engine, ranks);
  const double bytes = on_device + on_host;
  std::string plan = fmt::format(
      "points: {} ({} strands x {} slices)\nsteps: {} (from {:g} to {:g} s)\nbackend: {}\nmemory: "
      "{:.0f} bytes ({:.3g} GiB){}\n",
      run.coil.points(), run.coil.sites.size(), run.coil.slices,
      run.discharge ? "chosen as it goes" : std::to_string(steps.times.size() - 1),
      run.times.front(), run.times.back(), name(engine.backend), bytes, bytes / (1 << 30),
      ranks.size() > 1 ? " a rank" : "");
  const auto read = reading_table(run.notes);
  if (read.size() > 1) plan += "read:\n";
  for (const auto& row : std::span(read).subspan(1)) {
    plan += fmt::format("  {}, {}: {}{}{}\n", row[0], row[1], row[2],
                        row[3].empty() ? "" : " in " + row[3], row[4].empty() ? "" : ", " + row[4]);
  }
  plan += "files:\n";
  for (const Path& file : files_of(run, options)) plan += fmt::format("  {}\n", file.string());
  if (options.keeps_checkpoints())
    plan += fmt::format("  {} (until the run ends)\n", options.checkpoint().string());
  return plan;
}

}  // namespace rohf
