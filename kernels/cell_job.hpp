#pragma once

/// The work on the heat along a magnet's turns. Each turn is a row of cells, with one temperature
/// across it. A normal zone's edge is far shorter than a cell, so it is tracked and not resolved.

#include "kernels/heat_job.hpp"

namespace rohf::kernels {

/// What a cell has, as [column][turn][cell].
enum class OfCell {
  temperature,  ///< K; of the superconducting part, while there is one
  held,         ///< J/m that the normal part has made, and keeps until the cell is all normal
  from_start,   ///< m that are normal at each end. Together they may exceed the cell.
  from_end,
  // From the step that led here:
  matrix,         ///< Ohm/m of the copper
  in_copper,      ///< its conductivity times its area (W m/K), over the square of the turn's scale
  in_insulation,  ///< W/(m K)
  per_capacity,   ///< K m/J
  enthalpy,       ///< J/m of a strand, as if normal; 0 until a step has worked it out
  lent,           ///< J/m that it has had from its strands before their slice's chains give them up
  count
};

/// What all turns share, as [column][cell].
enum class OfMesh {
  length,  ///< m, in a turn whose scale is 1
  per_length,
  per_gap_before,  ///< 1 over the distance to the middle of the next cell, or 0 at an end
  per_gap_after,
  middle,    ///< as a share of the turn
  openness,  ///< the sum of those two, over its length
  count
};

/// What the host says of a turn, as [column][turn].
enum class OfRow {
  has_cold,  ///< whether any of it is superconducting
  /// 0 once both copies of the state show all of it normal, so that no step needs to look.
  has_covers,
  has_fronts,
  entering_start,  ///< 1 where the conductor that joins it at this end is normal there
  entering_end,
  count
};

/// What a TableJob finds for a turn in the middle of a step, as [column][turn].
enum class OfOutlook {
  field,       ///< T, the mean over its strands, with their self-field
  transition,  ///< Tc in that, K
  // The rest stands still once nothing is cold.
  onset,              ///< K, at which its most loaded strand passes Ic
  heat_to_quench,     ///< J/m, from the bath to that
  starting_enthalpy,  ///< J/m of a strand, from which a cell starts fronts
  // What its tables are for, so that they are made again only when that changes:
  for_current,
  for_field,
  for_fronts,
  count
};

/// The tables against the temperature are even in its root, with this many values.
inline constexpr int sharing_nodes = 48;
/// A front's wave goes on above those, to about five times their end.
inline constexpr int wave_nodes = sharing_nodes + 16;
inline constexpr int trial_speeds = 16;

/// A turn's tables.
struct TurnTables {
  double shares[wave_nodes];         ///< of the current, that the copper carries
  double speeds[sharing_nodes];      ///< of a front into that temperature, in the mesh's m/s
  double releasable[sharing_nodes];  ///< J/m that the strands' currents give up if it turns normal
  double thickness;  ///< m of the mesh, that a front into the cold turn warms ahead of itself
  double calm, calm_resistivity;  ///< K, below which nothing depends on the temperature, and Ohm m
  // On the way to those:
  double headroom[sharing_nodes];  ///< Ic/|I| of the most loaded strand
  double temperatures[wave_nodes], enthalpies[wave_nodes], drives[wave_nodes];
  double margins[trial_speeds];
};

/// A strand, as its turn's cells know it.
struct CellStrand {
  Model<double> model;  ///< each cell of its chain counts as far as it is quick
  double creep;         ///< the share of their friction that a slow ramp leaves those using
};

/// What a turn is made of.
struct CellRow {
  int material, strand;
  int unit;  ///< of its first slice
  double strands;
  double share;                       ///< of its current, in each of those
  double copper;                      ///< m2 in all of them
  double per_copper;                  ///< Ohm/m for each Ohm m; 0 if it cannot resist
  double first_root, nodes_per_root;  ///< of its tables
  double bath;                        ///< K, the coldest that it starts from
  double release_time;                ///< s, of the quick cells of its strands' chain
  double scale;                       ///< its length over the mesh's
  double path;                        ///< its conductor's length over the mesh's
  double contact;                     ///< the sum of its links' shapes
};

/// What the two jobs on a magnet's turns both know.
struct RowJob {
  Index turns;
  double dt;
  const CellRow* rows;
  const HeatMaterial* materials;
  const double* tables;
  const TurnTile* tile_list;
  const double* mean_currents;
  const double* of_rows;
  double* outlooks;
  TurnTables* turn_tables;

  [[nodiscard]] ROHF_INLINE bool says(OfRow column, Index turn) const {
    return of_rows[static_cast<int>(column) * turns + turn] != 0;
  }
  [[nodiscard]] ROHF_INLINE double& outlook(OfOutlook column, Index turn) const {
    return outlooks[static_cast<int>(column) * turns + turn];
  }
  /// The first of a unit's points.
  [[nodiscard]] ROHF_INLINE Index point_of(int unit) const {
    return tile_list[unit / turn_lanes].first + unit % turn_lanes;
  }
};

/// Readies the turns' outlooks and tables for a CellJob. An item is a turn.
struct TableJob : RowJob {
  const CellStrand* strands;
  const double *start_fields, *end_fields;  ///< [point], T

  [[nodiscard]] ROHF_INLINE Index items() const { return turns; }
};

/// Steps the cells. An item is a run of a turn's cells within one slice, and gives an OfStretch.
struct CellJob : RowJob {
  int cells, runs;                                ///< of a turn
  const std::int32_t *run_bounds, *slice_of_run;  ///< the first in cells
  const double* mesh;
  const double* start;
  double* end;
  double* sums;  ///< [OfStretch][turn][run]

  const double* heating;             ///< [unit]: W/m from the points
  const double* chain_temperatures;  ///< [point]
  const double* conductances;        ///< [turn]: W/(m K) from each strand to the bath
  const double* inflows;             ///< [turn]: ToTurn::inflow
  const double* baths;               ///< K, laid out as a column is; null if nothing cools

  int links;
  const std::int32_t* others;  ///< [turn][link]
  const double* shapes;        ///< [turn][link]

  int strips;                    ///< on one turn, at most
  const std::int32_t* patterns;  ///< [turn][strip]; -1 past its last
  const std::int32_t* stacks;    ///< [turn][strip]
  const double* bare;            ///< [pattern][cell]: the share of a cell that is under bare steel
  const double* stack_powers;    ///< W/m under it

  [[nodiscard]] ROHF_INLINE Index items() const { return turns * runs; }
  /// Each column has a margin at both ends, for neighbours and for the lanes that a run leaves
  /// over.
  [[nodiscard]] ROHF_INLINE Index column_size() const { return turns * cells + 2 * member_lanes; }
  [[nodiscard]] ROHF_INLINE Index at(OfCell column, Index turn, int cell) const {
    return static_cast<int>(column) * column_size() + member_lanes + turn * cells + cell;
  }
  /// The same holds for the mesh's columns and the patterns.
  [[nodiscard]] ROHF_INLINE Index mesh_size() const { return cells + 2 * member_lanes; }
  [[nodiscard]] ROHF_INLINE const double* of_mesh(OfMesh column) const {
    return mesh + static_cast<int>(column) * mesh_size() + member_lanes;
  }
};

/// A value of one of a turn's tables.
template <class Real>
ROHF_INLINE Real at_temperature(const double* table, const CellRow& row, const Real& temperature) {
  const Real node =
      max((root_of<double>(temperature) - row.first_root) * row.nodes_per_root, Real(0.0));
  const Real capped = min(node, Real(sharing_nodes - 1.000001));
  const Real below = whole_part(capped);
  const Real lower = lookup(table, below);
  return fma(capped - below, lookup(table + 1, below) - lower, lower);
}

}  // namespace rohf::kernels
