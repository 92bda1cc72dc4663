#pragma once

#include "host/run/share.hpp"

namespace rohf {

/// The small values that travel to the engine for some consecutive steps, a row a step.
struct Batch {
  std::vector<double> dts;
  std::array<std::vector<double>, 3> rows;  ///< by DriveColumn
};

/// Whether a batch takes one step to each sample, or two.
enum class Stepping { whole, halved };

/// An engine for a share of a case's points, and the inputs that drive it.
class Feed {
public:
  Feed(const Case& run, const Share& share, Options options);

  [[nodiscard]] Engine& engine() { return engine_; }
  [[nodiscard]] const Engine& engine() const { return engine_; }

  /// The steps that end at `count` samples from `first` on. Sample 0, the initial state, comes
  /// alone. Safe to call while the engine works.
  [[nodiscard]] Batch batch(std::size_t first, std::size_t count,
                            Stepping stepping = Stepping::whole) const;
  /// These view the batch.
  [[nodiscard]] Inputs inputs(const Batch& batch) const;

  /// The most steps in a batch for this many points, which bounds its memory.
  static std::size_t longest_batch(const Case& run, std::size_t points);
  /// The memory that a share takes, on its device and for its batches.
  static double bytes_needed(const Case& run, const Share& share, Options options);

private:
  void prepare_current();
  void prepare_field();
  void prepare_temperature();
  [[nodiscard]] std::vector<double> history_rows(DriveColumn column, std::size_t first,
                                                 std::size_t count, Stepping stepping) const;
  /// `value(site)` for each point of the share.
  template <class T, class Value>
  void append_by_site(std::vector<T>& values, const Value& value) const;

  const Case& run_;
  Share share_;
  Engine engine_;
  Pattern current_pattern_, field_pattern_;
  Grouping circuit_groups_, temperature_groups_;
  std::vector<std::size_t> temperature_columns_;  ///< of each group
};

}  // namespace rohf
