#pragma once

#include "host/coil/coil.hpp"

namespace rohf {

/// One of several coaxial coils: a box in r and z, which its turns share evenly.
struct SolenoidPlan {
  std::size_t cable = 0;                                           ///< an index into Coil::cables
  double inner_radius = 0, outer_radius = 0, bottom = 0, top = 0;  ///< m
  std::size_t layers = 0, turns = 0;                               ///< the turns are of a layer
  double sign = 1;

  /// Boxes that only touch do not.
  [[nodiscard]] bool overlaps(const SolenoidPlan& other) const;
  /// Throws an InputError if the insulated cable is larger than a turn's share of the box.
  void require_room(const Cable& own) const;
};

/// Each plan becomes a block. The conductors are numbered as they are wound: the inner layer
/// upwards, the next downwards, and so on. The fields are left to be computed.
Coil wind_solenoids(std::span<const SolenoidPlan> plans, std::vector<Cable> cables);

/// T/A, on the axis, halfway between the lowest turn and the highest.
double central_field(const Coil& solenoid);

/// Of some turns, those of each block's innermost or outermost layer.
std::vector<std::size_t> surface_turns(const Coil& solenoid, std::span<const std::size_t> turns,
                                       bool is_outer);

}  // namespace rohf
