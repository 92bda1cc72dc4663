#include "host/magnet/parts.hpp"
#include "host/read/case_file.hpp"
#include "host/read/checkpoint_file.hpp"
#include "host/run/magnet_run.hpp"

namespace rohf {

Magnet load_magnet(const std::filesystem::path& case_file, const Options& options,
                   std::optional<bool> heat) {
  static const Ranks alone;
  const auto run = std::make_shared<const Case>(load_case(case_file, {}, AsMagnet{heat}));
  Magnet magnet = make_magnet(run, run->sections, options, alone);
  magnet.initialize(std::vector<double>(run->sections.size()));
  return magnet;
}

std::vector<std::string> warnings_of(const Magnet& magnet) {
  const MagnetRun run(magnet);
  std::vector<std::string> warnings = run.run().notes.warnings;
  std::ranges::copy(run.warnings(), std::back_inserter(warnings));
  return warnings;
}

void load_state(Magnet& magnet, const std::filesystem::path& path) {
  MagnetRun run(magnet);
  Snapshots none(run);
  const Checkpoint file(path, run.run());
  const MagnetSnapshot before = magnet.snapshot();
  try {
    run.series().keep_first_columns(magnet.parts().log.own_columns);
    file.restore(identity_of(run.run(), magnet.parts().options.precision), run, none);
  } catch (...) {
    magnet.restore(before);
    throw;
  }
}

}  // namespace rohf
