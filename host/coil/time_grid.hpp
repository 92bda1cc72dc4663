#pragma once

#include "host/coil/waveform.hpp"

namespace rohf {

void require_step_limit(double steps);

/// Every `step` from `start` on, `end`, and the times in `kept` that lie between.
std::vector<double> even_grid(double start, double end, double step, std::vector<double> kept);

/// The samples that a grid of this step must keep: all but those on a straight stretch, or on a
/// smooth one that is sampled more finely than the grid.
std::vector<double> corners(const Waveform& waveform, double step);

/// The times of a run from `start` to `end`: with a step, an even grid and the waveforms' corners;
/// where the step is 0, all of their samples.
std::vector<double> time_grid(const std::vector<const Waveform*>& waveforms, double start,
                              double end, double step);

/// `times`, and those of `more` that lie between its ends.
std::vector<double> merged_times(std::vector<double> times, std::span<const double> more);

}  // namespace rohf
