#pragma once

/// Sources y that answer what they feel, f, by dy = -K df, and that make f = G y themselves. K is
/// positive, with a block for each source, and G is symmetric.

#include <array>
#include <functional>
#include <span>
#include <vector>

namespace rohf {

/// K. The first sources go in pairs, which are the pieces', and the rest stand alone.
struct Stiffness {
  std::size_t pairs = 0;
  std::vector<double> values;  ///< xx, xy and yy of each pair, and then one for each of the rest

  [[nodiscard]] std::vector<double> times(std::span<const double> felt) const;
  /// Of what is positive in it.
  [[nodiscard]] Stiffness root() const;
};

/// The sums of the squares of the pairs, and of the rest.
using SplitSquares = std::array<double, 2>;
SplitSquares squares_of(std::span<const double> values, std::size_t pairs);

using FieldProduct = std::function<std::vector<double>(std::span<const double>)>;

/// A step of Newton's method: the change of f that removes the `residual`, G y - f. It is found by
/// conjugate gradients on 1 + S G S, where S is the `root` of K, until S times what is left of the
/// residual is within `enough`.
std::vector<double> relax(const Stiffness& root, const FieldProduct& product,
                          std::vector<double> residual, const SplitSquares& enough);

}  // namespace rohf
