#include "host/read/case_file.hpp"
#include "host/run/magnet_run.hpp"
#include "host/run/warnings.hpp"
#include "rohf/files.hpp"

namespace rohf {

Magnet magnet_at_rest(RunPlan plan, const Options& options) {
  static const Ranks alone;
  const auto run = std::make_shared<const RunPlan>(std::move(plan));
  Magnet magnet = make_magnet(run, run->sections, options, alone);
  magnet.initialize(std::vector<double>(run->sections.size()));
  return magnet;
}

Magnet load_magnet(const std::filesystem::path& case_file, const Options& options,
                   std::optional<bool> heat) {
  return magnet_at_rest(load_case(case_file, {}, AsMagnet{heat}), options);
}

std::vector<std::string> warnings_of(const Magnet& magnet) {
  const MagnetRun run(magnet);
  std::vector<std::string> warnings = run.case_warnings();
  if (run.rows_done() < 2) return warnings;
  const LossTally unused(run.run());
  std::ranges::copy(result_warnings({.run = run.run(),
                                     .loss = unused,
                                     .series = run.samples(),
                                     .loads = run.loads(),
                                     .discharge = run.discharge_results(),
                                     .metal = run.metal_results()}),
                    std::back_inserter(warnings));
  return warnings;
}

}  // namespace rohf
