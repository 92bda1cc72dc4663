#include "bench/workload.hpp"

#include <cmath>
#include <random>

#include "rohf/files.hpp"

namespace rohf::bench {
namespace {

/// The strand's own cells, or that many along the same curve.
std::vector<Cell> resampled(const std::vector<Cell>& cells, std::size_t count) {
  std::vector<Cell> result;
  for (std::size_t k = 0; k < count; ++k) {
    const double at = static_cast<double>(k * cells.size()) / static_cast<double>(count);
    const auto below = static_cast<std::size_t>(at);
    const double next =
        below + 1 < cells.size() ? cells[below + 1].coercivity : 1.05 * cells[below].coercivity;
    result.push_back(
        {std::lerp(cells[below].coercivity, next, at - std::floor(at)),
         cells[below].weight * static_cast<double>(cells.size()) / static_cast<double>(count),
         cells[below].time_constant});
  }
  return result;
}

}  // namespace

Workload::Workload(const std::string& name, std::size_t points, int cells)
    : strand(load_strand("nbti-54")) {
  strand.cells = resampled(strand.cells, cells);
  strand.magnetization = {};
  if (name == "magnetized") strand.magnetization = Datasheet{7e-6, 0.018, 0.86e-3};
  if (name == "chain") {
    strand.critical_surface = ConstantSurface();
    strand.joule_loss = false;
  }
  std::mt19937_64 random(2025);  // NOLINT(cert-msc*): the same points in every run
  const auto between = [&](double low, double high) {
    return low + (high - low) * 0x1p-53 * static_cast<double>(random() >> 11);
  };
  for (std::vector<double>& column : peaks) column.resize(points);
  auto& [current, field, temperature] = peaks;
  const bool quench = name == "quench";
  for (std::size_t point = 0; point < points; ++point) {
    current[point] = between(50 / 0.8, 300);
    field[point] = between(0.5 / 0.8, 6);
    temperature[point] = between(1.9 / 0.8, 4.2);
    if (!quench || between(0, 3) >= 1) continue;
    if (between(0, 2) < 1) {
      temperature[point] = between(12, 60);
    } else {
      current[point] = between(3700, 4500);  // past Ic in any field
    }
  }
}

double Workload::factor(std::size_t quantity, std::size_t step) {
  return 0.9 + 0.1 * std::sin(0.7 * static_cast<double>(step) + 2 * static_cast<double>(quantity));
}

std::vector<double> Workload::values(std::size_t quantity, std::size_t step) const {
  std::vector<double> values = peaks[quantity];
  const double scale = factor(quantity, step);
  for (double& value : values) value *= scale;
  return values;
}

}  // namespace rohf::bench
