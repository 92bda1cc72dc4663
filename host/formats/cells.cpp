#include "host/formats/cells.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "host/base/limits.hpp"
#include "host/formats/clock.hpp"
#include "host/formats/text_file.hpp"

namespace rohf {
namespace {

/// Such as 1,250 or 12.000: a mark that could as well part thousands.
bool could_be_thousands(std::string_view number, std::size_t mark) {
  const std::string_view whole = trim(number.substr(0, mark), "+-");
  const std::string_view rest = number.substr(mark + 1);
  return !whole.empty() && whole.size() <= 3 && whole[0] != '0' && rest.size() == 3 &&
         trim(rest, "0123456789").empty();
}

bool is_nan(std::string_view field) { return std::isnan(parse_number(field).value_or(0)); }

bool sums_up(std::string_view field) {
  const std::string word = lower(field);
  return std::ranges::any_of(
      std::array{"total", "sum", "mean", "av", "min", "max", "rms", "std", "count", "rows", "end"},
      [&](const char* start) { return word.starts_with(start); });
}

}  // namespace

Cells::Cells(std::string bytes, std::string source, Notes& notes)
    : source_(std::move(source)), text_(decode(std::move(bytes), source_)) {
  if (text_.size() >= limits::table_bytes) {
    fail_at(source_, 1, "the text is past the limit of 4 GiB");
  }
  layout_ = detect_layout(text_, source_);
  const std::size_t start = layout_.first_row.line.data() - text_.data();
  read_rows(without_footer(std::string_view(text_).substr(start), notes));
  check_last_line(notes);
}

/// A footer is the last lines that have words where the first row has its first number, or that
/// are mostly NaN.
std::string_view Cells::without_footer(std::string_view rest, Notes& notes) {
  Fields fields;
  split_fields(layout_.first_row.line, layout_.delimiter, fields);
  const std::size_t lead = std::ranges::find_if(fields, is_value) - fields.begin();
  const auto first_values = std::ranges::count_if(fields, is_value);
  for (std::size_t end = 0;
       footer_.size() < limits::title_lines && (end = rest.rfind('\n')) != std::string_view::npos;
       rest = rest.substr(0, end)) {
    const LineCursor cursor{{}, rest.substr(end + 1)};
    if (cursor.is_empty() || cursor.is_comment()) continue;
    split_fields(cursor.line, layout_.delimiter, fields);
    const std::string_view first = lead < fields.size() ? fields[lead] : cursor.line;
    const bool is_void =
        is_nan(first) && 2 * std::ranges::count_if(fields, is_nan) > std::ssize(fields);
    const bool has_words = !first.empty() && !is_value(first) && !is_digit(first[0]) &&
                           first[0] != '#' && !(first.size() > 1 && is_digit(first[1]));
    if (!is_void && !has_words) break;
    footer_.push_back("the last line " + cite(cursor.line));
    if (has_words && std::ranges::count_if(fields, is_value) + 1 >= first_values &&
        !sums_up(first)) {
      notes.warn(fmt::format("{}: {} is taken for a footer, and not for a row.", source_,
                             cite(cursor.line)));
    }
  }
  return rest;
}

void Cells::read_rows(std::string_view rest) {
  Fields fields;
  std::size_t first_numbers = 0;
  for (LineCursor cursor{rest, {}, layout_.first_row.number - 1}; cursor.next(source_);) {
    if (cursor.is_empty() || cursor.is_comment()) continue;
    split_fields(cursor.line, layout_.delimiter, fields);
    if (rows_.empty()) {
      width_ = layout_.headings.empty() ? fields.size() : layout_.headings.size();
      if (width_ > limits::columns) {
        fail_at(source_, cursor.number,
                fmt::format("past the limit of {} columns", limits::columns));
      }
      marks_.resize(width_);
    }
    const std::size_t row = rows_.size();
    rows_.push_back({static_cast<std::uint32_t>(cursor.line.data() - text_.data()),
                     static_cast<std::uint32_t>(cursor.number)});
    // Short rows must not make a small file take much memory.
    if (numbers_.size() > 16 * text_.size() + limits::columns) {
      fail(row, "most of the table's cells are missing");
    }
    numbers_.resize(numbers_.size() + width_, std::numeric_limits<double>::quiet_NaN());

    std::size_t numbers = 0;
    for (std::size_t column = 0; column < fields.size(); ++column) {
      if (column < width_) {
        numbers += read_field(fields[column], row, column) ? 1 : 0;
      } else if (is_value(fields[column])) {
        fail(row, fmt::format("{} values, but the table has {} columns{}", fields.size(), width_,
                              layout_.delimiter == ','
                                  ? "; with decimal commas, part the columns by semicolons"
                                  : ""));
      }
    }
    if (row == 0) first_numbers = numbers;
    if (numbers == 0) refuse_another_run(cursor);
    // Between blanks a missing value would shift the later ones into the wrong columns.
    if (layout_.delimiter == ' ' && numbers < first_numbers && fields.size() < width_) {
      fail(row, fmt::format("{} values, but the table has {} columns", fields.size(), width_));
    }
  }
}

bool Cells::read_field(std::string_view field, std::size_t row, std::size_t column) {
  Marks& marks = marks_[column];
  double& cell = numbers_[row * width_ + column];
  if (const std::optional<double> number = parse_number(field)) {
    if (!marks.clock) cell = *number;
    const auto mark = std::ranges::find_if(field, [](char c) { return c == '.' || c == ','; });
    if (mark == field.end()) return true;
    auto& first = *mark == '.'                                      ? marks.point
                  : could_be_thousands(field, mark - field.begin()) ? marks.maybe_thousands
                                                                    : marks.comma;
    if (!first) first = row;
    return true;
  }
  const std::optional<ClockTime> time = parse_clock(field);
  if (time && row == 0) marks.clock = time->second;
  if (time && marks.clock) cell = static_cast<double>(time->second - *marks.clock) + time->fraction;
  return time.has_value();
}

/// A line of words among the rows that starts as one above them does.
void Cells::refuse_another_run(const LineCursor& cursor) const {
  constexpr std::size_t compared = 8;
  for (const LineCursor& above : layout_.preamble) {
    if (above.line.substr(0, compared) != cursor.line.substr(0, compared)) continue;
    fail_at(source_, cursor.number,
            fmt::format("the file holds several runs or tables, and {} starts another: save the "
                        "one that you want in a file of its own",
                        cite(cursor.line)));
  }
}

/// A writer that was stopped leaves a last number that is shorter than its format makes them.
void Cells::check_last_line(Notes& notes) const {
  constexpr std::size_t compared = 4;
  if (text_.ends_with('\n') || rows() <= compared || !footer_.empty()) return;
  const auto tail = [&](std::size_t row) {  // from the point on
    const std::string number = text(row, width_ - 1);
    return number.size() - std::min(number.find('.'), number.size());
  };
  const std::size_t last = rows() - 1;
  for (std::size_t row = last - compared; row < last; ++row) {
    if (tail(row) != tail(last - 1) || tail(row) < std::max<std::size_t>(4, tail(last) + 1)) return;
  }
  notes.warn(fmt::format(
      "{}, line {}: the file seems cut off: it ends in {} with no line end, after numbers like {}. "
      "Remove that line, or end it.",
      source_, line(last), cite(text(last, width_ - 1)), cite(text(last - 1, width_ - 1))));
}

void Cells::check_decimal_marks(std::size_t column) const {
  const auto anywhere = [&](std::optional<std::size_t> Marks::*kind) {
    return std::any_of(marks_.begin(), marks_.end(),
                       [&](const Marks& marks) { return (marks.*kind).has_value(); });
  };
  const Marks& marks = marks_[column];
  if (marks.point && (anywhere(&Marks::comma) || marks.maybe_thousands)) {
    fail(*marks.point, fmt::format("{} has a point, but other numbers have a decimal comma: use "
                                   "one mark, and none for thousands",
                                   cite(text(*marks.point, column))));
  }
  if (marks.maybe_thousands && !anywhere(&Marks::comma) &&
      (layout_.delimiter != ';' || anywhere(&Marks::point))) {
    fail(*marks.maybe_thousands,
         fmt::format("the comma in {} could mark decimals or thousands: write a point, or no mark",
                     cite(text(*marks.maybe_thousands, column))));
  }
}

std::string Cells::text(std::size_t row, std::size_t column) const {
  const std::string_view rest = std::string_view(text_).substr(rows_[row].offset);
  Fields fields;
  split_fields(rest.substr(0, rest.find('\n')), layout_.delimiter, fields);
  std::string field(column < fields.size() ? fields[column] : "");
  for (std::size_t pair = 0; (pair = field.find("\"\"", pair)) != std::string::npos; ++pair) {
    field.erase(pair, 1);
  }
  return field;
}

void Cells::fail(std::size_t row, std::string_view cause) const {
  fail_at(source_, line(row), cause);
}

}  // namespace rohf
