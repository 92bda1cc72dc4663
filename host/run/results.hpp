#pragma once

#include "host/magnet/series.hpp"
#include "host/run/driver.hpp"
#include "host/run/site_margins.hpp"
#include "host/run/solenoid_figures.hpp"
#include "host/run/time_steps.hpp"

namespace rohf {

/// The points' energies and moments, summed in the points' order.
class LossTally {
public:
  explicit LossTally(const RunPlan& run);
  /// Takes a piece of a driver's array, if that holds the energies or the moments.
  void add(const PointArray& array, std::size_t first, std::span<const double> piece) {
    if (array.name == "energy") add_energies(first, piece);
    if (array.name == "moment") add_moments(first, piece);
  }

  /// J/m, the mean over a site's length.
  [[nodiscard]] Ledger of_site(std::size_t site) const;
  /// The magnitude of mu0 M (T) at the end, likewise.
  [[nodiscard]] double magnetization(std::size_t site) const { return magnetizations_.at(site); }
  /// J.
  [[nodiscard]] std::vector<Ledger> by_block() const;
  [[nodiscard]] Ledger total() const;

  /// The coil's loss per metre of z, in even bins.
  struct Bin {
    double z;
    Ledger per_metre;
  };
  [[nodiscard]] std::vector<Bin> along_z() const;

private:
  /// `energies` is [point][kind], in J/m, for the kinds_of() the case's losses.
  void add_energies(std::size_t first, std::span<const double> energies);
  /// `moments` is [point][x, y], in A m.
  void add_moments(std::size_t first, std::span<const double> moments);

  const RunPlan& run_;
  const Coil& coil_;
  std::vector<Ledger> site_sums_;
  std::vector<double> magnetizations_;
  double lowest_z_ = 0, bin_width_ = 0;
  std::vector<Ledger> bins_;
};

/// What a finished run's files are written from.
struct Results {
  const RunPlan& run;
  const LossTally& loss;
  Series series;  ///< a row a sample
  Loads loads;
  std::vector<double> field_errors;  ///< FieldErrors for each row, if the case wants them
  std::size_t steps = 0;
  Options options;
  std::string hardware;
  int ranks = 1;
  double seconds = 0;  ///< of stepping, since the start or the resumed checkpoint
  double point_steps_per_second = 0;
  std::optional<double> step_error{};  ///< of the loss, as a fraction
  std::optional<StepCheck> step_check{};
  std::optional<DischargeResults> discharge{};
  std::optional<HeatResults> heat{};
  std::vector<std::string> warnings{};
  double device_seconds = 0;  ///< in the CPU's kernels, since the engine was made
  SiteMargins margins{};
  std::optional<SolenoidFigures> solenoid{};
  std::optional<MetalResults> metal{};

  /// The load that tells the margin to Ic: a discharge's at its start, and else the highest.
  [[nodiscard]] const Loads::Moment& margin() const {
    return discharge ? loads.initial : loads.peak;
  }
  [[nodiscard]] double time(std::size_t sample) const {
    return series.at(sample, series.index("time"));
  }
  /// J, in the strands and in any metal.
  [[nodiscard]] double total_loss() const {
    return loss.total().total() + (metal ? metal->energy() : 0);
  }
  /// Why the run stopped early, if it did.
  [[nodiscard]] std::string failure() const {
    return discharge ? discharge->failure : heat ? heat->failure : "";
  }
  [[nodiscard]] double end() const { return time(series.rows() - 1); }
};

}  // namespace rohf
