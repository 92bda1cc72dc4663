#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace rohf {

/// In two parts, since a double would keep only a fifth of a microsecond.
struct ClockTime {
  std::int64_t second;  ///< from 1970, or with no date from midnight
  double fraction;      ///< NaN if the date could have its day or its month first
};

/// "10:00:00.5", after any of "2024-01-05", "2024/01/05" and "05.01.2024" and a blank or a T, and
/// before any zone such as "Z" or "+01:00". Or else a stopwatch's time.
std::optional<ClockTime> parse_clock(std::string_view text);

/// Minutes and seconds, as "12:05" or "12:05.5".
std::optional<ClockTime> parse_stopwatch(std::string_view text);

/// Whether a word has the form of a date.
bool is_date(std::string_view word);

}  // namespace rohf
