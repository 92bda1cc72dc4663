#pragma once

#include <optional>
#include <string>
#include <vector>

#include "host/formats/cells.hpp"
#include "host/formats/reading.hpp"

namespace rohf {

/// A text file of rows and columns, however it was saved. Every reader of such files uses it.
/// A column that nobody asks for may hold anything.
class Table : public Cells {
public:
  Table(const Path& path, Reading& reading, const Renamings& renamings = {});
  Table(std::string bytes, std::string source, Reading& reading, const Renamings& renamings = {});

  [[nodiscard]] bool has_header() const { return layout_.header_line > 0; }
  [[nodiscard]] const Heading& heading(std::size_t column) const { return headings_[column]; }
  /// How notes and messages name a column.
  [[nodiscard]] const std::string& place(std::size_t column) const { return places_[column]; }

  /// The column that has a quantity's name. Without a header it is `position`, if any.
  [[nodiscard]] std::optional<std::size_t> find(const Measure& quantity,
                                                std::optional<std::size_t> position = {}) const;
  /// The same, or else the only column whose unit or words suggest the quantity.
  [[nodiscard]] std::optional<std::size_t> guess(const Measure& quantity,
                                                 std::optional<std::size_t> position = {}) const;
  [[nodiscard]] std::size_t require(const Measure& quantity,
                                    std::optional<std::size_t> position = {}) const;
  /// The column that a user chose, by its name or by its number from 1.
  [[nodiscard]] std::size_t choose(std::string_view choice) const;

  /// How a column's numbers are to be taken, apart from what the file says.
  struct Taking {
    std::string_view assumed_unit{};  ///< holds if the file gives none
    std::optional<double> scale{};    ///< multiplies them; a probe's volts need one
    std::optional<double> blank{};    ///< stands for a cell that has no number
  };
  /// The column in SI units, checked.
  [[nodiscard]] std::vector<double> values(std::size_t column, const Measure& quantity,
                                           const Taking& taking) const;
  [[nodiscard]] std::vector<double> values(std::size_t column, const Measure& quantity) const {
    return values(column, quantity, {});
  }
  /// Notes that a column is read as text.
  void use_as_text(std::size_t column, const Measure& quantity) const;

  /// Warns, unless they get used, of the columns that could hold a quantity. `instead` says what
  /// is used in their place.
  void suspect(const Measure& quantity, std::string_view instead) const;
  /// The same for the columns from `first` on, if there is no header to tell what they hold.
  void suspect_unnamed(std::size_t first) const;
  void warn(std::string_view warning) const;
  /// The line to write, to read a column as a quantity.
  [[nodiscard]] std::string advice(std::size_t column, const Measure& quantity) const;

private:
  struct UnitFound {
    std::string unit, where;
  };

  void rename(const Renamings& renamings);
  [[nodiscard]] std::optional<std::size_t> column_named(std::string_view choice) const;
  [[nodiscard]] UnitFound unit_of(std::size_t column, const Measure& quantity) const;
  [[nodiscard]] double seconds_in_last_place(std::size_t column) const;
  [[nodiscard]] double factor(std::size_t column, const Measure& quantity, const UnitFound& found,
                              const Taking& taking) const;
  /// Seconds, if the column holds clock times, Unix times, or an oscilloscope's sample numbers.
  [[nodiscard]] std::optional<std::vector<double>> instants(std::size_t column) const;
  [[nodiscard]] std::string titles() const;

  Reading& reading_;
  std::vector<Heading> headings_;
  std::vector<std::string> places_;
  std::vector<bool> renamed_;
};

}  // namespace rohf
