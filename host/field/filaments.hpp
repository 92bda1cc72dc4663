#pragma once

#include "host/coil/metal.hpp"

namespace rohf {

/// A straight line in the cross-section, over which a current is spread evenly.
struct Stroke {
  Place middle, span;
};

/// A cell of a metal's cross-section, with an even current.
struct Filament {
  Polygon corners;
  double area = 0;          ///< m2
  Stroke stroke;            ///< with the same centre and the same second moments
  double own_distance = 0;  ///< m, the geometric mean distance from itself
  double depth = 0;         ///< m, its shorter side
};

/// A `fine` mesh of a polygon has four times the cells.
std::vector<Filament> cut_into_filaments(const Shape& shape, bool fine);

/// The mutual inductances of long lines within a yoke, or of a solenoid's rings.
class Mutuals {
public:
  Mutuals(const Coil& coil, const Yoke& yoke)
      : is_round_(coil.geometry == Geometry::solenoid), length_(coil.mesh_length()), yoke_(yoke) {}

  /// m, of a line or a ring through a place.
  [[nodiscard]] double length_at(Place place) const;
  /// H. That of lines holds only among currents that add up to nothing.
  [[nodiscard]] double between(const Stroke& a, const Stroke& b) const;
  [[nodiscard]] double of(const Filament& own) const;
  [[nodiscard]] bool is_round() const { return is_round_; }

private:
  /// The geometric mean distance is the root of `square` times the exponential of `further`.
  [[nodiscard]] double at_distance(Place a, Place b, double square, double further) const;

  bool is_round_;
  double length_;
  Yoke yoke_;
};

}  // namespace rohf
