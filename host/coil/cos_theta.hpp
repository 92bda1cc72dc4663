#pragma once

/// Cos-theta coils, wound from Rutherford cable as ROXIE winds them.

#include "host/coil/coil.hpp"

namespace rohf {

/// A row of a block table.
struct BlockPlan {
  std::size_t cable, turns;
  double radius;      ///< of the mandrel, m
  double phi, alpha;  ///< place and tilt the first turn, rad
};

/// Adds a block to the first sector of a coil with 2 `order` poles. Its turns are stacked, each on
/// the one below and against the mandrel.
void wind_block(const BlockPlan& plan, int order, double length, Coil& sector);

/// Two blocks of a sector that take the same room, if there are any.
std::optional<std::pair<std::size_t, std::size_t>> find_overlap(const Coil& sector);

/// Mirrors and turns the first sector's blocks around the bore, counterclockwise. Its usual
/// order takes pole after pole. The first is wound from its outer layer in, each layer the other
/// way round, and the next from its inner layer out.
Coil complete_coil(const Coil& sector, int order);

}  // namespace rohf
