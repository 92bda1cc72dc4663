#pragma once

#include "host/run/feed.hpp"
#include "host/run/ranks.hpp"
#include "host/run/series.hpp"

namespace rohf {

/// One rank's part of a case under way. Every call but the accessors involves all of the ranks.
class Simulation {
public:
  /// What a snapshot holds of each point: the three energies so far (J/m), and p_total (W/m).
  static constexpr std::size_t snapshot_width = 4;

  Simulation(const Case& run, const Options& options, const Ranks& ranks);

  /// Computes the samples before `end`, reading each batch while the one before it computes. Stops
  /// early if `go_on`, which is asked after each batch, says so.
  void compute_until(std::size_t end, const std::function<bool()>& go_on);

  /// Brings `width` numbers of every point to rank 0, a piece at a time and in order. `read` gets
  /// the place of a piece in its rank's share, and `take` its place in the coil.
  void collect(std::size_t width, const std::function<void(std::size_t, std::span<double>)>& read,
               const std::function<void(std::size_t, std::span<const double>)>& take) const;
  void collect_snapshot(
      std::size_t snapshot,
      const std::function<void(std::size_t, std::span<const double>)>& take) const;

  /// These two are in checkpoint.cpp.
  void save(const Path& path) const;
  void load(const Path& path);

  [[nodiscard]] const Case& run() const { return run_; }
  [[nodiscard]] const Ranks& ranks() const { return ranks_; }
  /// Only where the rank has points, as rank 0 always does.
  [[nodiscard]] const Engine& engine() const { return feed_->engine(); }
  [[nodiscard]] std::size_t samples_done() const { return samples_done_; }
  /// On rank 0.
  [[nodiscard]] const Series& series() const { return series_; }

private:
  [[nodiscard]] const Share& share() const { return shares_[ranks_.rank()]; }
  [[nodiscard]] std::size_t batch_length(std::size_t first, std::size_t end) const;
  /// Returns the totals as [step][section].
  [[nodiscard]] std::vector<Totals> compute(const Batch& batch);
  void add_to_series(const std::vector<Totals>& own, std::size_t steps);

  const Case& run_;
  const Ranks& ranks_;
  Precision precision_;
  std::vector<Share> shares_;
  std::unique_ptr<Feed> feed_;
  std::size_t longest_batch_ = 1;
  std::vector<std::size_t> section_circuits_;  ///< of the whole coil, on rank 0

  std::size_t samples_done_ = 0;
  Series series_;
  std::vector<std::vector<double>>
      snapshots_;  ///< those taken so far, each [point][snapshot_width]
};

}  // namespace rohf
