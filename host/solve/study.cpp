#include "host/solve/study.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numbers>

#include "host/base/parallel.hpp"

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

}  // namespace rohf
