#include "host/run/run.hpp"

#include <algorithm>
#include <chrono>
#include <thread>

#include "host/files/output_file.hpp"
#include "host/report/point_files.hpp"
#include "host/report/run_files.hpp"
#include "host/run/simulation.hpp"
#include "host/run/warnings.hpp"
#include "kernels/device.hpp"

namespace rohf {
namespace {

using Clock = std::chrono::steady_clock;

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

Path checkpoint_path(const RunOptions& options) { return options.folder / "checkpoint.h5"; }

bool keeps_checkpoints(const RunOptions& options) {
  return options.checkpoint_steps > 0 || options.checkpoint_seconds > 0 || options.resume;
}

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

double bytes_of_rank(const Case& run, const Options& options, const Ranks& ranks) {
  const Share share = split_points(run, ranks.size())[ranks.rank()];
  const std::size_t snapshots =
      run.snapshots.empty() ? 0 : run.snapshots.size() * Simulation::snapshot_width + 6;
  const std::size_t series =
      run.times.size() * (Series::total_columns + 2 * run.circuits.size() + 2);
  return Feed::bytes_needed(run, share, options) +
         static_cast<double>((snapshots * share.count + series) * sizeof(double));
}

void require_memory(const Case& run, const Options& options, const Ranks& ranks) {
  if (options.backend == Backend::cuda) return;  // the engine asks the GPU
  const double needed = bytes_of_rank(run, options, ranks) * ranks.local_size();
  const double available = kernels::cpu::available_bytes();
  if (needed <= available) return;
  throw InputError(
      fmt::format("{}: {} points need {:.0f} bytes of memory on this machine, which has {:.0f}: "
                  "use fewer slices, or more machines",
                  run.source.string(), run.coil.points(), needed, available));
}

void resume(Simulation& simulation, const RunOptions& options) {
  const Ranks& ranks = simulation.ranks();
  std::error_code ignored;
  const bool found = ranks.any(ranks.leads() && exists(checkpoint_path(options), ignored));
  if (found) simulation.load(checkpoint_path(options));
  if (ranks.leads()) {
    options.note(found ? fmt::format("Resuming after step {}.", simulation.samples_done() - 1)
                       : "There is no checkpoint to resume: starting from the beginning.");
  }
}

void compute(Simulation& simulation, const RunOptions& options) {
  const Ranks& ranks = simulation.ranks();
  const std::size_t steps = simulation.run().steps();
  Clock::time_point saved = Clock::now();
  while (simulation.samples_done() <= steps) {
    const std::size_t every = options.checkpoint_steps > 0 ? options.checkpoint_steps : steps;
    const std::size_t last_step = std::min(
        steps, ((std::max<std::size_t>(simulation.samples_done(), 1) - 1) / every + 1) * every);
    bool stops = false;
    simulation.compute_until(last_step + 1, [&] {
      if (ranks.leads()) options.progress(simulation.samples_done() - 1, steps);
      stops = ranks.any(options.interrupted());
      return !stops && !ranks.any(options.checkpoint_seconds > 0 &&
                                  seconds_since(saved) >= options.checkpoint_seconds);
    });
    if (simulation.samples_done() > steps && !stops) return;
    if (keeps_checkpoints(options)) simulation.save(checkpoint_path(options));
    saved = Clock::now();
    if (stops) {
      throw Error(
          fmt::format("stopped after step {} of {}; {}", simulation.samples_done() - 1, steps,
                      keeps_checkpoints(options) ? "--resume goes on from there"
                                                 : "with --checkpoint-every a run can be resumed"));
    }
  }
}

void write_points(const Simulation& simulation, const Path& folder, Staging& staging,
                  LossTally& loss) {
  const Case& run = simulation.run();
  std::unique_ptr<PointFiles> files;
  simulation.ranks().on_leader([&] { files = std::make_unique<PointFiles>(run, folder, staging); });
  const auto read = [&](std::size_t first, std::span<double> piece) {
    std::vector<Energy> energies(piece.size() / 3);
    simulation.engine().read_energies(first, energies);
    std::memcpy(piece.data(), energies.data(), piece.size_bytes());
  };
  simulation.collect(3, read, [&](std::size_t first, std::span<const double> piece) {
    files->write_energies(first, piece);
    loss.add(first, piece);
  });
  for (std::size_t snapshot = 0; snapshot < run.snapshots.size(); ++snapshot) {
    simulation.collect_snapshot(snapshot, [&](std::size_t first, std::span<const double> piece) {
      files->write_snapshot(snapshot, first, piece);
    });
  }
  simulation.ranks().on_leader([&] { files->close(); });
}

}  // namespace

std::string run_case(const Case& run, const RunOptions& options, const Ranks& ranks) {
  Options engine_options;
  std::optional<FolderLock> lock;
  ranks.together([&] {
    engine_options = options_of_rank(options.engine, ranks);
    require_memory(run, engine_options, ranks);
    if (ranks.leads()) lock.emplace(options.folder);
  });
  Simulation simulation(run, engine_options, ranks);
  if (ranks.leads()) {
    for (const std::string& warning : run.warnings) options.note("warning: " + warning);
    options.note(fmt::format("{} points, {} steps, on {}{}.", run.coil.points(), run.steps(),
                             simulation.engine().description(),
                             ranks.size() > 1 ? fmt::format(", {} ranks", ranks.size()) : ""));
  }
  if (options.resume) resume(simulation, options);

  const std::size_t steps = run.times.size() - std::max<std::size_t>(simulation.samples_done(), 1);
  const Clock::time_point start = Clock::now();
  compute(simulation, options);
  const double seconds = seconds_since(start);

  Staging staging;
  LossTally loss(run.coil);
  write_points(simulation, options.folder, staging, loss);
  std::string summary;
  ranks.on_leader([&] {
    Results results{run,
                    simulation.series(),
                    loss,
                    sampled_currents(run),
                    engine_options,
                    simulation.engine().description(),
                    ranks.size(),
                    seconds,
                    static_cast<double>(run.coil.points()) * static_cast<double>(steps) / seconds,
                    {},
                    run.warnings};
    if (options.check_step) {
      options.note(results.step_check.emplace(check_step(run, engine_options)).describe());
    }
    for (const std::string& warning : series_warnings(run, results.series)) {
      options.note("warning: " + warning);
      results.warnings.push_back(warning);
    }
    summary = write_run_files(results, options.folder, staging);
    staging.publish();
    std::error_code ignored;
    if (keeps_checkpoints(options)) remove(checkpoint_path(options), ignored);
    if (!run.writes_vtu) {
      remove(options.folder / vtu_file, ignored);  // it would pass for this run's
    }
    options.note(fmt::format("Loss: {:.6g} J, at {:.3g} point-steps a second. The report is {}",
                             loss.total().total(), results.point_steps_per_second,
                             (options.folder / page_file).string()));
  });
  return summary;
}

std::string describe_plan(const Case& run, const RunOptions& options, const Ranks& ranks) {
  const Options engine = options_of_rank(options.engine, ranks);
  const double bytes = bytes_of_rank(run, engine, ranks);
  std::string plan = fmt::format(
      "points: {} ({} strands x {} slices)\nsteps: {} (from {:g} to {:g} s)\nbackend: {}\nmemory: "
      "{:.0f} bytes ({:.3g} GiB){}\nfiles:\n",
      run.coil.points(), run.coil.sites.size(), run.coil.slices, run.steps(), run.times.front(),
      run.times.back(), name(engine.backend), bytes, bytes / (1 << 30),
      ranks.size() > 1 ? " a rank" : "");
  for (const std::string_view file :
       {summary_file, map_file, series_file, hdf5_file, vtu_file, picture_file, page_file}) {
    if (file != vtu_file || run.writes_vtu) {
      plan += fmt::format("  {}\n", (options.folder / file).string());
    }
  }
  if (keeps_checkpoints(options)) {
    plan += fmt::format("  {} (until the run ends)\n", checkpoint_path(options).string());
  }
  return plan;
}

}  // namespace rohf
