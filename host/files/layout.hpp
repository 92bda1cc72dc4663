#pragma once

/// Works out how a table was saved: its delimiter, its header, and where its rows start.

#include <string>
#include <string_view>
#include <vector>

#include "host/files/quantity.hpp"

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

struct TableLayout {
  char delimiter = ',';
  std::vector<Heading> headings;  ///< empty without a header
  std::size_t header_line = 0;
  LineCursor first_row;
};

TableLayout detect_layout(std::string_view text, const std::string& source);

[[noreturn]] void fail_at(const std::string& source, std::size_t line, std::string_view cause);

}  // namespace rohf
