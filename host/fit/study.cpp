#include "host/fit/study.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "host/base/parallel.hpp"
#include "host/base/text.hpp"

namespace rohf {

std::vector<StudyRun> run_study(const Study& study, int threads) {
  std::vector<StudyRun> runs(study.frequencies.size() * study.amplitudes.size());
  for_each_in_parallel(runs.size(), threads, [&](std::size_t run) {
    const double frequency = study.frequencies[run / study.amplitudes.size()];
    const double amplitude = study.amplitudes[run % study.amplitudes.size()];
    const auto current = [&](double time) {
      return amplitude * study.wire.critical_current *
             std::sin(2 * std::numbers::pi * frequency * time);
    };
    runs[run] = {fmt::format("sine-{}Hz-{}Ic", frequency, amplitude),
                 diffuse(study.wire, current, 1 / (frequency * study.samples_per_cycle),
                         study.cycles * study.samples_per_cycle, study.resolution)};
  });
  return runs;
}

Study between_runs(Study study) {
  const auto between = [](const std::vector<double>& grid) {
    std::vector<double> middles;
    for (std::size_t i = 1; i < grid.size(); i += (grid.size() + 4) / 5) {
      middles.push_back(*parse_number(fmt::format("{:.3g}", std::sqrt(grid[i - 1] * grid[i]))));
    }
    return middles;
  };
  study.amplitudes = between(study.amplitudes);
  study.frequencies = between(study.frequencies);
  return study;
}

Fit fit_study(const Study& study, int threads) {
  const auto references = [&](const Study& grid) {
    std::vector<Reference> runs;
    for (const auto& [name, response] : run_study(grid, threads)) {
      runs.push_back(
          analysed({name, response.time, response.current, response.flux, response.p_total}));
    }
    // As a folder lists them, so that the fit is that of `rohf fit` to the last bit.
    std::ranges::sort(runs, {}, &Reference::name);
    return runs;
  };
  return fit_strand({references(study), study.constants, references(between_runs(study))},
                    {.threads = threads});
}

}  // namespace rohf
