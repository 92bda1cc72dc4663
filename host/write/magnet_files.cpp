#include "host/run/magnet_run.hpp"
#include "host/write/checkpoint.hpp"
#include "host/write/publish.hpp"

namespace rohf {

void save_state(const Magnet& magnet, const std::filesystem::path& path) {
  MagnetRun run(magnet);
  Snapshots none(run);
  require_apart(path, run.run().notes);
  write_checkpoint(path, identity_of(run.run(), run.options().precision), run, none);
}

std::string write_results(const Magnet& magnet, const std::filesystem::path& folder) {
  return write_results(magnet, folder, {});
}

std::string write_results(const Magnet& magnet, const std::filesystem::path& folder,
                          std::vector<std::string> warnings) {
  MagnetRun run(magnet);
  if (run.rows_done() < 2) throw InputError("the magnet has no committed step, and so no results");
  const FolderLock lock(folder);
  for (const Path& file : files_of(run.run(), folder)) require_apart(file, run.run().notes);
  Snapshots none(run);
  std::ranges::copy(run.case_warnings(), std::back_inserter(warnings));
  return publish_run(run, none, folder, {.options = run.options(), .warnings = std::move(warnings)})
      .summary;
}

}  // namespace rohf
