#pragma once

#include "host/coil/magnet_plan.hpp"
#include "rohf/engine.hpp"

namespace rohf {

/// Of a strand: A, T and K.
struct LoadCase {
  double current, field, temperature;
};

/// Finds where each of many strands reaches its Ic, by bisecting all of them at once.
class LoadSearch {
public:
  /// `types` has an index into `strands` for each.
  LoadSearch(const std::vector<Strand>& strands, std::span<const std::size_t> types, int threads);

  /// The x between 0 and `highest` at which each does, for conditions that get harder with x.
  [[nodiscard]] std::vector<double> critical(
      double highest, const std::function<LoadCase(std::size_t, double x)>& conditions);
  /// K, at each one's current and field.
  [[nodiscard]] std::vector<double> sharing_temperatures(std::span<const LoadCase> cases);

private:
  std::vector<std::size_t> order_;  ///< in which the engine has them: type by type
  Engine engine_;
};

/// How much warmer a turn may get before its strand in the highest field passes Ic, at any of a
/// plan's imposed currents.
class TemperatureMargins {
public:
  TemperatureMargins(const MagnetPlan& plan, int threads);

  /// The least margin (K) of turns at these temperatures, and whose it is.
  [[nodiscard]] std::pair<double, std::size_t> least(double current,
                                                     std::span<const double> temperatures) const;

private:
  static constexpr std::size_t levels = 33;

  double lowest_, spacing_;      ///< A, of the levels of the current
  std::vector<double> sharing_;  ///< K, as [turn][level]
};

}  // namespace rohf
