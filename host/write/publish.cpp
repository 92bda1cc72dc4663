#include "host/write/publish.hpp"

#include "host/engine/parts.hpp"
#include "host/run/warnings.hpp"
#include "host/write/point_files.hpp"
#include "host/write/run_files.hpp"

namespace rohf {
namespace {

/// The files that only some runs have, and whether this one does.
std::vector<std::pair<std::string_view, bool>> further_files(const RunPlan& run) {
  const bool has_movie = run.writes_vtu && run.cell_length > 0;
  return {{turns_file, run.has_terminals},
          {vtu_file, run.writes_vtu},
          {metal_file, run.writes_vtu && !run.metal.empty()},
          {harmonics_file, run.aperture.has_value()},
          {cycles_file, !run.cycles().empty()},
          {movie_file, has_movie},
          {movie_data_file, has_movie},
          // rohf.spice writes these two afterwards.
          {"spice.csv", false},
          {"spice_measures.csv", false}};
}

std::vector<std::string> headlines_of(const Results& results, const Path& folder) {
  std::vector<std::string> lines;
  if (results.discharge) lines.push_back(discharge_headline(results));
  if (const std::string line = cycle_headline(results); !line.empty()) lines.push_back(line);
  lines.push_back(fmt::format("Loss: {:.6g} J, at {:.3g} point-steps a second. The report is {}",
                              results.total_loss(), results.point_steps_per_second,
                              (folder / page_file).string()));
  return lines;
}

/// An earlier run's further files would pass for this one's.
void replace_files(Staging& staging, const Path& folder, const Notes& inputs) {
  const std::vector<Path> written = staging.destinations();
  staging.publish();
  for (const auto& further : further_files(RunPlan())) {
    const Path file = folder / further.first;
    Staging::remove_leftover(file);
    std::error_code ignored;
    const auto is_input = [&](const FileNote& input) {
      return equivalent(file, input.path, ignored);
    };
    if (std::ranges::count(written, file) == 0 && std::ranges::none_of(inputs.files, is_input))
      remove(file, ignored);
  }
}

}  // namespace

std::vector<Path> files_of(const RunPlan& run, const Path& folder) {
  std::vector<Path> files;
  for (const std::string_view file :
       {summary_file, map_file, series_file, hdf5_file, picture_file, page_file})
    files.push_back(folder / file);
  for (const auto& [file, is_written] : further_files(run)) {
    if (is_written) files.push_back(folder / file);
  }
  return files;
}

void require_apart(const Path& output, const Notes& inputs) {
  for (const FileNote& input : inputs.files) {
    if (std::error_code ignored; equivalent(output, input.path, ignored)) {
      throw InputError(output.string() +
                       " is an input, and would be overwritten: write to another place");
    }
  }
}

std::optional<Results> gather_results(Driver& driver, const LossTally& loss,
                                      const RunFacts& facts) {
  const RunPlan& run = driver.run();
  std::optional<DischargeResults> discharge = driver.discharge_results();
  std::optional<HeatResults> heat = driver.heat_results();
  std::optional<Results> gathered;
  driver.ranks().on_leader([&] {
    const double point_steps =
        static_cast<double>(run.coil.points()) * static_cast<double>(facts.steps);
    Results& results = gathered.emplace(Results{
        run, loss, driver.samples(), driver.loads(), driver.field_errors(), driver.rows_done() - 1,
        facts.options, driver.engine()->description(), driver.ranks().size(), facts.seconds,
        facts.seconds > 0 ? point_steps / facts.seconds : 0, facts.step_error, facts.step_check,
        std::move(discharge), std::move(heat), facts.warnings,
        driver.engine()->parts().device->busy_seconds()});
    results.margins = SiteMargins::of(results);
    results.solenoid = SolenoidFigures::of(results);
    results.metal = driver.metal_results();
    std::ranges::copy(result_warnings(results), std::back_inserter(results.warnings));
    if (!run.names_losses) results.warnings.emplace_back(more_losses);
    if (!results.failure().empty())
      results.warnings.insert(results.warnings.begin(),
                              "The run stopped early: " + results.failure() + ".");
  });
  return gathered;
}

Published publish_run(Driver& driver, Snapshots& snapshots, const Path& folder,
                      const RunFacts& facts) {
  const RunPlan& run = driver.run();
  Staging staging;
  LossTally loss(run);
  write_point_files(run, PointValues::of(driver, snapshots), driver.ranks(), folder, staging, loss);
  const std::optional<Results> results = gather_results(driver, loss, facts);
  Published published;
  driver.ranks().on_leader([&] {
    if (!results) return;
    const auto added = std::span(results->warnings)
                           .subspan(facts.warnings.size() + (results->failure().empty() ? 0 : 1));
    published = {write_run_files(*results, folder, staging),
                 {added.begin(), added.end()},
                 headlines_of(*results, folder),
                 results->failure()};
    replace_files(staging, folder, run.notes);
  });
  return published;
}

void publish_results(const Results& results, const PointValues& values, const Path& folder) {
  const FolderLock lock(folder);
  for (const Path& file : files_of(results.run, folder)) require_apart(file, results.run.notes);
  Staging staging;
  LossTally unused(results.run);
  write_point_files(results.run, values, Ranks(), folder, staging, unused);
  write_run_files(results, folder, staging);
  replace_files(staging, folder, results.run.notes);
}

void publish_files(const std::map<std::string, std::string>& files, const Path& folder,
                   const Notes& inputs) {
  const FolderLock lock(folder);
  Staging staging;
  for (const auto& [name, bytes] : files) {
    require_apart(folder / name, inputs);
    staging.add(folder / name, bytes);
  }
  replace_files(staging, folder, inputs);
}

}  // namespace rohf
