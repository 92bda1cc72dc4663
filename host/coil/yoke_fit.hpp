#pragma once

#include "host/coil/magnet_plan.hpp"

namespace rohf {

/// Sets the field of a straight coil's map against that of its strands in an ideal yoke around an
/// aperture.
class YokeFit {
public:
  /// Strands beyond the aperture's yoke radius, if it has one, are another aperture's.
  YokeFit(const Coil& coil, const Aperture& aperture);

  /// The share of the map's field that a yoke of this radius (m) leaves unexplained. It is negative
  /// if that makes too much.
  [[nodiscard]] double shortfall(double radius) const;
  /// The RMS of what it leaves unexplained at each strand, over that of the field.
  [[nodiscard]] double misfit(double radius) const;
  /// The radius with none, unless the map has too little iron or too much for any.
  [[nodiscard]] std::optional<double> best_radius() const;

private:
  /// Over a sample of the strands: the sums of the products of the map's field and a yoke's.
  struct Products {
    double map = 0, mixed = 0, yoke = 0;
  };
  [[nodiscard]] Products products(double radius) const;

  Coil inside_;                 ///< with the aperture's centre as its origin
  std::vector<Vector> fields_;  ///< of the map, at its sites
  double outermost_ = 0;        ///< m
};

/// A block table's own, or one fitted to each aperture of a map. Without iron there is one, of no
/// radius. Several maps tell how the field changes about a current (A), and it is fitted to that.
std::vector<Yoke> find_yokes(Coil coil, double current);

}  // namespace rohf
