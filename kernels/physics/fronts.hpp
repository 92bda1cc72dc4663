#pragma once

/// The edges of normal zones, which move at the speed of the travelling wave into the temperature
/// that they meet.

#include "kernels/cell_job.hpp"

namespace rohf::kernels {

/// Finds how far a turn's fronts reach into its cells in a step.
class Fronts {
public:
  ROHF_INLINE Fronts(const CellJob& job, Index turn)
      : job_(job), speeds_(job.turn_tables[turn].speeds), turn_(turn) {}

  /// What is normal at one side of a cell after the step. It looks back for a front that can get
  /// here in time.
  [[nodiscard]] ROHF_INLINE double reach(int cell, int side) const {
    const double* lengths = job_.of_mesh(OfMesh::length);
    const double own = covered(cell, side);
    if (own >= lengths[cell]) return own;
    // The fastest front of this turn bounds the search, which most cells leave without a table.
    const double furthest = speeds_[sharing_nodes - 1] * job_.dt;
    int source = cell;
    ROHF_NO_UNROLL
    for (double distance = 0; covered(source, side) == 0; distance += lengths[source]) {
      const int next = source + side;
      if (distance >= furthest) return own;
      if (next < 0 || next >= job_.cells) {
        if (job_.says(side < 0 ? OfRow::entering_start : OfRow::entering_end, turn_)) break;
        return own;
      }
      if (covered(next, -side) > 0) break;
      source = next;
    }
    double left = job_.dt;
    ROHF_NO_UNROLL
    for (; source != cell && left > 0; source -= side)
      left -= (lengths[source] - covered(source, side)) / speed(source, -side);
    return left > 0 ? fma(left, speed(cell, -side), own) : own;
  }

private:
  [[nodiscard]] ROHF_INLINE double covered(int cell, int side) const {
    return job_.start[job_.at(side < 0 ? OfCell::from_start : OfCell::from_end, turn_, cell)];
  }
  /// Of a front that runs through a cell in a direction. What lies just ahead of a zone has been
  /// warmed by the zone itself, which the wave's speed counts already. So the temperature that it
  /// runs into is the lowest within the wave's own thickness.
  [[nodiscard]] ROHF_INLINE double speed(int cell, int direction) const {
    const double* temperatures = job_.start + job_.at(OfCell::temperature, turn_, 0);
    const double* per_gaps =
        job_.of_mesh(direction < 0 ? OfMesh::per_gap_before : OfMesh::per_gap_after);
    double lowest = temperatures[cell];
    ROHF_NO_UNROLL
    for (double left = job_.turn_tables[turn_].thickness; left > 0 && per_gaps[cell] > 0;
         cell += direction) {
      const double rise = temperatures[cell + direction] - temperatures[cell];
      lowest = min(lowest, fma(rise, min(left * per_gaps[cell], 1.0), temperatures[cell]));
      left -= 1 / per_gaps[cell];
    }
    return at_temperature(speeds_, job_.rows[turn_], lowest);
  }

  const CellJob& job_;
  const double* speeds_;
  Index turn_;
};

}  // namespace rohf::kernels
