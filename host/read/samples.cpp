#include "host/read/samples.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/limits.hpp"

namespace rohf {
namespace {

template <class Value>
bool rises(std::size_t count, const Value& value) {
  for (std::size_t i = 1; i < count; ++i) {
    if (!(value(i) > value(i - 1))) return false;
  }
  return true;
}

void refuse_rows_for_columns(const Table& table) {
  if (table.has_header() || table.width() <= std::max<std::size_t>(4, table.rows()) ||
      !rises(table.width(), [&](std::size_t column) { return table.number(0, column); })) {
    return;
  }
  table.fail(0, fmt::format("the table has {} rows of {} values, and its first row rises like a "
                            "time: transpose it, so that a row is a sample",
                            table.rows(), table.width()));
}

/// Whole seconds from 0 or 1 on may be real, unless the column or the one beside it says otherwise.
void check_row_counter(const Table& table, std::size_t column) {
  const double first = table.number(0, column);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (table.number(row, column) != first + static_cast<double>(row)) return;
  }
  const Heading& heading = table.heading(column);
  if ((first != 0 && first != 1) || table.rows() < 4 || !heading.unit.empty() ||
      is_named(heading, measures::time) || resembles(heading, measures::time)) {
    return;
  }
  const bool time_follows = table.width() > column + 2 && rises(table.rows(), [&](std::size_t row) {
                              return table.number(row, column + 1);
                            });
  if (!table.has_header() && !time_follows && table.rows() < 20) return;
  table.warn(fmt::format(
      "{} is taken as the time in s, but only counts the rows. To choose the time "
      "and its unit, {}.",
      table.place(column), table.advice(time_follows ? column + 1 : column, measures::time)));
}

/// Gives each run of equal times the room that rounding took from it.
void spread_repeats(std::vector<double>& times) {
  const std::vector<double> printed = times;
  for (std::size_t first = 0, end = 0; first < printed.size(); first = end) {
    while (end < printed.size() && printed[end] == printed[first]) ++end;
    const double low = first > 0 ? (printed[first - 1] + printed[first]) / 2 : printed[first];
    const double high = end < printed.size() ? (printed[first] + printed[end]) / 2 : printed[first];
    for (std::size_t i = first; i < end && end - first > 1; ++i) {
      times[i] = std::lerp(
          low, high, (static_cast<double>(i - first) + 0.5) / static_cast<double>(end - first));
    }
  }
}

}  // namespace

Waveform tabulated(const Table& table, std::size_t time_column,
                   const std::vector<std::vector<double>>& columns, Repeats repeats) {
  refuse_rows_for_columns(table);
  if (table.rows() > limits::steps + 1) {
    table.fail(limits::steps + 1, fmt::format("past the limit of {} steps", limits::steps));
  }
  std::vector<double> times = table.values(time_column, measures::time);
  check_row_counter(table, time_column);
  if (repeats == Repeats::spread) spread_repeats(times);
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
      table.fail(row, fmt::format("the time {} s repeats line {}, but with {} in place of {}: give "
                                  "the jump a duration, or if the times are rounded, write "
                                  "\"repeated_times: spread\" beside the file's name",
                                  times[row], table.line(kept), columns[c][row], columns[c][kept]));
    }
  }
  return waveform;
}

Waveform read_point_drive(const Table& table, double base_temperature, bool magnetizes) {
  const auto optional = [&](const Measure& quantity, std::optional<std::size_t> column,
                            double otherwise) {
    if (column && !table.find(quantity)) {
      table.warn(fmt::format("{} is taken as the {}.", table.place(*column), quantity.names[0]));
    }
    return column ? table.values(*column, quantity) : std::vector<double>(table.rows(), otherwise);
  };
  const std::size_t time = table.require(measures::time, 0);
  const auto bx = table.find(measures::field_x);
  const auto by = table.find(measures::field_y);
  const auto field = bx || by ? std::nullopt : table.guess(measures::field);
  std::vector<std::vector<double>> columns(drive_columns.size());
  columns[current_column] = table.values(table.require(measures::current, 1), measures::current);
  columns[field_column] =
      optional(field ? measures::field : measures::field_x, field ? field : bx, 0);
  columns[field_y_column] = optional(measures::field_y, by, 0);
  columns[temperature_column] =
      optional(measures::temperature, table.guess(measures::temperature), base_temperature);
  if (magnetizes && field)
    table.warn("its field is taken along x; the columns bx and by let it turn.");
  table.suspect(measures::field,
                bx || by || field ? "another column gives the field" : "the field is 0");
  table.suspect(measures::temperature, "it is not the only one that could be the temperature");
  table.suspect_unnamed(2);
  return tabulated(table, time, columns);
}

}  // namespace rohf
