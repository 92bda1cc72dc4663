#include "host/drive/waveform.hpp"

#include <algorithm>
#include <cmath>

#include "host/files/limits.hpp"

namespace rohf {
namespace {

/// The value at a time is that of `sample`, plus `fraction` of the way to the next.
struct Between {
  std::size_t sample;
  double fraction;
};

Between bracket(const std::vector<double>& times, double time) {
  const std::size_t next = std::upper_bound(times.begin(), times.end(), time) - times.begin();
  if (next == 0) return {0, 0};
  if (next == times.size()) return {next - 1, 0};
  return {next - 1, (time - times[next - 1]) / (times[next] - times[next - 1])};
}

double interpolate(const Waveform& waveform, const Between& at, std::size_t column) {
  const double before = waveform.value(at.sample, column);
  return at.fraction == 0 ? before
                          : std::lerp(before, waveform.value(at.sample + 1, column), at.fraction);
}

}  // namespace

double Waveform::at(double time, std::size_t column) const {
  return interpolate(*this, bracket(times, time), column);
}

std::vector<double> Waveform::at_each(std::span<const double> instants) const {
  std::vector<double> result;
  result.reserve(instants.size());
  for (const double time : instants) result.push_back(at(time));
  return result;
}

std::vector<double> Waveform::column(std::size_t column) const {
  std::vector<double> result(times.size());
  for (std::size_t sample = 0; sample < times.size(); ++sample) {
    result[sample] = value(sample, column);
  }
  return result;
}

void Waveform::append_row(double time, std::span<const std::size_t> columns,
                          std::vector<double>& rows) const {
  const Between at = bracket(times, time);
  for (const std::size_t column : columns) rows.push_back(interpolate(*this, at, column));
}

bool same_time(double a, double b) {
  // Some 20 roundings. Microseconds on a clock that counts from 1970 are past it, and milliseconds
  // not.
  constexpr double tolerance = 4e-15;
  return std::abs(a - b) <=
         std::max(tolerance * std::max(std::abs(a), std::abs(b)), ranges::time_step.lowest);
}

std::size_t nearest_sample(const std::vector<double>& times, double time) {
  const std::size_t after =
      std::lower_bound(times.begin() + 1, times.end() - 1, time) - times.begin();
  return time - times[after - 1] < times[after] - time ? after - 1 : after;
}

Waveform tabulated(const Table& table, std::size_t time_column,
                   const std::vector<std::vector<double>>& columns) {
  if (table.rows() > limits::steps + 1) {
    table.fail(limits::steps + 1, fmt::format("past the limit of {} steps", limits::steps));
  }
  const std::vector<double> times = table.values(time_column, quantities::time);
  std::vector<double> tolerances;
  for (const std::vector<double>& column : columns) {
    const auto [least, most] = std::minmax_element(column.begin(), column.end());
    tolerances.push_back(1e-9 * std::max(-*least, *most));
  }

  Waveform waveform{{}, columns.size(), {}};
  waveform.times.reserve(times.size());
  waveform.values.reserve(times.size() * columns.size());
  std::size_t kept = 0;
  for (std::size_t row = 0; row < times.size(); ++row) {
    const double advance = times[row] - times[kept];
    if (row == 0 || (advance > 0 && !same_time(times[row], times[kept]))) {
      kept = row;
      waveform.times.push_back(times[row]);
      for (const std::vector<double>& column : columns) waveform.values.push_back(column[row]);
      continue;
    }
    // A time that was printed with a dozen digits steps back by more than its last bits.
    if (-advance > 1e-11 * std::abs(times[kept]) && !same_time(times[row], times[kept])) {
      table.fail(row,
                 fmt::format("the time steps back from {} s to {} s", times[kept], times[row]));
    }
    for (std::size_t c = 0; c < columns.size(); ++c) {
      if (std::abs(columns[c][row] - columns[c][kept]) <= tolerances[c]) continue;
      table.fail(
          row,
          fmt::format(
              "the time {} s repeats line {}, but with {} in place of {}: give the jump a duration",
              times[row], table.line(kept), columns[c][row], columns[c][kept]));
    }
  }
  return waveform;
}

Waveform read_point_drive(const Table& table, double base_temperature) {
  const auto optional = [&](const Quantity& quantity, double otherwise) {
    const auto column = table.find(quantity);
    return column ? table.values(*column, quantity) : std::vector<double>(table.rows(), otherwise);
  };
  const std::size_t time = table.require(quantities::time, 0);
  std::vector<std::vector<double>> columns;
  columns.push_back(table.values(table.require(quantities::current, 1), quantities::current));
  columns.push_back(optional(quantities::field, 0));
  columns.push_back(optional(quantities::temperature, base_temperature));
  return tabulated(table, time, columns);
}

}  // namespace rohf
