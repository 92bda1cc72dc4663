#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

namespace rohf {

/// An x and its y.
using Knot = std::array<double, 2>;

/// Linear between knots whose x rises, and held beyond them.
inline double interpolated(std::span<const Knot> knots, double x) {
  const auto after =
      std::ranges::upper_bound(knots, x, {}, [](const Knot& knot) { return knot[0]; });
  if (after == knots.begin()) return knots.front()[1];
  if (after == knots.end()) return knots.back()[1];
  const Knot& before = after[-1];
  return std::lerp(before[1], (*after)[1], (x - before[0]) / ((*after)[0] - before[0]));
}

}  // namespace rohf
