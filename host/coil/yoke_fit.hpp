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
  /// The radius with none, unless the map has too little iron or too much for any.
  [[nodiscard]] std::optional<double> best_radius() const;

private:
  Coil inside_;                 ///< with the aperture's centre as its origin
  std::vector<Vector> fields_;  ///< of the map, at its sites
  double outermost_ = 0;        ///< m
};

}  // namespace rohf
