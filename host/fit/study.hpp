#pragma once

#include <string>

#include "host/fit/fit.hpp"
#include "host/fit/wire.hpp"
#include "rohf/strand.hpp"

namespace rohf {

/// A geometry file: a wire, and a grid of sines to drive it with.
struct Study {
  Wire wire;
  Strand constants;                 ///< with one empty cell
  std::vector<double> amplitudes;   ///< as fractions of Ic
  std::vector<double> frequencies;  ///< Hz
  int cycles = 2;
  int samples_per_cycle = 200;
  Resolution resolution;
};

struct StudyRun {
  std::string name;
  WireResponse response;
};

/// A run for each amplitude and frequency.
std::vector<StudyRun> run_study(const Study& study, int threads);
/// The study at some amplitudes and frequencies between its own, to test a fit on.
Study between_runs(Study study);
/// Runs a study, and fits a chain to it.
Fit fit_study(const Study& study, int threads);

}  // namespace rohf
