#pragma once

#include "host/coil/magnet_plan.hpp"

namespace rohf {

/// A turn's bare cross-section, which is a trapezium.
struct Outline {
  Place middle, axis;
  double width = 0;                   ///< m, along the axis
  std::array<double, 2> thickness{};  ///< m, where the axis starts and ends
  Place insulation;                   ///< m, on the edges and on the wide faces

  /// A turn with no cable gets one that its strands would fill as usual.
  Outline(const MagnetPlan& plan, const Turn& turn);

  /// `along` is a share of the width, and `side` is -1 or 1 for the two wide faces.
  [[nodiscard]] Place at(double along, double side) const {
    return middle + axis * Place((along - 0.5) * width,
                                 side * std::lerp(thickness[0], thickness[1], along) / 2);
  }
};

/// The gaps between a layer's blocks of cable, other than those at the poles and the midplanes.
std::vector<Shape> find_wedges(const MagnetPlan& plan);

/// Where heat passes between a turn and metal.
struct MetalContact {
  std::size_t turn;
  double shape;  ///< m: the contact's area over the thickness of its insulation
};
/// The metal counts as insulated as the cable is, and that insulation fills a narrow gap.
std::vector<MetalContact> find_metal_contacts(const MagnetPlan& plan, const Shape& shape);

}  // namespace rohf
