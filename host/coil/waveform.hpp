#pragma once

#include <array>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace rohf {

/// One or more values in time: linear between samples, and held before the first and after the
/// last.
struct Waveform {
  std::vector<double> times;   ///< s, increasing
  std::size_t width = 1;       ///< values a sample
  std::vector<double> values;  ///< [sample][width]

  /// The same curve with more samples, where it has a formula and these follow a coarse step.
  std::shared_ptr<const Waveform> finer{};
  /// s, the start and the end of each period, where it was given as one that repeats.
  std::vector<std::array<double, 2>> cycles{};

  static Waveform constant(double value) { return {{0}, 1, {value}}; }

  [[nodiscard]] const Waveform& finest() const { return finer ? *finer : *this; }
  /// From the lowest value to the highest, over all columns.
  [[nodiscard]] double span() const;
  [[nodiscard]] bool is_constant() const { return times.size() == 1; }
  [[nodiscard]] double value(std::size_t sample, std::size_t column = 0) const {
    return values[sample * width + column];
  }
  [[nodiscard]] double at(double time, std::size_t column = 0) const;
  [[nodiscard]] std::vector<double> at_each(std::span<const double> instants) const;
  [[nodiscard]] std::vector<double> column(std::size_t column) const;
  /// Appends some of the columns' values at a time.
  void append_row(double time, std::span<const std::size_t> columns,
                  std::vector<double>& rows) const;
};

/// The mean of one column over a window (s) around each sample. Near the ends the window shrinks.
Waveform smoothed(const Waveform& waveform, double window);

/// Whether two times differ by no more than the rounding errors of a solver that adds up its steps.
bool same_time(double a, double b);

/// The sample nearest to a time, of two or more.
std::size_t nearest_sample(const std::vector<double>& times, double time);

/// What drives a point. `field_column` is the field along x, or its magnitude.
enum DriveColumn : std::size_t { current_column, field_column, temperature_column, field_y_column };
inline constexpr std::array drive_columns{current_column, field_column, temperature_column,
                                          field_y_column};

}  // namespace rohf
