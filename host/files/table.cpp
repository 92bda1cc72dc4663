#include "host/files/table.hpp"

#include <algorithm>
#include <cmath>

#include "host/files/layout.hpp"
#include "host/files/limits.hpp"

namespace rohf {
namespace {

/// Such as 1,250 or 12.000: a mark that could as well part thousands.
bool could_be_thousands(std::string_view number, std::size_t mark) {
  const std::string_view whole = trim(number.substr(0, mark), "+-");
  const std::string_view rest = number.substr(mark + 1);
  return !whole.empty() && whole.size() <= 3 && whole[0] != '0' && rest.size() == 3 &&
         trim(rest, "0123456789").empty();
}

/// The unit in a name such as "time_ms", if the name is the quantity's with a suffix.
std::optional<std::string> suffix_of(const Heading& heading, const Quantity& quantity) {
  const std::string key = heading.key();
  const std::size_t gap = key.rfind('_');
  if (gap == std::string::npos || !heading.unit.empty()) return {};
  const std::string stem = key.substr(0, gap);
  if (std::find(quantity.names.begin(), quantity.names.end(), stem) == quantity.names.end()) {
    return {};
  }
  std::string suffix = heading.name.substr(heading.name.find_last_of(" -_") + 1);
  if (stem.size() == 1 && !unit_factor(suffix, quantity.range.unit)) return {};
  return suffix;
}

bool is_named(const Heading& heading, const Quantity& quantity) {
  return std::find(quantity.names.begin(), quantity.names.end(), heading.key()) !=
         quantity.names.end();
}

}  // namespace

Table::Table(const Path& path) : Table(read_bytes(path, limits::table_bytes), path.string()) {}

Table::Table(std::string bytes, std::string source)
    : source_(std::move(source)), text_(decode(std::move(bytes), source_)) {
  if (text_.size() >= limits::table_bytes) {
    fail_at(source_, 1, "the text is past the limit of 4 GiB");
  }
  TableLayout layout = detect_layout(text_, source_);
  delimiter_ = layout.delimiter;
  headings_ = std::move(layout.headings);
  header_line_ = layout.header_line;
  name_lone_letters();
  read_rows(std::string_view(text_).substr(layout.first_row.line.data() - text_.data()),
            layout.first_row.number);
}

void Table::read_rows(std::string_view rest, std::size_t line) {
  Fields fields;
  std::size_t first_numbers = 0;
  for (LineCursor cursor{rest, {}, line - 1}; cursor.next(source_);) {
    if (cursor.is_empty() || cursor.is_comment()) continue;
    split_fields(cursor.line, delimiter_, fields);
    if (rows_.empty()) {
      width_ = has_header() ? headings_.size() : fields.size();
      if (width_ > limits::columns) {
        fail_at(source_, line, fmt::format("past the limit of {} columns", limits::columns));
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
      const std::string_view field = fields[column];
      const std::optional<double> number = parse_number(field);
      if (!number) continue;
      if (column >= width_) {
        fail(row,
             fmt::format(
                 "{} values, but the table has {} columns{}", fields.size(), width_,
                 delimiter_ == ',' ? "; with decimal commas, part the columns by semicolons" : ""));
      }
      ++numbers;
      numbers_[row * width_ + column] = *number;
      const auto mark =
          std::find_if(field.begin(), field.end(), [](char c) { return c == '.' || c == ','; });
      if (mark == field.end()) continue;
      Marks& marks = marks_[column];
      auto& first = *mark == '.'                                      ? marks.point
                    : could_be_thousands(field, mark - field.begin()) ? marks.maybe_thousands
                                                                      : marks.comma;
      if (!first) first = row;
    }
    if (row == 0) first_numbers = numbers;
    // Between blanks a missing value would shift the later ones into the wrong columns.
    if (delimiter_ == ' ' && numbers < first_numbers && fields.size() < width_) {
      fail(row, fmt::format("{} values, but the table has {} columns", fields.size(), width_));
    }
  }
}

/// A lone "t" or "T" is a temperature if its unit says so, or if another column is the time.
void Table::name_lone_letters() {
  const auto is_letter = [](const Heading& heading) { return heading.key() == "t"; };
  const auto is_kelvin = [](const Heading& heading) {
    return unit_factor(heading.unit, "K").has_value();
  };
  for (Heading& heading : headings_) {
    if (lower(heading.name) == "t_k") heading.name = "temperature";
    if (!is_letter(heading)) continue;
    const bool time_elsewhere =
        std::any_of(headings_.begin(), headings_.end(), [&](const Heading& other) {
          if (&other == &heading || is_kelvin(other)) return false;
          if (is_letter(other)) return heading.name == "T" && other.name == "t";
          return is_named(other, quantities::time) || suffix_of(other, quantities::time);
        });
    if (is_kelvin(heading) || time_elsewhere) heading.name = "temperature";
  }
}

std::optional<std::size_t> Table::find(const Quantity& quantity,
                                       std::optional<std::size_t> position) const {
  if (!has_header()) return position && *position < width_ ? position : std::nullopt;
  for (const bool with_suffix : {false, true}) {
    std::optional<std::size_t> found;
    for (std::size_t column = 0; column < width_; ++column) {
      const Heading& heading = headings_[column];
      if (with_suffix ? !suffix_of(heading, quantity) : !is_named(heading, quantity)) continue;
      if (found) {
        fail_at(source_, header_line_,
                fmt::format("both {} and {} could be the {}: rename one",
                            cite(headings_[*found].title), cite(heading.title), quantity.names[0]));
      }
      found = column;
    }
    if (found) return found;
  }
  return {};
}

std::size_t Table::require(const Quantity& quantity, std::optional<std::size_t> position) const {
  if (const auto column = find(quantity, position)) return *column;
  if (!has_header()) {
    fail(0, position ? fmt::format("the {} should be column {}, but there are only {}",
                                   quantity.names[0], *position + 1, width_)
                     : fmt::format("the table needs a header that names its column '{}'",
                                   quantity.names[0]));
  }
  fail_at(source_, header_line_,
          fmt::format("no column '{}' among {}; if this line is a title, start it with #",
                      quantity.names[0], titles()));
}

std::size_t Table::choose(std::string_view choice) const {
  if (const auto number = parse_number(choice)) {
    if (*number >= 1 && *number <= static_cast<double>(width_) && *number == std::floor(*number)) {
      return static_cast<std::size_t>(*number) - 1;
    }
    fail(0, fmt::format("there is no column {}: they count from 1 to {}", cite(choice), width_));
  }
  if (!has_header()) {
    fail(0,
         fmt::format("there is no header to find {} in: give the column's number", cite(choice)));
  }
  for (std::size_t column = 0; column < width_; ++column) {
    if (headings_[column].title == choice) return column;
  }
  return require({{Heading(choice).key()}, {}});
}

double Table::factor(std::size_t column, const Quantity& quantity,
                     std::string_view assumed_unit) const {
  std::string unit(assumed_unit);
  if (has_header()) {
    const Heading& heading = headings_[column];
    const std::string last_word = heading.name.substr(heading.name.find_last_of(" _") + 1);
    if (!heading.unit.empty()) {
      unit = heading.unit;
    } else if (!is_named(heading, quantity) && last_word != heading.name &&
               ((suffix_of(heading, quantity) && find(quantity) == column) ||
                unit_factor(last_word, quantity.range.unit))) {
      unit = last_word;
    }
  }
  if (unit.empty()) return 1;
  if (const auto known = unit_factor(unit, quantity.range.unit)) return *known;
  fail_at(source_, header_line_,
          fmt::format("{} in {} is no unit of the {} that rohf knows: use one of {}", cite(unit),
                      cite(headings_[column].title), quantity.names[0],
                      units_like(quantity.range.unit)));
}

void Table::check_decimal_marks(std::size_t column) const {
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
      (delimiter_ != ';' || anywhere(&Marks::point))) {
    fail(*marks.maybe_thousands,
         fmt::format("the comma in {} could mark decimals or thousands: write a point, or no mark",
                     cite(text(*marks.maybe_thousands, column))));
  }
}

std::vector<double> Table::values(std::size_t column, const Quantity& quantity,
                                  std::string_view assumed_unit, double scale) const {
  const double to_si = factor(column, quantity, assumed_unit);
  // Dividing by 1000 gives the number that "0.003" would; multiplying by 0.001 need not.
  const double divisor = to_si < 1 ? std::round(1 / to_si) : 1;
  const double multiplier = to_si < 1 ? scale : to_si * scale;
  check_decimal_marks(column);
  std::vector<double> result(rows());
  for (std::size_t row = 0; row < rows(); ++row) {
    result[row] = numbers_[row * width_ + column] / divisor * multiplier;
    if (quantity.range.contains(result[row])) continue;
    const std::string written = text(row, column);
    const std::string what = fmt::format("the {} (column {})", quantity.names[0], column + 1);
    if (written.empty()) fail(row, what + " is missing");
    if (std::isnan(result[row])) {
      fail(row, fmt::format("{} is {}, which is not a number", what, cite(written)));
    }
    fail(row, fmt::format("{} {}", what, quantity.range.complaint(result[row])));
  }
  return result;
}

std::string Table::text(std::size_t row, std::size_t column) const {
  const std::string_view rest = std::string_view(text_).substr(rows_[row].offset);
  Fields fields;
  split_fields(rest.substr(0, rest.find('\n')), delimiter_, fields);
  std::string field(column < fields.size() ? fields[column] : "");
  for (std::size_t pair = 0; (pair = field.find("\"\"", pair)) != std::string::npos; ++pair) {
    field.erase(pair, 1);
  }
  return field;
}

std::string Table::titles() const {
  std::vector<std::string> cited;
  for (std::size_t column = 0; column < std::min<std::size_t>(width_, 12); ++column) {
    cited.push_back(cite(headings_[column].title));
  }
  return join(cited) + (width_ > cited.size() ? " and more" : "");
}

void Table::fail(std::size_t row, std::string_view cause) const {
  fail_at(source_, line(row), cause);
}

}  // namespace rohf
