#pragma once

/// The work on a magnet's heaters. From the steel of each strip, stacks of thin layers of
/// insulation lead to its turns and to the bath. Each layer has a node on the steel's side.

#include "kernels/heat_job.hpp"

namespace rohf::kernels {

struct Strip {
  int first_stack, stacks;         ///< multiples of member_lanes; the last may have no width
  double at;                       ///< s, when it is fired
  double capacitance, resistance;  ///< F, and Ohm in series
  double area, bare;               ///< m2 of steel, and the m of it that are not plated
};

/// The state of a strip, as [column][strip].
enum class OfStrip {
  voltage,
  steel,    ///< K
  hottest,  ///< so far
  spent,    ///< J
  count
};

/// As [column][depth][stack]. All are 0 past a stack's last layer.
enum class OfLayer {
  half_thickness,
  per_thickness,
  laws,  ///< where those of its material start in the tables
  count
};

/// What Newton's method keeps of a node, as [column][depth][stack].
enum class OfSweep { heat_before, offset, ratio, count };

/// A law and its integral are tabulated as a capacity and its enthalpy are. A material has two
/// such laws: its heat capacity, and then its conductivity or, for the steel, its resistivity.
inline constexpr int law_size = 2 * heat_intervals;

/// An item is a strip.
struct HeaterJob {
  Index strips, stacks;
  int depth;         ///< the most layers of a stack; there is one more row of nodes
  double clock, dt;  ///< the step starts this long after the heaters' clocks

  const Strip* strip_list;
  const double* tables;  ///< the steel's come first
  const double* widths;  ///< [stack], m
  const double* of_layers;

  const double* far_sides;  ///< [stack], K: held through the step
  const double *strips_before, *nodes_before;
  double *strips_after, *nodes_after;
  double* sweeps;
  double* powers;  ///< [stack]: the mean W/m that leaves it

  [[nodiscard]] ROHF_INLINE Index items() const { return strips; }
};

}  // namespace rohf::kernels
