#pragma once

#include <optional>
#include <string>
#include <vector>

#include "host/files/quantity.hpp"
#include "host/files/text.hpp"

namespace rohf {

/// A text file of rows and columns, however it was saved. Every reader of such files uses it.
/// A column that nobody asks for may hold anything.
class Table {
public:
  explicit Table(const Path& path);
  Table(std::string bytes, std::string source);

  [[nodiscard]] const std::string& source() const { return source_; }
  [[nodiscard]] std::size_t rows() const { return rows_.size(); }
  [[nodiscard]] std::size_t width() const { return width_; }
  [[nodiscard]] bool has_header() const { return !headings_.empty(); }
  [[nodiscard]] std::size_t line(std::size_t row) const { return rows_[row].line; }

  /// The column that the header gives to a quantity. Without a header it is `position`, if any.
  [[nodiscard]] std::optional<std::size_t> find(const Quantity& quantity,
                                                std::optional<std::size_t> position = {}) const;
  [[nodiscard]] std::size_t require(const Quantity& quantity,
                                    std::optional<std::size_t> position = {}) const;
  /// The column that a user chose, by its name or by its number from 1.
  [[nodiscard]] std::size_t choose(std::string_view choice) const;

  /// The column in SI units, times `scale`, and checked. `assumed_unit` holds if the header has
  /// none.
  [[nodiscard]] std::vector<double> values(std::size_t column, const Quantity& quantity,
                                           std::string_view assumed_unit = {},
                                           double scale = 1) const;
  [[nodiscard]] std::string text(std::size_t row, std::size_t column) const;

  [[noreturn]] void fail(std::size_t row, std::string_view cause) const;

private:
  struct Row {
    std::uint32_t offset, line;
  };

  void read_rows(std::string_view rest, std::size_t line);
  void name_lone_letters();
  [[nodiscard]] double factor(std::size_t column, const Quantity& quantity,
                              std::string_view assumed_unit) const;
  void check_decimal_marks(std::size_t column) const;
  [[nodiscard]] std::string titles() const;

  std::string source_;
  std::string text_;
  char delimiter_ = ',';
  std::vector<Heading> headings_;
  std::size_t header_line_ = 0;
  std::size_t width_ = 0;
  std::vector<Row> rows_;
  std::vector<double> numbers_;  ///< [row][column]; NaN where there is none

  /// The first row of a column with each way to write a number.
  struct Marks {
    std::optional<std::size_t> point, comma, maybe_thousands;
  };
  std::vector<Marks> marks_;
};

}  // namespace rohf
