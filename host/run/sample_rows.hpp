#pragma once

/// The results have a row a sample, and a run's steps may be shorter or longer than those. Where a
/// step passes over samples, the StepPlan's `course` shares it out among them.

#include "host/coil/harmonics.hpp"
#include "host/magnet/series.hpp"
#include "host/run/run_plan.hpp"

namespace rohf {

/// A sample's voltages and powers are the means since the last, and its load their peak. `steps`
/// has a Balance and then each circuit's voltage.
Series rows_by_sample(const RunPlan& run, std::span<const double> samples,
                      std::span<const double> times, const Series& steps, const Waveform& course);

/// FieldErrors. `moments` has a row a step: the harmonics of the magnetisation, then of the cables.
std::vector<double> harmonics_by_sample(const RunPlan& run, std::span<const double> samples,
                                        const Harmonics& harmonics, const Waveform& moments,
                                        const Waveform& course);

}  // namespace rohf
