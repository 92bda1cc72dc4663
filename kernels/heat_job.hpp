#pragma once

/// The work on the temperatures of a magnet's points. One turn of one slice is a "unit", whose
/// strands exchange heat through their copper. Everything here is in double precision.

#include "kernels/jobs.hpp"
#include "kernels/physics/heat.hpp"

namespace rohf::kernels {

/// Units of one kind lie side by side in tiles: strand k of lane i is point first + k * lanes + i.
inline constexpr int turn_lanes = 8;

/// The most lanes that a member of a team has (team_jobs.hpp), and so may read past a row's end.
inline constexpr int member_lanes = 16;

struct TurnTile {
  Index first;
  int strands;
  int material;
  double area_per_mu0;  ///< of a magnetised strand, else 0
};

/// What a unit has, as [column][unit].
enum class OfUnit {
  length,       ///< m; 0 for one that only fills a tile
  copper_path,  ///< the copper's area over its length from strand to strand, a metre
  slice,        ///< of the coil
  count
};

/// What the host sends each turn for a trial, as [column][turn].
enum class ToTurn {
  current,       ///< A, at the end of the step
  mean_current,  ///< over it
  cable_power,   ///< W/m in each strand
  // The rest is for each strand too, and counts only where the job has baths.
  conductance,   ///< W/(m K) to the bath
  implicitness,  ///< the weight of the step's end in the mean temperature that drives that flow
  inflow,        ///< W/m from other turns, beyond what the links carry
  count
};

/// What a point has, as [column][point].
enum class OfPoint {
  temperature,  ///< K, committed
  warming,      ///< K/s, in the last step
  field,        ///< |B|, T, committed
  power,        ///< W/m, of all its losses in the last step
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
  next_field,
  transition,
  target,
  sweep_ratio,
  sweep_change,
  count,

  // Before the sweeps, their two columns have room for the field's first slope, and then for
  // what each of Newton's iterations starts from.
  slope_x = sweep_ratio,
  slope_y = sweep_change,
  capacity = sweep_ratio,
  lacking = sweep_change,
};

/// What a trial gives for each unit, as [column][unit]. A FoldJob adds them up by turn, so the
/// peaks come first, each with its place: the strand of the turn times the slices, plus the slice.
enum class OfTrial {
  peak_load,
  peak_place,
  hottest,
  hottest_place,
  change,  ///< of the mean of `next` in this pass, over that mean; 1 if it has not settled
  change_place,
  squared_change,
  voltage,     ///< V, of the strands' own flux
  resistance,  ///< Ohm
  stored_energy,
  heating,  ///< W/m, of the whole turn
  // These five are 0 unless the job has baths.
  cooling,      ///< W, to the bath
  absorbed,     ///< W, by which the enthalpy grows
  warmth,       ///< K m, the sum over the strands at the step's end
  capacity,     ///< J/K
  evening,      ///< m/s, the sum of the strands' OfPoint::evening_rate
  first_power,  ///< W, and then the rest of the point's kinds of loss
  /// For each of the field's slopes, the flux (Wb) that the moments send through it. Then for each
  /// pair of slopes, the second not before the first, how that follows the second (H).
  first_flux = first_power + point_kinds,
};
inline constexpr int trial_peaks = 3;

ROHF_INLINE constexpr int trial_columns(int slopes) {
  return static_cast<int>(OfTrial::first_flux) + slopes + slopes * (slopes + 1) / 2;
}

/// What the cells along a turn give for a stretch of it. The peaks come first, as in OfTrial, and
/// their places are cells.
enum class OfStretch {
  hottest,
  hottest_place,
  rise,  ///< the largest change of a temperature in the step, as a share of it, where it matters
  rise_place,
  resistance,     ///< Ohm
  warmth,         ///< K m
  cold_length,    ///< m, of what is superconducting
  cold_warmth,    ///< K m, of that
  heated_warmth,  ///< K m, of what lies under bare steel
  normal_at_start,
  normal_at_end,
  cooling,  ///< W, to the bath
  /// The resistance, times its place as a share of the turn, and times the square of that.
  resistance_moment,
  resistance_spread,
  count
};
inline constexpr int stretch_peaks = 2;

struct HeatJob {
  enum class Stage {
    predict,  ///< guesses the step's end, and finds the flow between turns
    balance,  ///< follows the engine's trial: sums its results, and finds the temperatures
    settle,   ///< commits that
    refresh,  ///< works out the materials of a committed state that has been written
  };

  Stage stage;
  bool heats;  ///< whether the points have temperatures of their own to find
  int most_strands;
  Index points, tiles, turns, slices;
  double dt;

  const TurnTile* tile_list;
  const HeatMaterial* materials;
  const double* tables;
  const std::int32_t* turn_of_unit;
  const double* of_units;
  const double* to_turns;
  double* of_points;
  double* of_trial;
  double* energies;                       ///< [kind][point], with every kind of a Ledger
  const double* results[quantity_count];  ///< the engine's; null for what it does not give
  const double* curvatures;               ///< those of its StepJob; null if no flux is wanted
  /// K, of each point. Null unless the heat is cooled or accounted for.
  const double* baths;
  /// [OfStretch][unit], where cells along the turns have the heat and the Joule loss. Else null.
  const double* from_cells;

  int links;                   ///< to other turns, a point
  const std::int32_t* others;  ///< [link][point]
  const double* shapes;  ///< [link][point]: the contact's width over the insulation's thickness

  /// The field is a weighted sum of terms. Its first slope is another, and the last `slopes - 1`
  /// terms are the other slopes.
  int terms, slopes;
  const double* term_weights;  ///< [in the field, in its first slope][term]
  const void* pattern;         ///< [term][x, y][point]
  bool pattern_is_single;

  [[nodiscard]] ROHF_INLINE Index units() const { return tiles * turn_lanes; }
};

}  // namespace rohf::kernels
