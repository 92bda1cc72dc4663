#pragma once

/// The work on the temperatures of a discharge. It goes by turns: a thread or a lane takes one turn
/// of one slice, a "unit", and walks across its strands. Everything here is in double precision.

#include "kernels/jobs.hpp"
#include "kernels/physics/heat.hpp"

namespace rohf::kernels {

/// Units of one kind lie side by side in tiles: strand k of lane i is point first + k * lanes + i.
inline constexpr int turn_lanes = 8;

struct TurnTile {
  Index first;
  int strands;
  int material;
};

/// What a unit has, as [column][unit].
enum class OfUnit {
  length,       ///< m; 0 for one that only fills a tile
  section,      ///< of the circuit: 0 or 1
  turn,         ///< an index into HeatJob::cable_powers
  copper_path,  ///< the copper's area over its length from strand to strand, a metre
  count
};

/// What a point has, as [column][point].
enum class OfPoint {
  temperature,  ///< K, committed
  warming,      ///< K/s, in the last step
  field,        ///< |B|, T, at the end of the last trial
  power,        ///< W/m, of all its losses in the last trial
  next,         ///< the temperature at the end of the step, as far as it is known
  middle,       ///< and half way there, at which the materials are taken
  made_normal,
  share,    ///< of its section's current
  contact,  ///< the sum of its links' shapes
  // From the committed state:
  enthalpy,   ///< as if normal
  in_copper,  ///< conductivities, W/(m K)
  in_insulation,
  evening_rate,  ///< 1/s, at which the other turns would draw it to their temperature
  // Within a step:
  inflow,  ///< W/m, from other turns
  transition,
  target,
  sweep_ratio,
  sweep_change,
  count
};

/// What a trial gives for each unit, as [column][unit]. The sums are of length times value.
enum class OfTrial {
  voltage,     ///< V, of the strands' own flux
  resistance,  ///< Ohm
  stored_energy,
  common_flux,  ///< Wb, of the moments, through the field's first and second slope
  differential_flux,
  first_power,  ///< W, and then the rest of the point's kinds of loss
  peak_load = first_power + point_kinds,
  peak_strand,
  hottest,
  hottest_strand,
  change,  ///< of the mean of `next` in this trial, over that mean; 1 if it has not settled
  count
};

struct HeatJob {
  enum class Stage {
    predict,  ///< guesses the step's end, and finds the flow between turns
    balance,  ///< follows the engine's trial: sums its results, and finds the temperatures
    settle,   ///< commits that; with dt = 0 it only works out the materials again
  };

  Stage stage;
  bool heats;
  Index points, tiles;
  double dt;
  double currents[2], mean_currents[2];  ///< of each section, at the end of the step and over it

  const TurnTile* tile_list;
  const HeatMaterial* materials;
  const double* tables;
  const double* of_units;
  double* of_points;
  double* of_trial;
  double* energies;                       ///< [kind][point], with every kind of a Ledger
  const double* results[quantity_count];  ///< the engine's; null for what it does not give
  const double* cable_powers;             ///< W/m in each strand of each turn

  int links;                   ///< to other turns, a point
  const std::int32_t* others;  ///< [link][point]
  const double* shapes;  ///< [link][point]: the contact's width over the insulation's thickness

  int terms;
  const double* term_weights;  ///< [term][in the field, in its first slope, in its second]
  const void* pattern;         ///< [term][x, y][point]
  bool pattern_is_single;

  [[nodiscard]] ROHF_INLINE Index units() const { return tiles * turn_lanes; }
};

}  // namespace rohf::kernels
