#include "host/solve/run_case.hpp"

#include <algorithm>
#include <thread>

#include "host/coil/cell_mesh.hpp"
#include "host/magnet/needs.hpp"
#include "host/read/old_checkpoints.hpp"
#include "host/run/discharge.hpp"
#include "host/run/fingerprint.hpp"
#include "host/run/heated_ramp.hpp"
#include "host/run/prescribed.hpp"
#include "host/run/warnings.hpp"
#include "host/solve/recorders.hpp"
#include "host/write/run_files.hpp"
#include "kernels/device.hpp"

namespace rohf {
namespace {

Options options_for(const RunPlan& run, const Options& options, const Ranks& ranks) {
  return options_of_rank(run.discharge || run.imposed_currents ? suited_to(run, options) : options,
                         ranks);
}

/// On its device, and on the host alone.
std::pair<double, double> bytes_of_rank(const RunPlan& run, std::size_t steps,
                                        const Options& options, const Ranks& ranks) {
  const double points = static_cast<double>(run.coil.points()) / ranks.size();
  const std::size_t snapshots = run.snapshots.empty()
                                    ? 0
                                    : run.snapshots.size() * (kinds_of(run.losses).size() + 1 +
                                                              (run.losses.magnetization ? 2 : 0)) +
                                          2;
  const std::size_t sections = 1 + (run.discharge ? run.discharge->bridged_turns().size() : 0);
  const double all = run.discharge || run.imposed_currents
                         ? magnet_bytes(run, sections, regions_of(run), options) /
                               (run.cell_length > 0 ? 1 : ranks.size())
                         : Prescribed::bytes_needed(run, steps, options, ranks);
  const double kept = points * static_cast<double>(snapshots * sizeof(double));
  if (options.backend != Backend::cuda) return {0, all + kept};
  // A pattern passes through the host, as doubles.
  return {all, kept + points * static_cast<double>(3 * run.coil.fields.size() * sizeof(double))};
}

void require_memory(const RunPlan& run, const Options& options, const Ranks& ranks) {
  const std::size_t cells = count_cells(run);
  const std::string size =
      cells > 0 ? fmt::format("{} points and {} cells along the turns", run.coil.points(), cells)
                : fmt::format("{} points", run.coil.points());
  // Ranks do not share cells.
  const char* remedy = cells == 0            ? "use fewer slices, or more machines"
                       : run.coil.slices > 1 ? "give a longer cell_length, or use fewer slices"
                                             : "give a longer cell_length";
  const auto require = [&](double needed, double available, std::string_view where) {
    if (needed <= available) return;
    throw InputError(
        fmt::format("{}: {} need {:.0f} bytes of memory on this {}, which has {:.0f} free: {}",
                    run.source.string(), size, needed, where, available, remedy));
  };
  const auto [on_device, on_host] = bytes_of_rank(run, run.times.size(), options, ranks);
  require(on_host * ranks.local_size(), kernels::cpu::available_bytes(), "machine");
  if (on_device == 0) return;
  const auto gpus = static_cast<int>(survey_gpus().devices.size());
  const int sharers = (ranks.local_size() - options.device + gpus - 1) / gpus;
  require(on_device * std::max(sharers, 1), kernels::cuda::available_bytes(options.device), "GPU");
}

/// Returns whether there is a checkpoint to resume.
bool require_room(const RunPlan& run, const RunOptions& options) {
  for (const Path& file : files_of(run, options.folder)) require_apart(file, run.notes);
  std::error_code ignored;
  if (!options.keeps_checkpoints() || !exists(options.checkpoint(), ignored)) return false;
  require_apart(options.checkpoint(), run.notes);
  if (options.resume) return true;
  throw InputError(options.checkpoint().string() +
                   " holds an unfinished run, and would be replaced: add --resume to go on with "
                   "it, or remove it");
}

/// Rank 0 plans, and every rank gets the plan.
StepPlan agree_on_steps(const RunPlan& run, const Options& options,
                        std::optional<double> resolution, const Ranks& ranks) {
  StepPlan plan;
  if (run.discharge) return plan;
  ranks.on_leader([&] { plan = plan_steps(run, options, resolution); });
  if (ranks.size() > 1) plan.times = from_bytes<double>(ranks.broadcast(to_bytes(plan.times)));
  return plan;
}

RunIdentity identify(const RunPlan& run, const RunOptions& options, const Ranks& ranks) {
  if (!options.keeps_checkpoints()) return {};
  std::string further;
  ranks.on_leader([&] { further = further_fingerprint(run); });
  return {case_fingerprint(run, options.engine.precision), ranks.broadcast(further)};
}

/// On rank 0: tells of a run that has been published, and returns its summary.
std::string conclude(const Published& published, const RunOptions& options) {
  for (const std::string& warning : published.warnings) options.note("warning: " + warning);
  if (!published.failure.empty()) {
    throw Error(fmt::format("{}. The results until then are in {}", published.failure,
                            (options.folder / page_file).string()));
  }
  if (std::error_code ignored; options.keeps_checkpoints()) remove(options.checkpoint(), ignored);
  for (const std::string& line : published.headlines) options.note(line);
  return published.summary;
}

std::unique_ptr<Driver> make_driver(const std::shared_ptr<const RunPlan>& run,
                                    const StepPlan& steps, const Options& engine,
                                    const Ranks& ranks) {
  if (run->discharge) return std::make_unique<Discharge>(run, engine, ranks);
  if (run->imposed_currents) return std::make_unique<HeatedRamp>(run, steps, engine, ranks);
  return std::make_unique<Prescribed>(*run, steps, engine, ranks);
}

/// Takes a case to its end, from a checkpoint if there is one, and hands that end to `finish`.
void compute(const std::shared_ptr<const RunPlan>& shared, const Options& engine,
             std::optional<Checkpoint>& checkpoint, const RunOptions& options, const Ranks& ranks,
             const std::function<void(Driver&, Snapshots&, const RunFacts&)>& finish) {
  const RunPlan& run = *shared;
  const StepPlan plan =
      agree_on_steps(run, engine, checkpoint ? checkpoint->resolution() : std::nullopt, ranks);
  const std::unique_ptr<Driver> driver = make_driver(shared, plan, engine, ranks);
  Snapshots snapshots(*driver);
  const RunIdentity identity = identify(run, options, ranks);
  if (checkpoint) ranks.together([&] { checkpoint->restore(identity, *driver, snapshots); });
  checkpoint.reset();

  std::vector<std::string> warnings = step_warnings(run, plan);
  std::ranges::copy(driver->warnings(), std::back_inserter(warnings));
  if (ranks.leads()) announce(*driver, warnings, options);
  warnings.insert(warnings.begin(), run.notes.warnings.begin(), run.notes.warnings.end());

  Supervisor supervisor(*driver, options, [&] {
    write_checkpoint(options.checkpoint(), identity, *driver, snapshots);
  });
  drive(*driver, options.checkpoint_steps, std::array<Recorder*, 2>{&snapshots, &supervisor});

  RunFacts facts{engine, warnings, supervisor.seconds(), supervisor.steps()};
  if (!run.discharge) facts.step_error = plan.error;
  ranks.on_leader([&] {
    if (!options.check_step) return;
    options.note(run.discharge
                     ? "To check a discharge's steps, run it again with `accuracy: 4`."
                     : facts.step_check.emplace(check_step(run, plan.times, engine)).describe());
  });
  finish(*driver, snapshots, facts);
}

}  // namespace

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

double bytes_needed(const RunPlan& run, const Options& options) {
  const auto [on_device, on_host] = bytes_of_rank(run, run.times.size(), options, Ranks());
  return on_device + on_host;
}

std::string run_case(RunPlan planned, const RunOptions& options, const Ranks& ranks) {
  const auto shared = std::make_shared<RunPlan>(std::move(planned));
  RunPlan& run = *shared;
  Options engine;
  std::optional<FolderLock> lock;
  bool resumes = false;
  ranks.together([&] {
    engine = options_for(run, options.engine, ranks);
    require_memory(run, engine, ranks);
    if (!ranks.leads()) return;
    lock.emplace(options.folder);
    Staging::remove_leftover(options.checkpoint());
    resumes = require_room(run, options);
    for (const std::string& warning : run.notes.warnings) options.note("warning: " + warning);
  });
  std::optional<Checkpoint> checkpoint;
  if (ranks.any(resumes)) ranks.together([&] { checkpoint.emplace(options.checkpoint(), run); });
  if (checkpoint) take_times_of_version(checkpoint->version(), run);

  std::string summary;
  compute(shared, engine, checkpoint, options, ranks,
          [&](Driver& driver, Snapshots& snapshots, const RunFacts& facts) {
            const Published published = publish_run(driver, snapshots, options.folder, facts);
            ranks.on_leader([&] { summary = conclude(published, options); });
          });
  return summary;
}

void run_alone(const std::shared_ptr<const RunPlan>& run, const RunOptions& options,
               const std::function<void(Driver&, Snapshots&, const RunFacts&)>& finish) {
  const Ranks alone;
  const Options engine = options_for(*run, options.engine, alone);
  require_memory(*run, engine, alone);
  std::optional<Checkpoint> none;
  compute(run, engine, none, options, alone, finish);
}

std::string describe_plan(const RunPlan& run, const RunOptions& options, const Ranks& ranks) {
  const Options engine = options_for(run, options.engine, ranks);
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
  for (const Path& file : files_of(run, options.folder))
    plan += fmt::format("  {}\n", file.string());
  if (options.keeps_checkpoints())
    plan += fmt::format("  {} (until the run ends)\n", options.checkpoint().string());
  return plan;
}

}  // namespace rohf
