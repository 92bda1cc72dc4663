#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <vector>

#include "rohf/error.hpp"
#include "rohf/quantities.hpp"

namespace rohf {

/// Named values of the whole coil, a row a step or a sample.
struct Series {
  std::vector<std::string> names;
  std::vector<double> numbers{};  ///< [row][name]
  /// How many of the last columns came after release 0.2.0. A file has those after all the others.
  std::size_t later_columns = 0;

  /// The names of a Balance's numbers, with these kinds of loss.
  static std::vector<std::string> names_of_balance(std::span<const Quantity> losses = loss_kinds) {
    std::vector<std::string> names{"voltage"};
    for (const Quantity loss : losses) names.emplace_back(row_of(loss).name);
    names.insert(names.end(), {"peak_load", "peak_point"});
    return names;
  }
  /// Appends the numbers that names_of_balance() names.
  void append(const Balance& balance) {
    numbers.push_back(balance.voltage);
    numbers.insert(numbers.end(), balance.power.values.begin(), balance.power.values.end());
    numbers.insert(numbers.end(), {balance.peak_load, static_cast<double>(balance.peak_point)});
  }
  /// The Balance that a row starts with.
  [[nodiscard]] Balance balance(std::size_t row) const {
    const double* own = &numbers[row * names.size()];
    Balance result{own[0], {}, own[1 + loss_count], static_cast<std::int64_t>(own[2 + loss_count])};
    std::copy_n(own + 1, loss_count, result.power.values.begin());
    return result;
  }

  [[nodiscard]] std::size_t rows() const { return numbers.size() / names.size(); }
  [[nodiscard]] bool has(std::string_view name) const {
    return std::ranges::count(names, name) > 0;
  }
  [[nodiscard]] std::size_t index(std::string_view name) const {
    if (!has(name)) throw Error("the series has no column " + std::string(name));
    return std::ranges::find(names, name) - names.begin();
  }
  [[nodiscard]] double at(std::size_t row, std::size_t column) const {
    return numbers[row * names.size() + column];
  }
  [[nodiscard]] std::vector<double> column(std::string_view name) const {
    std::vector<double> values(rows());
    for (std::size_t row = 0, own = index(name); row < values.size(); ++row)
      values[row] = at(row, own);
    return values;
  }
  /// Drops the others, and all rows.
  void keep_first_columns(std::size_t count) {
    names.resize(count);
    numbers.clear();
  }
  /// Its rows so far get these values, or else 0.
  void add_column(const std::string& name, std::span<const double> values = {}) {
    const Series before = *this;
    names.push_back(name);
    adopt(before);
    for (std::size_t row = 0; row < values.size(); ++row)
      numbers[(row + 1) * names.size() - 1] = values[row];
  }
  /// Takes another's rows, by the columns' names. A column that it lacks is 0.
  void adopt(const Series& other) {
    numbers.assign(other.rows() * names.size(), 0);
    for (std::size_t from = 0; from < other.names.size(); ++from) {
      for (std::size_t row = 0, to = index(other.names[from]); row < other.rows(); ++row) {
        numbers[row * names.size() + to] = other.at(row, from);
      }
    }
  }
};

}  // namespace rohf
