#pragma once

#include "host/run/series.hpp"
#include "host/run/step_check.hpp"

namespace rohf {

/// The points' energies, summed in the points' order.
class LossTally {
public:
  explicit LossTally(const Coil& coil);
  /// `energies` is [point][hysteresis, eddy, joule], in J/m.
  void add(std::size_t first, std::span<const double> energies);

  /// J/m, the mean over a site's length.
  [[nodiscard]] Energy of_site(std::size_t site) const;
  /// J.
  [[nodiscard]] std::vector<Energy> by_block() const;
  [[nodiscard]] Energy total() const;

  /// The coil's loss per metre of z, in even bins.
  struct Bin {
    double z;
    Energy per_metre;
  };
  [[nodiscard]] std::vector<Bin> along_z() const;

private:
  const Coil& coil_;
  std::vector<Energy> site_sums_;
  double lowest_z_ = 0, bin_width_ = 0;
  std::vector<Energy> bins_;
};

/// What a finished run's files are written from.
struct Results {
  const Case& run;
  const Series& series;
  const LossTally& loss;
  std::vector<std::vector<double>> currents;  ///< [circuit][sample]
  Options options;
  std::string hardware;
  int ranks = 1;
  double seconds = 0;  ///< of stepping, since the start or the resumed checkpoint
  double point_steps_per_second = 0;
  std::optional<StepCheck> step_check;
  std::vector<std::string> warnings;

  /// The first sample at which some point is closest to Ic, or furthest past it.
  [[nodiscard]] std::size_t most_loaded_sample() const;
};

/// Each circuit's current at each sample. With no circuits it is the history's first point's.
std::vector<std::vector<double>> sampled_currents(const Case& run);

}  // namespace rohf
