#pragma once

/// The metal around a coil, as a case gives it.

#include <variant>

#include "host/coil/coil.hpp"

namespace rohf {

/// Its corners, anticlockwise.
using Polygon = std::vector<Place>;

struct Tube {
  Place centre;
  double radius = 0, thickness = 0;  ///< m; the radius is the mean one
};

/// The cross-section of a piece of metal that is insulated from all others.
using Shape = std::variant<Polygon, Tube>;

enum class Metal { unknown, copper, steel };

struct MetalPart {
  std::string name;
  std::vector<Shape> bodies;
  Metal material = Metal::unknown;  ///< without one, it neither warms nor takes heat
  double rrr = 0;
  double resistivity = 0;  ///< Ohm m; above 0 it holds at any temperature and field

  /// Ohm m, at a temperature (K) and in a field (T).
  [[nodiscard]] double resistivity_at(double temperature, double field) const;
  /// J/(m3 K).
  [[nodiscard]] double capacity_at(double temperature) const;
};

/// Ideal iron around an aperture. It hides what lies in it from what lies in any other.
struct Yoke {
  Place centre;
  double radius = 0;  ///< m; 0 for no iron
  double misfit = 0;  ///< the share of a map's field that it leaves unexplained, as an RMS
};

/// The index of the nearest.
std::size_t yoke_around(std::span<const Yoke> yokes, Place place);

/// m2; negative if the corners run clockwise.
double signed_area(std::span<const Place> corners);
bool crosses_itself(std::span<const Place> corners);
/// m, to the surface; negative inside.
double distance_to(const Shape& shape, Place place);
/// Places all along the surface, close together.
std::vector<Place> surface_of(const Shape& shape);
/// Shapes that only touch do not.
bool overlap(const Shape& a, const Shape& b);

}  // namespace rohf
