#include "host/coil/metal.hpp"

#include <algorithm>
#include <numbers>

#include "host/coil/materials.hpp"
#include "kernels/physics/copper.hpp"

namespace rohf {
namespace {

double cross_product(Place a, Place b) { return (std::conj(a) * b).imag(); }

double distance_to_polygon(const Polygon& corners, Place place) {
  double least = HUGE_VAL;
  bool is_inside = false;
  Place from = corners.back();
  for (const Place to : corners) {
    const double along = std::clamp(((place - from) / (to - from)).real(), 0.0, 1.0);
    least = std::min(least, std::norm(from + along * (to - from) - place));
    if ((from.imag() > place.imag()) != (to.imag() > place.imag()) &&
        (cross_product(to - from, place - from) > 0) == (to.imag() > from.imag()))
      is_inside = !is_inside;
    from = to;
  }
  return (is_inside ? -1 : 1) * std::sqrt(least);
}

/// Whether some of what lies just within one shape's surface is in another.
bool reaches_into(const Shape& a, const Shape& b) {
  constexpr double rounding = 1e-6;  // m
  const std::vector<Place> surface = surface_of(a);
  const auto is_within = [&](Place place) { return distance_to(b, place) < -rounding; };
  if (std::ranges::any_of(surface, is_within)) return true;
  const auto* corners = std::get_if<Polygon>(&a);
  if (corners == nullptr) return false;
  const Place side = (*corners)[1] - (*corners)[0];
  return is_within((*corners)[0] + side / 2.0 + Place(0, 3 * rounding) * side / std::abs(side));
}

}  // namespace

double MetalPart::resistivity_at(double temperature, double field) const {
  if (resistivity > 0) return resistivity;
  if (material == Metal::steel) return steel_resistivity(temperature);
  return kernels::copper_resistivity(kernels::ice_point_resistivity / rrr, temperature, field);
}

double MetalPart::capacity_at(double temperature) const {
  return material == Metal::steel ? steel_capacity(temperature) : copper_capacity(temperature);
}

std::size_t yoke_around(std::span<const Yoke> yokes, Place place) {
  return std::ranges::min_element(yokes, {},
                                  [&](const Yoke& own) { return std::norm(place - own.centre); }) -
         yokes.begin();
}

double signed_area(std::span<const Place> corners) {
  double twice = 0;
  for (std::size_t i = 2; i < corners.size(); ++i)
    twice += cross_product(corners[i - 1] - corners[0], corners[i] - corners[0]);
  return twice / 2;
}

bool crosses_itself(std::span<const Place> corners) {
  const std::size_t count = corners.size();
  const auto parts = [&](std::size_t edge, std::size_t other) {
    const Place from = corners[edge], side = corners[(edge + 1) % count] - from;
    const double first = cross_product(side, corners[other] - from);
    const double second = cross_product(side, corners[(other + 1) % count] - from);
    return first * second <= 0 && first != second;
  };
  for (std::size_t a = 0; a < count; ++a) {
    for (std::size_t b = a + 2; b < count - (a == 0 ? 1 : 0); ++b) {
      if (parts(a, b) && parts(b, a)) return true;
    }
  }
  return false;
}

double distance_to(const Shape& shape, Place place) {
  if (const auto* tube = std::get_if<Tube>(&shape))
    return std::abs(std::abs(place - tube->centre) - tube->radius) - tube->thickness / 2;
  return distance_to_polygon(std::get<Polygon>(shape), place);
}

std::vector<Place> surface_of(const Shape& shape) {
  constexpr int samples = 1000;
  std::vector<Place> places;
  if (const auto* tube = std::get_if<Tube>(&shape)) {
    for (int i = 0; i < samples; ++i) {
      for (const double side : {-0.5, 0.5})
        places.push_back(tube->centre + std::polar(tube->radius + side * tube->thickness,
                                                   2 * std::numbers::pi * i / samples));
    }
    return places;
  }
  const auto& corners = std::get<Polygon>(shape);
  const int on_a_side = 1 + samples / static_cast<int>(corners.size());
  Place from = corners.back();
  for (const Place to : corners) {
    for (int i = 0; i < on_a_side; ++i)
      places.push_back(from + (to - from) * (static_cast<double>(i) / on_a_side));
    from = to;
  }
  return places;
}

bool overlap(const Shape& a, const Shape& b) {
  const auto *first = std::get_if<Tube>(&a), *second = std::get_if<Tube>(&b);
  if (first == nullptr || second == nullptr) return reaches_into(a, b) || reaches_into(b, a);
  const double apart = std::abs(first->centre - second->centre);
  const double walls = (first->thickness + second->thickness) / 2 - 1e-9;
  return apart < first->radius + second->radius + walls &&
         apart > std::abs(first->radius - second->radius) - walls;
}

}  // namespace rohf
