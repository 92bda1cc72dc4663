#include "host/field/relaxation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace rohf {

std::vector<double> Stiffness::times(std::span<const double> felt) const {
  std::vector<double> result(felt.size());
  for (std::size_t p = 0; p < pairs; ++p) {
    const double* own = &values[3 * p];
    result[2 * p] = own[0] * felt[2 * p] + own[1] * felt[2 * p + 1];
    result[2 * p + 1] = own[1] * felt[2 * p] + own[2] * felt[2 * p + 1];
  }
  for (std::size_t i = 2 * pairs; i < felt.size(); ++i) result[i] = values[pairs + i] * felt[i];
  return result;
}

Stiffness Stiffness::root() const {
  Stiffness root = *this;
  for (std::size_t p = 0; p < pairs; ++p) {
    double* own = &root.values[3 * p];
    const double mean = (own[0] + own[2]) / 2, half = (own[0] - own[2]) / 2;
    const double spread = std::sqrt(half * half + own[1] * own[1]);
    const double high = std::sqrt(std::max(mean + spread, 0.0));
    const double low = std::sqrt(std::max(mean - spread, 0.0));
    const double slope = spread > 0 ? (high - low) / (2 * spread) : 0;
    own[0] = (high + low) / 2 + slope * half;
    own[1] *= slope;
    own[2] = (high + low) / 2 - slope * half;
  }
  for (double& own : std::span(root.values).subspan(3 * pairs)) own = std::sqrt(own);
  return root;
}

SplitSquares squares_of(std::span<const double> values, std::size_t pairs) {
  const auto sum = [](std::span<const double> own) {
    return std::inner_product(own.begin(), own.end(), own.begin(), 0.0);
  };
  return {sum(values.first(2 * pairs)), sum(values.subspan(2 * pairs))};
}

std::vector<double> relax(const Stiffness& root, const FieldProduct& product,
                          std::vector<double> residual, const SplitSquares& enough) {
  constexpr int most_iterations = 200;
  std::vector<double> left = root.times(residual);
  std::vector<double> direction(left.size());
  double last = HUGE_VAL;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const SplitSquares squares = squares_of(left, root.pairs);
    if (!(squares[0] > enough[0] || squares[1] > enough[1])) break;
    const double square = squares[0] + squares[1];
    for (std::size_t i = 0; i < left.size(); ++i)
      direction[i] = left[i] + square / last * direction[i];
    last = square;
    const std::vector<double> felt = product(root.times(direction));
    std::vector<double> image = root.times(felt);
    std::ranges::transform(image, direction, image.begin(), std::plus());
    const double curvature = std::inner_product(image.begin(), image.end(), direction.begin(), 0.0);
    if (!(curvature > 0)) break;  // without screening, strands can outdo the metal's inductance
    for (std::size_t i = 0; i < left.size(); ++i) {
      residual[i] -= square / curvature * felt[i];
      left[i] -= square / curvature * image[i];
    }
  }
  return residual;
}

}  // namespace rohf
