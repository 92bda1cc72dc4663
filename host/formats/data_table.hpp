#pragma once

#include <functional>
#include <vector>

#include "host/base/text.hpp"

namespace rohf {

/// A table of results, whose cells are computed when they are asked for.
struct DataTable {
  /// How a column's numbers are written.
  enum class Kind { real, whole, real_or_blank };
  struct Column {
    std::string name;
    std::function<double(std::size_t row)> number{};
    Kind kind = Kind::real;                              ///< a blank is NaN
    std::function<std::string(std::size_t row)> text{};  ///< in place of the numbers
  };

  std::size_t rows = 0;
  std::vector<Column> columns{};

  void add(std::string name, std::function<double(std::size_t)> number, Kind kind = Kind::real) {
    columns.push_back({std::move(name), std::move(number), kind});
  }
  void add_text(std::string name, std::function<std::string(std::size_t)> text) {
    columns.push_back({.name = std::move(name), .text = std::move(text)});
  }
};

/// With every digit that a number has.
void write_csv(const DataTable& table, const Path& path);

}  // namespace rohf
