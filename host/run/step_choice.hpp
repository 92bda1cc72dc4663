#pragma once

/// Finds few steps that give a sample of the points its converged losses.

#include "host/run/point_sample.hpp"

namespace rohf {

/// What two runs tend to as the steps shrink, where the second has half the steps of the first.
/// The scheme is of first order. The course is on the first one's grid.
Trace extrapolated(const Trace& coarse, const Trace& fine);

/// How far a run is from the limit, over what is allowed: the worst of its total, each large kind
/// of loss, and each point with much loss.
double miss(const Trace& found, const Trace& limit);

/// The times of a waveform's corners and extremes: straight lines between them stay within a
/// share of its range.
std::vector<double> outline(const Waveform& waveform, double within);

struct ChosenSteps {
  std::vector<double> times;
  Ledger loss;
};
/// Some times of the limit's grid, with those that are `needed`. It splits the steps that err most
/// until the sample's miss() is at most 1, or none is left to split.
ChosenSteps fewest_steps(PointSample& sample, const Trace& limit, std::span<const double> needed);

}  // namespace rohf
