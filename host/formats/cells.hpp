#pragma once

#include <cstdint>
#include <optional>

#include "host/base/notes.hpp"
#include "host/formats/layout.hpp"

namespace rohf {

/// The rows and columns of a text, as they are written: a Table gives them their meaning.
class Cells {
public:
  Cells(std::string bytes, std::string source, Notes& notes);
  Cells(const Cells&) = delete;  // the layout views the text
  Cells& operator=(const Cells&) = delete;

  [[nodiscard]] const std::string& source() const { return source_; }
  [[nodiscard]] std::size_t rows() const { return rows_.size(); }
  [[nodiscard]] std::size_t width() const { return width_; }
  [[nodiscard]] std::size_t line(std::size_t row) const { return rows_[row].line; }
  [[nodiscard]] std::string text(std::size_t row, std::size_t column) const;
  /// NaN where there is none. A clock time counts from the whole second of its column's first.
  [[nodiscard]] double number(std::size_t row, std::size_t column) const {
    return numbers_[row * width_ + column];
  }

  [[noreturn]] void fail(std::size_t row, std::string_view cause) const;

protected:
  /// The first row of a column with each way to write a number, and its first clock time's second.
  struct Marks {
    std::optional<std::size_t> point, comma, maybe_thousands;
    std::optional<std::int64_t> clock;
  };
  void check_decimal_marks(std::size_t column) const;

  std::string source_;
  std::string text_;
  TableLayout layout_;
  std::vector<std::string> footer_;
  std::vector<Marks> marks_;

private:
  struct Row {
    std::uint32_t offset, line;
  };

  [[nodiscard]] std::string_view without_footer(std::string_view rest, Notes& notes);
  void read_rows(std::string_view rest);
  /// Returns whether the field is a number or a clock time.
  bool read_field(std::string_view field, std::size_t row, std::size_t column);
  void refuse_another_run(const LineCursor& cursor) const;
  void check_last_line(Notes& notes) const;

  std::size_t width_ = 0;
  std::vector<Row> rows_;
  std::vector<double> numbers_;  ///< [row][column]
};

}  // namespace rohf
