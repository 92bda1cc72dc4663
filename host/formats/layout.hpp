#pragma once

/// Works out how a table was saved: its delimiter, its header, and where its rows start.

#include <string>
#include <string_view>
#include <vector>

#include "host/formats/measure.hpp"

namespace rohf {

using Fields = std::vector<std::string_view>;

/// Fields lose their quotes and outer blanks, and a line its empty last fields and any trailing
/// comment. The delimiter ' ' stands for any run of blanks.
void split_fields(std::string_view line, char delimiter, Fields& fields);

/// Steps through the lines of a text, counting from 1.
struct LineCursor {
  std::string_view rest;
  std::string_view line{};
  std::size_t number = 0;

  bool next(const std::string& source);
  [[nodiscard]] bool is_comment() const;
  /// Whether it has nothing but blanks, delimiters and quotes.
  [[nodiscard]] bool is_empty() const;
};

/// A number, or a clock time.
bool is_value(std::string_view field);

/// A unit that a line above the header gives: to one column, or to all of its dimension.
struct StatedUnit {
  std::string unit;
  std::size_t line;
  std::optional<std::size_t> column{};
};

struct TableLayout {
  char delimiter = ',';
  std::vector<Heading> headings;  ///< empty without a header
  std::size_t header_line = 0;
  LineCursor first_row;
  std::vector<LineCursor> preamble{};  ///< the lines above the rows
  std::vector<StatedUnit> stated_units{};
};

TableLayout detect_layout(std::string_view text, const std::string& source);

}  // namespace rohf
