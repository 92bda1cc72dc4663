#pragma once

#include "host/run/share.hpp"

namespace rohf {

/// The small values that travel to the engine for some consecutive steps, a row a step.
struct Batch {
  std::vector<double> dts;
  std::array<std::vector<double>, drive_columns.size()> rows;  ///< by DriveColumn
};

/// Whether a waveform that has a formula is read from the case's samples of it, or from finer ones.
enum class Sampling { as_run, finest };

/// A history's values at some times, for the points from `first` on, as [time][point].
std::vector<double> history_at(const History& history, DriveColumn column,
                               std::span<const double> times, std::size_t first,
                               std::size_t points);

/// An engine for a share of a case's points, and the inputs that drive it.
class Feed {
public:
  /// `strands` stand in for the case's own.
  Feed(const RunPlan& run, const Share& share, Options options, std::vector<Strand> strands);
  Feed(const RunPlan& run, const Share& share, Options options)
      : Feed(run, share, options, run.strands) {}

  [[nodiscard]] Engine& engine() { return engine_; }
  [[nodiscard]] const Engine& engine() const { return engine_; }

  /// The steps that end at `count` of the times from `first` on. The first time, that of the
  /// initial state, comes alone. Safe to call while the engine works.
  [[nodiscard]] Batch batch(std::span<const double> times, std::size_t first, std::size_t count,
                            Sampling sampling = Sampling::as_run) const;
  /// These view the batch.
  [[nodiscard]] Inputs inputs(const Batch& batch) const;

  /// Reads the share's history into memory, for several passes, and returns it as [sample][point].
  const std::array<std::vector<double>, drive_columns.size()>& keep_history();

  /// The most steps in a batch for this many points, which bounds its memory.
  static std::size_t longest_batch(const RunPlan& run, std::size_t points);
  /// The memory that a share takes, on its device and for its batches.
  static double bytes_needed(const RunPlan& run, const Share& share, Options options);

private:
  void prepare_current();
  void prepare_field();
  void prepare_temperature();
  /// As [sample][point of the share].
  [[nodiscard]] std::vector<double> history_rows(DriveColumn column, std::size_t first,
                                                 std::size_t count) const;
  /// `value(site)` for each point of the share.
  template <class T, class Value>
  void append_by_site(std::vector<T>& values, const Value& value) const;

  const RunPlan& run_;
  Share share_;
  Engine engine_;
  int field_components_;
  Pattern current_pattern_, field_pattern_;
  Grouping circuit_groups_, temperature_groups_;
  std::vector<std::size_t> temperature_columns_;  ///< of each group
  std::array<std::vector<double>, drive_columns.size()> kept_history_;
};

}  // namespace rohf
