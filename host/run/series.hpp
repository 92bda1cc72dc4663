#pragma once

#include <vector>

#include "rohf/output.hpp"

namespace rohf {

/// The whole coil's totals at each sample so far, and each circuit's voltage.
struct Series {
  static constexpr std::size_t total_columns = 6;

  std::size_t circuits = 1;
  std::vector<double> numbers;  ///< [sample][width()]

  [[nodiscard]] std::size_t width() const { return total_columns + circuits; }
  [[nodiscard]] std::size_t samples() const { return numbers.size() / width(); }

  void append(const Totals& totals, const std::vector<double>& voltages) {
    numbers.insert(numbers.end(),
                   {totals.voltage, totals.p_hysteresis, totals.p_eddy, totals.p_joule,
                    totals.peak_load, static_cast<double>(totals.peak_point)});
    numbers.insert(numbers.end(), voltages.begin(), voltages.end());
  }
  [[nodiscard]] Totals totals(std::size_t sample) const {
    const double* row = &numbers[sample * width()];
    return {row[0], row[1], row[2], row[3], row[4], static_cast<std::int64_t>(row[5])};
  }
  [[nodiscard]] double voltage(std::size_t sample, std::size_t circuit) const {
    return numbers[sample * width() + total_columns + circuit];
  }
};

}  // namespace rohf
