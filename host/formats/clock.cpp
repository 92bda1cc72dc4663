#include "host/formats/clock.hpp"

#include <array>
#include <chrono>
#include <cmath>

#include "host/base/text.hpp"

namespace rohf {
namespace {

/// Takes up to four digits from the front; -1 if there are none.
int take_digits(std::string_view& text) {
  int value = -1;
  for (int digits = 0; digits < 4 && !text.empty() && is_digit(text[0]); ++digits) {
    value = 10 * std::max(value, 0) + (text[0] - '0');
    text.remove_prefix(1);
  }
  return value;
}

/// Takes three whole numbers with a mark between them.
std::optional<std::array<int, 3>> take_three(std::string_view& text, char mark) {
  std::string_view rest = text;
  std::array<int, 3> parts{};
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (i > 0 && !rest.starts_with(mark)) return {};
    rest.remove_prefix(i > 0 ? 1 : 0);
    parts[i] = take_digits(rest);
    if (parts[i] < 0) return {};
  }
  text = rest;
  return parts;
}

/// The date's first second.
std::optional<ClockTime> take_date(std::string_view& text) {
  using namespace std::chrono;
  for (const char mark : {'-', '/', '.'}) {
    std::optional<std::array<int, 3>> parts = take_three(text, mark);
    if (!parts) continue;
    const bool year_first = (*parts)[0] > 31;
    if (!year_first && mark != '.') return ClockTime{0, NAN};
    if (!year_first) std::swap((*parts)[0], (*parts)[2]);
    if ((*parts)[1] > 12 || (*parts)[2] > 31) return {};
    const year_month_day date = year((*parts)[0]) / (*parts)[1] / (*parts)[2];
    if (!date.ok()) return {};
    return ClockTime{seconds(sys_days(date).time_since_epoch()).count(), 0};
  }
  return {};
}

}  // namespace

std::optional<ClockTime> parse_stopwatch(std::string_view text) {
  const int minutes = take_digits(text);
  if (minutes < 0 || text.size() < 3 || text[0] != ':' || !is_digit(text[1]) || !is_digit(text[2]))
    return {};
  const std::optional<double> seconds = parse_number(text.substr(1));
  if (!seconds || *seconds >= 60) return {};
  return ClockTime{std::int64_t{60} * minutes, *seconds};
}

bool is_date(std::string_view word) { return take_date(word) && word.empty(); }

std::optional<ClockTime> parse_clock(std::string_view text) {
  if (const std::optional<ClockTime> watch = parse_stopwatch(text)) return watch;
  ClockTime time = take_date(text).value_or(ClockTime{0, 0});
  text = trim(text, " T");
  const auto clock = take_three(text, ':');
  if (!clock || (*clock)[1] > 59 || (*clock)[2] > 60) return {};
  time.second += (*clock)[0] * 3600 + (*clock)[1] * 60 + (*clock)[2];

  const std::size_t zone = std::min(text.find_first_of("Z+- "), text.size());
  if (zone > 0) {
    const std::optional<double> fraction = parse_number(text.substr(0, zone));
    if (!fraction || *fraction >= 1) return {};
    time.fraction += *fraction;
  }
  text = trim(text.substr(zone));
  if (text.empty() || text == "Z" || text == "UTC") return time;
  if (text[0] != '+' && text[0] != '-') return {};
  const std::int64_t sign = text[0] == '-' ? -1 : 1;
  text.remove_prefix(1);
  int offset = take_digits(text);  // hh or hhmm
  if (offset < 0) return {};
  if (offset < 24) offset *= 100;
  if (text.starts_with(':')) offset += take_digits(text = text.substr(1));
  time.second -= sign * (offset / 100 * 3600 + offset % 100 * 60);
  return text.empty() ? std::optional(time) : std::nullopt;
}

}  // namespace rohf
