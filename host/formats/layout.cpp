#include "host/formats/layout.hpp"

#include <algorithm>
#include <map>

#include "host/base/limits.hpp"
#include "host/formats/clock.hpp"
#include "host/formats/text_file.hpp"

namespace rohf {
namespace {

bool is_number(std::string_view field) { return parse_number(field).has_value(); }

Fields fields_of(std::string_view line, char delimiter) {
  Fields fields;
  split_fields(line, delimiter, fields);
  return fields;
}

/// The first delimiter that parts the line into fields of which none is several numbers.
char delimiter_of(std::string_view line) {
  const auto is_several = [](std::string_view field) {
    const Fields words = fields_of(field, ' ');
    return words.size() > 1 && is_number(words[0]) && is_number(words[1]);
  };
  for (const char delimiter : {';', ',', '|', '\t'}) {
    const Fields fields = fields_of(line, delimiter);
    if (fields.size() > 1 && std::none_of(fields.begin(), fields.end(), is_several) &&
        std::count_if(fields.begin(), fields.end(), is_value) >=
            std::min<long>(2, std::ssize(fields) - 1)) {
      return delimiter;
    }
  }
  return ' ';
}

/// A title may hold numbers too, but seldom two among as few words, and not at its start.
bool is_row(std::string_view line) {
  const char delimiter = delimiter_of(line);
  const Fields fields = fields_of(line, delimiter);
  const auto numbers = std::count_if(fields.begin(), fields.end(), is_value);
  if (numbers < 2) return false;
  return delimiter != ' ' || is_value(fields[0]) || 3 * numbers >= 2 * std::ssize(fields);
}

/// Keeps a unit with its name where blanks part the columns, and the two words of ROXIE's last.
std::vector<std::string> titles_of(std::string_view line, char delimiter) {
  std::vector<std::string> titles;
  for (const std::string_view field : fields_of(line, delimiter)) {
    const bool is_bracket = delimiter == ' ' && (field.starts_with('[') || field.starts_with('('));
    if (!titles.empty() && ((is_bracket && titles.back().find_first_of("[(") != 0) ||
                            (lower(titles.back()) == "fill" && lower(field).starts_with("fac")))) {
      titles.back() += " " + std::string(field);
    } else {
      titles.emplace_back(field);
    }
  }
  return titles;
}

std::string_view uncommented(const LineCursor& cursor) {
  std::string_view line = cursor.line;
  if (cursor.is_comment()) {
    line.remove_prefix(std::min(line.find_first_not_of("#% \t"), line.size()));
  }
  return line;
}

/// The line's titles: with the rows' delimiter, unless another gives exactly `width` of them.
std::vector<std::string> best_titles(std::string_view line, char delimiter, std::size_t width) {
  std::string wide_gaps(line);
  for (std::size_t gap = 0; (gap = wide_gaps.find("  ", gap)) != std::string::npos; ++gap) {
    wide_gaps[gap] = '\t';
  }
  std::vector<std::string> aligned = titles_of(wide_gaps, '\t');
  std::erase(aligned, "");
  const bool blanks = delimiter == ' ' || delimiter == '\t';
  const std::vector<std::string> candidates[] = {
      titles_of(line, delimiter == ' ' ? ',' : delimiter), titles_of(line, ';'),
      titles_of(line, ','), aligned, titles_of(line, ' ')};
  for (const auto& titles : candidates) {
    if (titles.size() == width || (!blanks && &titles == candidates && titles.size() > 1)) {
      return titles;
    }
  }
  return titles_of(line, delimiter);
}

bool is_unit_row(const std::vector<std::string>& titles) {
  const auto bracketed = [](const std::string& title) { return title.find_first_of("[(") == 0; };
  const auto units = std::count_if(titles.begin(), titles.end(), [&](const std::string& title) {
    return bracketed(title) || is_unit(title);
  });
  return units > 0 && std::none_of(titles.begin(), titles.end(), [&](const std::string& title) {
           return !bracketed(title) && !is_unit(title) && is_known_name(Heading(title));
         });
}

/// A row of nothing but units, which no names need explain.
bool has_only_units(const std::vector<std::string>& titles) {
  const auto is_one = [](const std::string& title) { return is_unit(trim(title, "[]()")); };
  const auto is_word = [&](const std::string& title) {
    return is_one(title) && title != "1" && title != "-" && title != "t";
  };
  return titles.size() > 1 && std::ranges::count(titles, "t") == 0 &&
         std::ranges::any_of(titles, is_word) &&
         std::ranges::all_of(
             titles, [&](const std::string& title) { return title.empty() || is_one(title); });
}

/// Titles that are listed a line each after their columns' numbers: "1 X [MM]", "Column 2: B".
std::vector<Heading> find_legend(const std::vector<LineCursor>& above, std::size_t width,
                                 std::size_t& first_line) {
  std::vector<Heading> legend;
  for (const LineCursor& cursor : above) {
    std::string_view line = trim(uncommented(cursor));
    if (lower(line).starts_with("column")) line = trim(line.substr(6));
    const std::size_t gap = line.find_first_of(" \t:.");
    if (gap == std::string_view::npos || line.substr(0, gap) != std::to_string(legend.size() + 1))
      continue;
    const std::string_view title = trim(line.substr(gap), " \t:.=");
    if (title.empty() || is_digit(title[0])) continue;
    if (legend.empty()) first_line = cursor.number;
    legend.emplace_back(title);
  }
  const bool holds = legend.size() == width && std::ranges::any_of(legend, is_known_name);
  return holds ? legend : std::vector<Heading>();
}

/// Any unit on a line that speaks of units, and elsewhere one that follows "in" or is in brackets.
/// A unit after a number is that number's.
void find_stated_units(const LineCursor& cursor, TableLayout& layout, std::size_t width) {
  const std::string_view line = uncommented(cursor);
  const bool about_units = lower(line).find("unit") != std::string::npos;
  const Fields fields = fields_of(line, layout.delimiter);
  if (about_units && fields.size() == width && lower(fields[0]).find("y_unit") == 0) {
    for (std::size_t column = 1; column < width; ++column) {
      layout.stated_units.push_back({std::string(fields[column]), cursor.number, column});
    }
    return;
  }
  if (const auto units = best_titles(line, layout.delimiter, width);
      units.size() == width && has_only_units(units)) {
    for (std::size_t column = 0; column < width; ++column) {
      if (!units[column].empty())
        layout.stated_units.push_back(
            {std::string(trim(units[column], "[]()")), cursor.number, column});
    }
    return;
  }
  constexpr std::string_view marks = " \t,;:=|()[]{}\"'.";
  std::string_view before;
  for (std::size_t start = line.find_first_not_of(marks); start != std::string_view::npos;) {
    const std::size_t end = std::min(line.find_first_of(marks, start), line.size());
    const std::string_view word = line.substr(start, end - start);
    const bool bracketed = start > 0 && (line[start - 1] == '[' || line[start - 1] == '(');
    const bool is_scaled = is_unit(word) && unit_factor(word, *dimension_of(word)) != 1;
    const bool counts = about_units ? is_unit(word) && (is_scaled || word != "a")
                                    : is_scaled && word.size() > 1 && (bracketed || before == "in");
    if (counts && !is_number(before) && !is_number(word) && word != "-") {
      layout.stated_units.push_back({std::string(word), cursor.number});
    }
    before = word;
    start = line.find_first_not_of(marks, end);
  }
}

/// A letter for each field: n for a value, and w for anything else.
std::string shape_of(std::string_view line) {
  std::string shape;
  for (const std::string_view field : fields_of(line, delimiter_of(line))) {
    shape += is_value(field) ? 'n' : 'w';
  }
  return shape;
}

/// The first of the lines that is a row of the table. Lines of a preamble may look like rows too:
/// they differ in shape from most, and a line with none of the table's values follows them.
std::size_t find_first_row(const std::vector<LineCursor>& lines) {
  std::vector<std::string> shapes;  // empty for what is no row
  std::map<std::string, int> counts;
  std::string usual;
  for (const LineCursor& cursor : lines) {
    shapes.push_back(!cursor.is_comment() && is_row(cursor.line) ? shape_of(cursor.line) : "");
    if (!shapes.back().empty() && ++counts[shapes.back()] >= counts[usual]) usual = shapes.back();
  }
  const auto has_values = [&](const std::string& shape) {
    for (std::size_t i = 0; i < std::min(shape.size(), usual.size()); ++i) {
      if (shape[i] == 'n' && usual[i] == 'n') return true;
    }
    return false;
  };
  std::size_t first = lines.size();
  for (std::size_t i = 0; i < lines.size(); ++i) {
    if (lines[i].is_comment()) continue;
    first = has_values(shapes[i]) ? std::min(first, i) : lines.size();
    if (first < lines.size() && shapes[i].size() == usual.size() && shapes[i][0] == usual[0]) break;
  }
  return first;
}

/// Fills in the header, if the lines above the rows have one.
void find_header(std::vector<LineCursor> above, TableLayout& layout, const std::string& source) {
  const std::size_t width = fields_of(layout.first_row.line, layout.delimiter).size();
  if (std::size_t line = 0; !(layout.headings = find_legend(above, width, line)).empty()) {
    layout.header_line = line;
    return;
  }
  const auto titles_in = [&](const LineCursor& cursor) {
    return best_titles(uncommented(cursor), layout.delimiter, width);
  };
  const auto known_names = [&](const LineCursor& cursor) {
    const std::vector<std::string> titles = titles_in(cursor);
    return std::count_if(titles.begin(), titles.end(),
                         [](const auto& title) { return is_known_name(Heading(title)); });
  };
  // A comment is a header only if it names the columns, and no plain line does.
  const bool plain_header = std::any_of(above.begin(), above.end(), [&](const LineCursor& cursor) {
    return !cursor.is_comment() && known_names(cursor) > 0 && titles_in(cursor).size() >= width;
  });
  std::erase_if(above, [&](const LineCursor& cursor) {
    if (!cursor.is_comment()) return trim(cursor.line, " \t-=+|,;").empty();
    const std::vector<std::string> titles = titles_in(cursor);
    const bool has_unit = std::ranges::any_of(titles, [](const std::string& title) {
      const Heading heading(title);
      return is_unit(heading.unit) && heading.title.find(':') == std::string::npos;
    });
    return titles.size() != width ||
           !(is_unit_row(titles) || (!plain_header && (known_names(cursor) > 1 || has_unit)));
  });
  if (above.empty()) return;

  std::vector<std::string> titles = titles_in(above.back());
  const bool is_under_names =
      above.size() > 1 && is_unit_row(titles) &&
      (known_names(above[above.size() - 2]) > 0 ||
       (has_only_units(titles) && titles_in(above[above.size() - 2]).size() == titles.size()));
  if (!is_under_names && is_unit_row(titles)) {  // each is then its own column's name too
    for (std::string& title : titles) {
      if (is_unit(title) && (title.size() > 1 || title == "V"))
        title += fmt::format(" [{}]", title);
    }
  }
  if (is_under_names) {
    const std::vector<std::string> units = std::move(titles);
    above.pop_back();
    titles = titles_in(above.back());
    for (std::size_t i = 0; i < std::min(titles.size(), units.size()); ++i) {
      if (!units[i].empty()) titles[i] += fmt::format(" [{}]", trim(units[i], "[]()"));
    }
  }
  const LineCursor& header = above.back();
  const bool blanks = layout.delimiter == ' ';
  const bool fits = blanks ? titles.size() == width : titles.size() > 1 || width == 1;
  if (known_names(header) == 0 && std::any_of(titles.begin(), titles.end(), is_number) &&
      titles.size() <= width && (is_number(titles[0]) || fits)) {
    fail_at(source, header.number,
            fmt::format("{} is neither a header nor a row of numbers", cite(header.line)));
  }
  if (!fits && known_names(header) > 1) {
    fail_at(source, header.number,
            fmt::format("the header has {} names, but line {} has {} values", titles.size(),
                        layout.first_row.number, width));
  }
  if (!fits) {  // a title, unless it hides a header
    for (const LineCursor& cursor : above) {
      if (known_names(cursor) > 1 && titles_in(cursor).size() == width) {
        fail_at(source, header.number,
                fmt::format("{} is not a row of numbers", cite(header.line)));
      }
    }
    return;
  }
  layout.header_line = header.number;
  for (const std::string& title : titles) layout.headings.emplace_back(title);
}

}  // namespace

bool is_value(std::string_view field) { return is_number(field) || parse_clock(field); }

void split_fields(std::string_view line, char delimiter, Fields& fields) {
  const auto is_blank = [](char c) { return c == ' ' || c == '\t'; };
  const auto parts = [&](char c) { return delimiter == ' ' ? is_blank(c) : c == delimiter; };
  fields.clear();
  for (std::size_t i = 0; i < line.size(); ++i) {
    while (i < line.size() && is_blank(line[i]) && (delimiter != '\t' || line[i] == ' ')) ++i;
    const std::size_t start = i;
    if (i < line.size() && (line[i] == '"' || line[i] == '\'')) {
      const char quote = line[i];
      std::size_t close = line.find(quote, i + 1);
      while (close != std::string::npos && close + 1 < line.size() && line[close + 1] == quote) {
        close = line.find(quote, close + 2);
      }
      if (close != std::string::npos) i = close;
    }
    const auto opens_comment = [&] {
      return (line[i] == '#' || line[i] == '%') && i > 0 && is_blank(line[i - 1]) &&
             is_number(i > start        ? trim(line.substr(start, i - start))
                       : fields.empty() ? ""
                                        : fields.back());
    };
    while (i < line.size() && !parts(line[i]) && !opens_comment()) ++i;
    std::string_view field = trim(line.substr(start, i - start));
    if (field.size() > 1 && (field[0] == '"' || field[0] == '\'') && field.back() == field[0]) {
      field = trim(field.substr(1, field.size() - 2));
    }
    // Between blanks, a date and the time of day are one field.
    if (delimiter == ' ' && field.size() > 2 && field[2] == ':' && !fields.empty() &&
        is_date(fields.back())) {
      fields.back() = {fields.back().data(), field.data() + field.size()};
    } else {
      fields.push_back(field);
    }
    if (i < line.size() && !parts(line[i])) break;
  }
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
}

bool LineCursor::next(const std::string& source) {
  if (rest.empty()) return false;
  const std::size_t end = std::min(rest.find('\n'), rest.size());
  line = rest.substr(0, end);
  rest.remove_prefix(std::min(end + 1, rest.size()));
  ++number;
  if (line.size() > limits::line_length) {
    fail_at(source, number,
            fmt::format("the line is past the limit of {} characters", limits::line_length));
  }
  return true;
}

bool LineCursor::is_comment() const {
  const std::string_view text = trim(line, " \t\"");
  // A spreadsheet's error in the first column must not pass for a comment, and lose its row.
  for (const char* error : {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"}) {
    if (text.starts_with(error)) return false;
  }
  return text.starts_with('#') || text.starts_with('%');
}

bool LineCursor::is_empty() const { return trim(line, " \t,;\"\f").empty(); }

TableLayout detect_layout(std::string_view text, const std::string& source) {
  constexpr std::size_t rows_compared = 20;
  std::vector<LineCursor> lines;
  std::size_t plain_lines = 0;
  LineCursor cursor{text};
  while (plain_lines <= limits::title_lines + rows_compared && cursor.next(source)) {
    if (cursor.is_empty()) continue;
    plain_lines += cursor.is_comment() ? 0 : 1;
    if (plain_lines == 0 && lines.size() > 4 * limits::title_lines) lines.erase(lines.begin());
    lines.push_back(cursor);
  }
  const std::size_t first = find_first_row(lines);
  if (first == lines.size()) {
    fail_at(source, std::max<std::size_t>(cursor.number, 1),
            "no row of two or more numbers or clock times up to here");
  }
  const LineCursor row = lines[first];
  lines.resize(first);
  TableLayout layout{delimiter_of(row.line), {}, 0, row, lines};
  // Tabs that only align columns are blanks; tabs around an empty cell keep its place.
  const Fields by_tabs = fields_of(row.line, '\t');
  if (layout.delimiter == '\t' && std::ranges::count(by_tabs, "") > 0 &&
      (lines.empty() || fields_of(lines.back().line, '\t').size() != by_tabs.size())) {
    layout.delimiter = ' ';
  }
  find_header(lines, layout, source);
  for (const LineCursor& above : lines) {
    if (layout.header_line > 0 && above.number >= layout.header_line && !above.is_comment()) break;
    if (above.number == layout.header_line) continue;
    find_stated_units(above, layout, fields_of(row.line, layout.delimiter).size());
  }
  return layout;
}

}  // namespace rohf
