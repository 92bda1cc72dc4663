#include "host/formats/table.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/limits.hpp"
#include "host/formats/clock.hpp"
#include "host/formats/text_file.hpp"

namespace rohf {

Table::Table(const Path& path, Reading& reading, const Renamings& renamings)
    : Table(reading.bytes_of(path, limits::table_bytes), path.string(), reading, renamings) {}

Table::Table(std::string bytes, std::string source, Reading& reading, const Renamings& renamings)
    : Cells(std::move(bytes), std::move(source), reading.notes),
      reading_(reading),
      headings_(layout_.headings),
      renamed_(width()) {
  headings_.resize(width(), Heading(""));
  for (std::size_t column = 0; column < width(); ++column) {
    const std::string& title = headings_[column].title;
    places_.push_back(
        fmt::format("column {}{}", column + 1, title.empty() ? "" : " " + cite(title)));
  }
  name_lone_letters(headings_);
  rename(renamings);
  std::vector<std::string> contents = places_;
  contents.insert(contents.end(), footer_.rbegin(), footer_.rend());
  reading_.offer(source_, contents);
}

void Table::rename(const Renamings& renamings) {
  std::vector<Heading> renamed = headings_;
  for (auto [choice, title] : renamings) {
    // It is as natural to write the quantity first.
    if (!is_known_name(Heading(title)) && is_known_name(Heading(choice)) && column_named(title)) {
      std::swap(choice, title);
    }
    const std::size_t column = choose(choice);
    Heading heading(title);
    const bool is_unused = lower(title) == "unused";
    if (heading.unit.empty() && !is_unused) heading.unit = headings_[column].unit;
    for (std::size_t other = 0; other < width(); ++other) {
      if (!renamed_[other] && same_measure(renamed[other], heading)) renamed[other] = Heading("");
    }
    renamed[column] = heading;
    renamed_[column] = true;
  }
  headings_ = std::move(renamed);
}

std::optional<std::size_t> Table::find(const Measure& quantity,
                                       std::optional<std::size_t> position) const {
  for (const bool with_suffix : {false, true}) {
    std::optional<std::size_t> found;
    for (std::size_t column = 0; column < width(); ++column) {
      const Heading& heading = headings_[column];
      if (with_suffix ? !suffix_of(heading, quantity) : !is_named(heading, quantity)) continue;
      if (found) {
        fail_at(source_, std::max<std::size_t>(layout_.header_line, 1),
                fmt::format("both {} and {} could be the {}: {}", cite(headings_[*found].title),
                            cite(heading.title), quantity.names[0], advice(*found, quantity)));
      }
      found = column;
    }
    if (found) return found;
  }
  const bool by_place = !has_header() && position && *position < width() && !renamed_[*position];
  return by_place ? position : std::nullopt;
}

std::optional<std::size_t> Table::guess(const Measure& quantity,
                                        std::optional<std::size_t> position) const {
  if (const auto named = find(quantity, position)) return named;
  std::vector<std::size_t> alike;
  for (std::size_t column = 0; column < width(); ++column) {
    const bool is_clock = &quantity == &measures::time && marks_[column].clock;
    if (!renamed_[column] && (is_clock || resembles(headings_[column], quantity))) {
      alike.push_back(column);
    }
  }
  return alike.size() == 1 ? std::optional(alike[0]) : std::nullopt;
}

std::size_t Table::require(const Measure& quantity, std::optional<std::size_t> position) const {
  if (const auto column = guess(quantity, position)) return *column;
  if (!has_header()) {
    fail(0, position && *position >= width()
                ? fmt::format("the {} should be column {}, but there are only {}",
                              quantity.names[0], *position + 1, width())
                : fmt::format("the table needs a header that names its column '{}'; or {}",
                              quantity.names[0], advice(0, quantity)));
  }
  auto likely = std::ranges::find_if(
      headings_, [&](const Heading& heading) { return resembles(heading, quantity); });
  if (likely == headings_.end()) likely = std::ranges::find_if_not(headings_, is_known_name);
  const std::size_t column = likely == headings_.end() ? 0 : likely - headings_.begin();
  fail_at(source_, layout_.header_line,
          fmt::format("no column '{}' among {}; if it is, say, column {}, {}", quantity.names[0],
                      titles(), column + 1, advice(column, quantity)));
}

std::string Table::advice(std::size_t column, const Measure& quantity) const {
  const std::string& own = headings_[column].unit;
  const std::string_view si = quantity.range.unit;
  return fmt::format("write \"columns: {{{}: {}{}{}}}\" beside the file's name", column + 1,
                     quantity.names[0], si.empty() ? "" : " in ",
                     unit_factor(own, si) && !si.empty() ? own : si);
}

std::optional<std::size_t> Table::column_named(std::string_view choice) const {
  if (const auto number = parse_number(choice)) {
    if (!(*number >= 1 && *number <= static_cast<double>(width())) ||
        *number != std::floor(*number))
      return {};
    return static_cast<std::size_t>(*number) - 1;
  }
  const auto written = [&](std::size_t column) -> const Heading& {
    return column < layout_.headings.size() ? layout_.headings[column] : headings_[column];
  };
  for (std::size_t column = 0; column < width(); ++column) {
    if (written(column).title == choice) return column;
  }
  const Heading wanted(choice);
  for (std::size_t column = 0; column < width() && !wanted.qualifier.empty(); ++column) {
    if (headings_[column].key() == wanted.key() && headings_[column].qualifier == wanted.qualifier)
      return column;
  }
  return wanted.qualifier.empty() ? find({{wanted.key()}, {}}) : std::nullopt;
}

std::size_t Table::choose(std::string_view choice) const {
  if (const auto column = column_named(choice)) return *column;
  if (parse_number(choice)) {
    fail(0, fmt::format("there is no column {}: they count from 1 to {}", cite(choice), width()));
  }
  if (!has_header()) {
    fail(0,
         fmt::format("there is no header to find {} in: give the column's number", cite(choice)));
  }
  fail_at(source_, layout_.header_line,
          fmt::format("no column {} among {}", cite(choice), titles()));
}

Table::UnitFound Table::unit_of(std::size_t column, const Measure& quantity) const {
  const Heading& heading = headings_[column];
  if (!heading.unit.empty()) return {heading.unit, cite(heading.title)};
  const std::string last_word = heading.name.substr(heading.name.find_last_of(" _") + 1);
  if (!is_named(heading, quantity) && last_word != heading.name &&
      ((suffix_of(heading, quantity) && find(quantity) == column && is_like_a_unit(last_word)) ||
       unit_factor(last_word, quantity.range.unit))) {
    return {last_word, cite(heading.title)};
  }
  UnitFound found;
  for (const StatedUnit& stated : layout_.stated_units) {
    const bool applies = stated.column ? *stated.column == column
                                       : unit_factor(stated.unit, quantity.range.unit).has_value();
    if (!applies) continue;
    if (!found.unit.empty() && unit_factor(found.unit, quantity.range.unit) !=
                                   unit_factor(stated.unit, quantity.range.unit)) {
      fail_at(source_, stated.line,
              fmt::format("the {} could be in {} or in {}: {}", quantity.names[0], found.unit,
                          stated.unit, advice(column, quantity)));
    }
    found = {stated.unit, fmt::format("line {}", stated.line)};
  }
  return found;
}

double Table::factor(std::size_t column, const Measure& quantity, const UnitFound& found,
                     const Taking& taking) const {
  const std::string_view unit = found.unit.empty() ? taking.assumed_unit : found.unit;
  const std::string_view si = quantity.range.unit;
  if (unit.empty() || (taking.scale && unit_factor(unit, "V") == 1)) return 1;
  if (const auto known = unit_factor(unit, si)) return *known;
  std::string way_out =
      fmt::format("use one of {}, or {}", units_like(si), advice(column, quantity));
  if (si.ends_with("/A") && unit_factor(unit, si.substr(0, si.size() - 2))) {
    way_out =
        "the table must be per ampere of the circuit, unless the coil has a reference_current";
  } else if (dimension_of(unit) == "V") {
    way_out = fmt::format("for a probe's output in V, give its 'scale' in {} per V", si);
  }
  fail_at(source_, std::max<std::size_t>(layout_.header_line, 1),
          fmt::format("{} in {} is no unit of the {} here: {}", cite(unit), found.where,
                      quantity.names[0], way_out));
}

/// "12:05" may be minutes and seconds, or hours and minutes.
double Table::seconds_in_last_place(std::size_t column) const {
  const std::string first = text(0, column);
  if (!parse_stopwatch(first) || first.find_first_of(".,") != std::string::npos) return 1;
  const std::string title = lower(headings_[column].title);
  const auto says = [&](std::string_view mark) { return title.find(mark) != std::string::npos; };
  if (says("h:m")) return 60;
  if (!says(":s")) {
    warn(
        fmt::format("times such as {} are taken as minutes and seconds. Say so in the header, as "
                    "'time [mm:ss]', or "
                    "else 'time [hh:mm]'.",
                    cite(first)));
  }
  return 1;
}

std::optional<std::vector<double>> Table::instants(std::size_t column) const {
  const auto mapped = [&](const auto& seconds) {
    std::vector<double> times(rows());
    for (std::size_t row = 0; row < rows(); ++row) times[row] = seconds(number(row, column));
    return times;
  };
  const auto since_origin = [&](std::int64_t second) {
    if (!reading_.clock_origin) reading_.clock_origin = second;
    return static_cast<double>(second - *reading_.clock_origin);
  };
  if (const auto first = marks_[column].clock) {
    const double unit = seconds_in_last_place(column);
    return mapped(
        [=, offset = since_origin(*first)](double time) { return unit * (offset + time); });
  }
  const std::string title = lower(headings_[column].title);
  const double first = number(0, column);
  if ((title.find("unix") != std::string::npos || title.find("epoch") != std::string::npos) &&
      first >= 1e8 && first < 1e20) {
    // From 1973 to the year 5000, the count's size tells s, ms, us and ns apart.
    const double per_second = std::pow(1e3, std::floor((std::log10(first) - 8) / 3));
    const double second = std::floor(first / per_second);
    return mapped([=, offset = since_origin(static_cast<std::int64_t>(second))](double count) {
      return offset + (count - second * per_second) / per_second;
    });
  }
  // An oscilloscope's header has constants, whose values stand in the row of units.
  const auto constant = [&](std::string_view key) -> std::optional<double> {
    const auto found = std::ranges::find(headings_, key, &Heading::key);
    return found != headings_.end() ? parse_number(found->unit) : std::nullopt;
  };
  const std::optional<double> increment = constant("increment");
  if (!increment || renamed_[column]) return {};
  return mapped([&, start = constant("start").value_or(0)](double sample) {
    return start + sample * *increment;
  });
}

std::vector<double> Table::values(std::size_t column, const Measure& quantity,
                                  const Taking& taking) const {
  std::optional<std::vector<double>> clocked;
  if (&quantity == &measures::time) clocked = instants(column);
  if (!clocked && marks_[column].clock) {
    fail(0, fmt::format("the {} (column {}) is a clock time", quantity.names[0], column + 1));
  }
  const UnitFound unit = clocked ? UnitFound{"clock time"} : unit_of(column, quantity);
  std::vector<double> result = clocked ? std::move(*clocked) : std::vector<double>(rows());
  if (!clocked) {
    const double per_unit = factor(column, quantity, unit, taking);
    check_decimal_marks(column);
    for (std::size_t row = 0; row < rows(); ++row) {
      const double written = number(row, column);
      result[row] = (per_unit == 1 ? written : to_si(written, per_unit)) * taking.scale.value_or(1);
      if (taking.blank && std::isnan(written)) result[row] = *taking.blank;
    }
  }
  for (std::size_t row = 0; row < rows(); ++row) {
    if (quantity.range.contains(result[row])) continue;
    const std::string written = text(row, column);
    const std::string what = fmt::format("the {} (column {})", quantity.names[0], column + 1);
    if (written.empty()) fail(row, what + " is missing");
    if (!std::isnan(result[row]))
      fail(row, fmt::format("{} {}", what, quantity.range.complaint(result[row])));
    fail(row, fmt::format("{} is {}, which is not {}", what, cite(written),
                          marks_[column].clock
                              ? "a clock time with the year first, such as 2024-01-05 10:00:00.5"
                              : "a number"));
  }
  const auto [lowest, highest] = std::ranges::minmax(result);
  const std::string_view assumed =
      taking.assumed_unit.empty() ? quantity.range.unit : taking.assumed_unit;
  reading_.use(
      source_,
      {quantity.names[0], places_[column],
       unit.unit.empty() && !assumed.empty() ? fmt::format("{} (assumed)", assumed) : unit.unit,
       describe_range(lowest, highest, quantity.range.unit)});
  return result;
}

void Table::use_as_text(std::size_t column, const Measure& quantity) const {
  reading_.use(source_, {quantity.names[0], places_[column], "", "names"});
}

void Table::suspect(const Measure& quantity, std::string_view instead) const {
  for (std::size_t column = 0; column < width(); ++column) {
    if (!is_named(headings_[column], quantity) && !resembles(headings_[column], quantity)) continue;
    reading_.warn_if_unused(
        source_, places_[column],
        fmt::format("{}: {} is not used: {}. To say that it is not wanted, write \"columns: {{{}: "
                    "unused}}\" beside the file's name.",
                    source_, places_[column], instead, column + 1));
  }
}

void Table::suspect_unnamed(std::size_t first) const {
  while (first < width() && renamed_[first]) ++first;
  if (has_header() || first >= width()) return;
  reading_.warn_if_unused(
      source_, places_[first],
      fmt::format("{}: there is no header, so {} and any after it are not used. If it holds, say, "
                  "the temperature, {}.",
                  source_, places_[first], advice(first, measures::temperature)));
}

void Table::warn(std::string_view warning) const {
  reading_.notes.warn(fmt::format("{}: {}", source_, warning));
}

std::string Table::titles() const {
  std::vector<std::string> cited;
  for (std::size_t column = 0; column < std::min<std::size_t>(width(), 16); ++column) {
    cited.push_back(cite(headings_[column].title));
  }
  return join(cited) + (width() > cited.size() ? " and more" : "");
}

}  // namespace rohf
