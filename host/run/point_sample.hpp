#pragma once

#include "host/coil/harmonics.hpp"
#include "host/engine/moment_sums.hpp"
#include "host/run/feed.hpp"

namespace rohf {

/// What a sample of the points gives in a run, scaled to the whole coil.
struct Trace {
  Ledger loss;                    ///< J
  std::vector<double> of_points;  ///< J/m
  /// A row a step, if that was asked for: first the energy of each kind so far.
  Waveform course;
  enum Column : std::size_t { flux = loss_count, load, first_harmonic };
};

/// Some of a case's points, which stand for all of them.
class PointSample {
public:
  /// What a Trace's course is to have: nothing, all but the harmonics, or those of the
  /// magnetisation and of the cables too.
  enum class Detail { none, course, harmonics };

  PointSample(const RunPlan& run, std::size_t points, const Options& options);

  [[nodiscard]] std::size_t points() const { return share_.count; }
  /// The sample's length over the coil's.
  [[nodiscard]] double share_of_coil() const { return share_of_coil_; }
  /// The largest share of its range that any input changes by between two times.
  [[nodiscard]] std::vector<double> changes(std::span<const double> times) const;
  [[nodiscard]] Trace trace(std::span<const double> times, Sampling sampling,
                            Detail detail = Detail::none);

private:
  [[nodiscard]] Share choose(std::size_t points) const;
  void measure_history();
  void watch_moments(std::size_t steps);

  const RunPlan& run_;
  PointOrder order_;
  Share share_;
  Feed feed_;
  double share_of_coil_ = 0;
  Waveform history_travel_;
  std::optional<Harmonics> harmonics_;
  std::optional<MomentSums> moment_sums_;
};

}  // namespace rohf
