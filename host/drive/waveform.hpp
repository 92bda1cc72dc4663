#pragma once

#include <span>
#include <string>
#include <vector>

#include "host/files/table.hpp"

namespace rohf {

/// One or more values in time: linear between samples, and held before the first and after the
/// last.
struct Waveform {
  std::vector<double> times;   ///< s, increasing
  std::size_t width = 1;       ///< values a sample
  std::vector<double> values;  ///< [sample][width]

  static Waveform constant(double value) { return {{0}, 1, {value}}; }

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

/// Whether two times differ by no more than the rounding errors of a solver that adds up its steps.
bool same_time(double a, double b);

/// The sample nearest to a time, of two or more.
std::size_t nearest_sample(const std::vector<double>& times, double time);

/// Columns of a table against its times. Repeated samples are merged; a jump or a step back in
/// time is an error.
Waveform tabulated(const Table& table, std::size_t time_column,
                   const std::vector<std::vector<double>>& columns);

/// The columns of a drive for one point.
enum DriveColumn : std::size_t { current_column, field_column, temperature_column };
Waveform read_point_drive(const Table& table, double base_temperature);

}  // namespace rohf
