#include "host/write/publish.hpp"

#include "host/run/warnings.hpp"
#include "host/write/point_files.hpp"
#include "host/write/run_files.hpp"

namespace rohf {
namespace {

/// The files that only some runs have, and whether this one does.
std::vector<std::pair<std::string_view, bool>> further_files(const Case& run) {
  const bool has_movie = run.writes_vtu && run.cell_length > 0;
  return {{turns_file, run.has_terminals},
          {vtu_file, run.writes_vtu},
          {harmonics_file, run.aperture.has_value()},
          {movie_file, has_movie},
          {movie_data_file, has_movie}};
}

std::vector<std::string> headlines_of(const Results& results, const Path& folder) {
  std::vector<std::string> lines;
  if (results.discharge) lines.push_back(discharge_headline(results));
  lines.push_back(fmt::format("Loss: {:.6g} J, at {:.3g} point-steps a second. The report is {}",
                              results.loss.total().total(), results.point_steps_per_second,
                              (folder / page_file).string()));
  return lines;
}

}  // namespace

std::vector<Path> files_of(const Case& run, const Path& folder) {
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

Published publish_run(Driver& driver, Snapshots& snapshots, const Path& folder,
                      const RunFacts& facts) {
  const Case& run = driver.run();
  Staging staging;
  LossTally loss(run);
  write_point_files(driver, snapshots, folder, staging, loss);
  std::optional<DischargeResults> discharge = driver.discharge_results();
  Published published;
  driver.ranks().on_leader([&] {
    const double point_steps =
        static_cast<double>(run.coil.points()) * static_cast<double>(facts.steps);
    Results results{run,
                    loss,
                    driver.samples(),
                    driver.loads(),
                    driver.field_errors(),
                    driver.rows_done() - 1,
                    facts.options,
                    driver.engine()->description(),
                    driver.ranks().size(),
                    facts.seconds,
                    facts.seconds > 0 ? point_steps / facts.seconds : 0,
                    facts.step_error,
                    facts.step_check,
                    std::move(discharge),
                    facts.warnings};
    published = {{},
                 result_warnings(results),
                 headlines_of(results, folder),
                 results.discharge ? results.discharge->failure : ""};
    if (!run.names_losses) published.warnings.emplace_back(more_losses);
    std::ranges::copy(published.warnings, std::back_inserter(results.warnings));
    if (!published.failure.empty())
      results.warnings.insert(results.warnings.begin(),
                              "The run stopped early: " + published.failure + ".");
    published.summary = write_run_files(results, folder, staging);
    staging.publish();
    for (const auto& [file, is_written] : further_files(run)) {
      // An earlier run's would pass for this one's.
      std::error_code ignored;
      const auto is_input = [&, &name = file](const FileNote& input) {
        return equivalent(folder / name, input.path, ignored);
      };
      if (!is_written && std::ranges::none_of(run.notes.files, is_input))
        remove(folder / file, ignored);
    }
  });
  return published;
}

}  // namespace rohf
