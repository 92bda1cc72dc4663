#pragma once

#include "host/coil/magnet_plan.hpp"

namespace rohf {

/// Strands of one block that count as evenly magnetised, and that feel one field from all moments.
struct Piece {
  std::vector<std::size_t> sites;
  Polygon corners;
  Place middle, axis;
  double volume = 0;  ///< m3
};

/// Their map grows with the square of this, so a larger coil gets larger pieces.
inline constexpr std::size_t most_pieces = 1000;

/// Three across each cable, and one for each wire, unless those are too many.
std::vector<Piece> cut_into_pieces(const MagnetPlan& plan);

}  // namespace rohf
