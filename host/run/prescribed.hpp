#pragma once

#include <future>

#include "host/engine/moment_sums.hpp"
#include "host/magnet/cable_losses.hpp"
#include "host/run/driver.hpp"
#include "host/run/feed.hpp"
#include "host/run/time_steps.hpp"

namespace rohf {

/// A case whose currents and temperatures are given.
class Prescribed final : public Driver {
public:
  Prescribed(const RunPlan& run, StepPlan steps, const Options& options, const Ranks& ranks);

  /// The memory that a rank takes.
  static double bytes_needed(const RunPlan& run, std::size_t steps, const Options& options,
                             const Ranks& ranks);

  /// Reads each batch while the one before it computes.
  void advance(std::size_t every) override;
  [[nodiscard]] bool finished() const override { return rows_done_ == times_.size(); }
  [[nodiscard]] double time() const override { return times_[rows_done_ - 1]; }
  [[nodiscard]] std::size_t steps_in_all() const override { return times_.size() - 1; }
  /// A sample's voltages and powers are the means over the steps to it, and its load their peak.
  [[nodiscard]] Series samples() const override;
  [[nodiscard]] Loads loads() const override { return {series_, times_}; }
  [[nodiscard]] std::vector<double> field_errors() const override;
  [[nodiscard]] Series& series() override { return series_; }

  [[nodiscard]] const Engine* engine() const override { return feed_ ? &feed_->engine() : nullptr; }
  [[nodiscard]] std::int64_t local_index(std::size_t point) const override;
  [[nodiscard]] std::vector<PointArray> kept() override;
  [[nodiscard]] PointArray power() override;
  [[nodiscard]] std::vector<Carried> carried() override;

private:
  [[nodiscard]] const Share& share() const { return shares_[ranks_.rank()]; }
  [[nodiscard]] std::size_t batch_length(std::size_t first, std::size_t every) const;
  [[nodiscard]] bool is_snapshot(std::size_t step) const;
  void read_ledgers(std::size_t first, std::span<Ledger> ledgers) const;
  /// Each point's energy so far, J/m.
  [[nodiscard]] std::vector<double> total_energies() const;
  /// Returns the balances as [step][chunk].
  [[nodiscard]] std::vector<Balance> step_points(std::size_t steps, std::size_t every);
  /// Returns each step's power, and adds its harmonics if they are wanted.
  [[nodiscard]] std::vector<double> step_cables(std::size_t steps,
                                                std::vector<Multipoles>& harmonics);
  void watch_moments();
  void add_harmonics(std::span<const Multipoles> of_cables);
  void add_to_series(const std::vector<Balance>& own, std::span<const double> cable_powers);

  std::vector<double> times_;
  Waveform course_;  ///< the StepPlan's
  Series series_;
  std::vector<double>
      moments_;  ///< a row a step: the harmonics of the magnetisation, then of the cables
  PointOrder order_;
  std::vector<Share> shares_;
  std::unique_ptr<Feed> feed_;
  std::optional<CableLosses> cables_;
  std::optional<Harmonics> harmonics_;
  std::optional<MomentSums> moment_sums_;
  std::size_t longest_batch_ = 1;
  std::vector<std::size_t> chunk_circuits_;  ///< of the whole coil, on rank 0
  std::vector<double> powers_;               ///< of the step to the last snapshot
  std::future<Batch> next_;                  ///< last, so that it ends before what it reads
};

}  // namespace rohf
