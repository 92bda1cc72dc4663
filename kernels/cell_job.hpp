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
  in_copper,      ///< its conductivity times its area, W m/K
  in_insulation,  ///< W/(m K)
  per_capacity,   ///< K m/J
  resistance,     ///< Ohm/m
  rise,           ///< OfStretch::rise
  cooling,        ///< W/m, to the bath
  count
};

/// What all turns share, as [column][cell].
enum class OfMesh {
  length,  ///< m; 0 for a cell that only fills a row
  per_length,
  per_gap_before,  ///< 1 over the distance to the middle of the next cell, or 0 at an end
  per_gap_after,
  count
};

/// What a turn has in a step, as [column][turn].
enum class OfRow {
  field,       ///< T, the mean over its strands, with their self-field
  transition,  ///< Tc in that, K
  has_fronts,
  entering_start,  ///< 1 where the conductor that joins it at this end is normal there
  entering_end,
  count
};

/// The tables against the temperature are even in its root, with this many values.
inline constexpr int sharing_nodes = 48;

/// What a turn is made of.
struct CellRow {
  int material;
  int unit;  ///< of its first slice
  double strands;
  double copper;                      ///< m2 in all of them
  double per_copper;                  ///< Ohm/m for each Ohm m; 0 if it cannot resist
  double first_root, nodes_per_root;  ///< of its tables
  double contact;                     ///< the sum of its links' shapes
};

struct CellJob {
  Index turns;
  int cells;   ///< of a turn
  int stride;  ///< from one turn to the next, a multiple of turn_lanes
  double dt;

  const CellRow* rows;
  const HeatMaterial* materials;
  const double* tables;
  const double* mesh;
  const std::int32_t* slice_of_cell;
  const double* start;
  double* end;

  const double* of_rows;
  const double* shares;  ///< [turn][node]: of the current, that the copper carries
  const double* speeds;  ///< [turn][node]: m/s of a front, into that temperature
  const double* mean_currents;
  const double* heating;       ///< [unit]: W/m from the points
  const double* conductances;  ///< [turn]: W/(m K) from each strand to the bath
  const double* baths;         ///< K, laid out as a column is; null if nothing cools

  int links;
  const std::int32_t* others;  ///< [turn][link]
  const double* shapes;        ///< [turn][link]

  int strips;                    ///< on one turn, at most
  const std::int32_t* patterns;  ///< [turn][strip]
  const double* bare;            ///< [pattern][cell]: the share of a cell that is under bare steel
  const double* strip_powers;    ///< [turn][strip]: W/m under it

  /// Each column has a margin, so that the first and the last cell have neighbours to read.
  [[nodiscard]] ROHF_INLINE Index column_size() const { return turns * stride + 2 * turn_lanes; }
  [[nodiscard]] ROHF_INLINE Index at(OfCell column, Index turn, int cell) const {
    return static_cast<int>(column) * column_size() + turn_lanes + turn * stride + cell;
  }
  [[nodiscard]] ROHF_INLINE const double* of_mesh(OfMesh column) const {
    return mesh + static_cast<int>(column) * Index{stride};
  }
  [[nodiscard]] ROHF_INLINE double of_row(OfRow column, Index turn) const {
    return of_rows[static_cast<int>(column) * turns + turn];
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
