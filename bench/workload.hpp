#pragma once

#include <array>
#include <string>
#include <vector>

#include "rohf/strand.hpp"

namespace rohf::bench {

/// Points with their own random current, field and temperature. At each step each of the three is
/// the point's peak value times a factor from 0.8 to 1.
struct Workload {
  static constexpr double dt = 1e-3;
  static constexpr std::array names{"operating", "quench", "chain", "magnetized"};

  Strand strand;  ///< has a magnetisation, of 6 cells, only if that is to be computed
  std::array<std::vector<double>, 3> peaks;

  Workload(const std::string& name, std::size_t points, int cells);
  static double factor(std::size_t quantity, std::size_t step);
  [[nodiscard]] std::vector<double> values(std::size_t quantity, std::size_t step) const;
};

}  // namespace rohf::bench
