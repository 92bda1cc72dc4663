#include "host/field/filaments.hpp"

#include <algorithm>
#include <numbers>

#include "host/coil/biot_savart.hpp"

namespace rohf {
namespace {

constexpr double two_pi = 2 * std::numbers::pi;

/// What lies on the left of the line through a place, by the method of Sutherland and Hodgman.
Polygon left_of(const Polygon& corners, Place through, Place direction) {
  Polygon kept;
  if (corners.empty()) return kept;
  const auto height = [&](Place place) {
    return ((place - through) * std::conj(direction)).imag();
  };
  Place from = corners.back();
  for (const Place to : corners) {
    if ((height(from) >= 0) != (height(to) >= 0))
      kept.push_back(from + (to - from) * (height(from) / (height(from) - height(to))));
    if (height(to) >= 0) kept.push_back(to);
    from = to;
  }
  return kept;
}

Filament filament_of(Polygon corners) {
  const double area = signed_area(corners);
  Place first, square;  // the means of z and z^2 from the first corner, and of |z|^2
  double norm = 0;
  for (std::size_t i = 2; i < corners.size(); ++i) {
    const Place a = corners[i - 1] - corners[0], b = corners[i] - corners[0];
    const double share = (std::conj(a) * b).imag() / (2 * area);
    first += share / 3 * (a + b);
    square += share / 6 * (a * a + a * b + b * b);
    norm += share / 6 * (std::norm(a) + (std::conj(a) * b).real() + std::norm(b));
  }
  square -= first * first;
  norm -= std::norm(first);
  const double longer = std::sqrt(6 * (norm + std::abs(square)));
  const double shorter = std::sqrt(6 * std::max(norm - std::abs(square), 0.0));
  const Place span =
      std::polar(std::max(std::sqrt(12 * std::abs(square)), 0.1 * longer), std::arg(square) / 2);
  const Place middle = corners[0] + first;
  return {std::move(corners), area, {middle, span}, 0.2235 * (longer + shorter), shorter};
}

std::vector<Filament> cut_tube(const Tube& tube) {
  constexpr int around = 64;
  constexpr double usual_depth = 0.25e-3;  // m
  const int layers = std::clamp(static_cast<int>(std::ceil(tube.thickness / usual_depth)), 1, 6);
  const double depth = tube.thickness / layers;
  std::vector<Filament> filaments;
  for (int layer = 0; layer < layers; ++layer) {
    const double inner = tube.radius - tube.thickness / 2 + layer * depth;
    const double radius = inner + depth / 2, arc = two_pi * radius / around;
    for (int i = 0; i < around; ++i) {
      const auto at = [&](double own, double step) {
        return tube.centre + std::polar(own, two_pi * (i + step) / around);
      };
      Filament& own = filaments.emplace_back(
          filament_of({at(inner, 0), at(inner + depth, 0), at(inner + depth, 1), at(inner, 1)}));
      own.area = arc * depth;  // of the arc, and not of its chord
      own.stroke.middle = at(radius, 0.5);
    }
  }
  return filaments;
}

/// On a grid along its longest side, of so many cells in its shorter direction.
std::vector<Filament> cut_on_grid(const Polygon& corners, double across) {
  Place axis = corners[0] - corners.back();
  for (std::size_t i = 1; i < corners.size(); ++i) {
    if (std::norm(corners[i] - corners[i - 1]) > 1.001 * std::norm(axis))
      axis = corners[i] - corners[i - 1];
  }
  axis /= std::abs(axis);
  Place low(HUGE_VAL, HUGE_VAL), high = -low;
  for (const Place corner : corners) {
    const Place own = corner / axis;
    low = {std::min(low.real(), own.real()), std::min(low.imag(), own.imag())};
    high = {std::max(high.real(), own.real()), std::max(high.imag(), own.imag())};
  }
  const Place size = high - low;
  const auto count = [&](double own, double other) {
    return static_cast<int>(across * std::clamp(std::sqrt(own / other), 1.0, 2.0));
  };
  const int columns = count(size.real(), size.imag()), rows = count(size.imag(), size.real());
  const auto node = [&](int column, int row) {
    return axis * (low + Place(size.real() * column / columns, size.imag() * row / rows));
  };
  const double sliver =
      1e-3 * std::min(size.real() * size.imag() / (columns * rows), signed_area(corners) / 100);
  const Place up = axis * Place(0, 1);
  std::vector<Filament> filaments;
  for (int row = 0; row < rows; ++row) {
    const Polygon strip = left_of(left_of(corners, node(0, row), axis), node(0, row + 1), -axis);
    for (int column = 0; column < columns; ++column) {
      Polygon cell = left_of(left_of(strip, node(column, 0), -up), node(column + 1, 0), up);
      if (signed_area(cell) > sliver) filaments.push_back(filament_of(std::move(cell)));
    }
  }
  return filaments;
}

/// The mean of the logarithm of the distance between two strokes that do not cross.
double mean_log_apart(const Stroke& a, const Stroke& b) {
  const Place apart = a.middle - b.middle;
  // Turned so, no difference of two of their places lies on the logarithm's cut.
  const Place turn = std::norm(apart) > 1e-24 ? std::conj(apart) / std::abs(apart) : 1;
  Place sum;
  for (const double one : {-0.5, 0.5}) {
    for (const double other : {-0.5, 0.5}) {
      const Place w = (apart + one * a.span + other * b.span) * turn;
      if (std::norm(w) > 1e-24)
        sum += one * other * w * w * Place(std::log(std::norm(w)) - 3, 2 * std::arg(w));
    }
  }
  return (sum / (a.span * b.span * turn * turn)).real();
}

/// The same for any two. Merged pieces can overlap, and a stroke is then cut where the other
/// crosses.
double mean_log_distance(const Stroke& a, const Stroke& b) {
  const Place apart = b.middle - a.middle;
  const double skew = (std::conj(a.span) * b.span).imag();
  const double on_a = (std::conj(apart) * b.span).imag() / skew,
               on_b = (std::conj(apart) * a.span).imag() / skew;
  constexpr double within = 0.5 - 1e-6;
  if (!(std::abs(on_a) < within && std::abs(on_b) < within)) return mean_log_apart(a, b);
  double sum = 0;
  for (const double end : {-0.5, 0.5})
    sum += std::abs(end - on_a) *
           mean_log_apart({a.middle + (end + on_a) / 2 * a.span, (end - on_a) * a.span}, b);
  return sum;
}

}  // namespace

std::vector<Filament> cut_into_filaments(const Shape& shape, bool fine) {
  if (const auto* tube = std::get_if<Tube>(&shape)) return cut_tube(*tube);
  // A thin or hollow shape fills few cells of a grid, which is then made finer.
  double across = fine ? 16 : 8;
  const double enough = 0.6 * across * across;
  for (;; across *= 1.3) {
    std::vector<Filament> filaments = cut_on_grid(std::get<Polygon>(shape), across);
    if (static_cast<double>(filaments.size()) >= enough || across > 100) return filaments;
  }
}

double Mutuals::length_at(Place place) const { return is_round_ ? two_pi * place.real() : length_; }

double Mutuals::at_distance(Place a, Place b, double square, double further) const {
  if (is_round_) return mutual_of_rings(a.real(), b.real(), std::sqrt(square) * std::exp(further));
  if (yoke_.radius > 0)
    square *= std::norm(1.0 - (a - yoke_.centre) * std::conj(b - yoke_.centre) /
                                  (yoke_.radius * yoke_.radius));
  return -2e-7 * length_ * (std::log(square) / 2 + further);
}

double Mutuals::between(const Stroke& a, const Stroke& b) const {
  const Place apart = std::conj(a.middle - b.middle);
  const double square = std::norm(apart);
  if (square < 3 * (std::norm(a.span) + std::norm(b.span)))
    return at_distance(a.middle, b.middle, 1, mean_log_distance(a, b));
  const Place spread = (a.span * a.span + b.span * b.span) * apart * apart;
  return at_distance(a.middle, b.middle, square, -spread.real() / (24 * square * square));
}

double Mutuals::of(const Filament& own) const {
  return at_distance(own.stroke.middle, own.stroke.middle, own.own_distance * own.own_distance, 0);
}

}  // namespace rohf
