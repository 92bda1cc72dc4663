#include "host/magnet/parts.hpp"
#include "host/run/magnet_run.hpp"
#include "host/write/checkpoint.hpp"
#include "host/write/publish.hpp"

namespace rohf {

void save_state(const Magnet& magnet, const std::filesystem::path& path) {
  MagnetRun run(magnet);
  Snapshots none(run);
  require_apart(path, run.run().notes);
  write_checkpoint(path, identity_of(run.run(), magnet.parts().options.precision), run, none);
}

std::string write_results(const Magnet& magnet, const std::filesystem::path& folder) {
  MagnetRun run(magnet);
  if (run.rows_done() < 2) throw InputError("the magnet has no committed step, and so no results");
  const FolderLock lock(folder);
  for (const Path& file : files_of(run.run(), folder)) require_apart(file, run.run().notes);
  Snapshots none(run);
  return publish_run(run, none, folder,
                     {.options = magnet.parts().options, .warnings = warnings_of(magnet)})
      .summary;
}

}  // namespace rohf
