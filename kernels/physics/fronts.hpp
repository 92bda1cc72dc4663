#pragma once

/// The edges of normal zones, which move at the speed of the travelling wave into the temperature
/// that they meet.

#include "kernels/cell_job.hpp"

namespace rohf::kernels {

/// An item is a cell, of a turn that has fronts. It finds how far those reach into it in the step.
struct FrontJob {
  CellJob cells;
  Index moving;               ///< how many turns have fronts
  const std::int32_t* turns;  ///< which

  [[nodiscard]] ROHF_INLINE Index items() const { return moving * cells.stride; }

  ROHF_INLINE void operator()(Index item) const {
    const auto row = static_cast<unsigned>(item) / static_cast<unsigned>(cells.stride);
    const Index turn = turns[row];
    const int cell = static_cast<int>(item) - static_cast<int>(row) * cells.stride;
    cells.end[cells.at(OfCell::from_start, turn, cell)] = reach(turn, cell, -1);
    cells.end[cells.at(OfCell::from_end, turn, cell)] = reach(turn, cell, 1);
  }

private:
  [[nodiscard]] ROHF_INLINE double covered(Index turn, int cell, int side) const {
    return cells.start[cells.at(side < 0 ? OfCell::from_start : OfCell::from_end, turn, cell)];
  }
  [[nodiscard]] ROHF_INLINE double speed(Index turn, int cell) const {
    return at_temperature(cells.speeds + turn * sharing_nodes, cells.rows[turn],
                          cells.start[cells.at(OfCell::temperature, turn, cell)]);
  }

  /// What is normal at one side of a cell after the step. It looks back for a front that can get
  /// here in time.
  [[nodiscard]] ROHF_INLINE double reach(Index turn, int cell, int side) const {
    const double* lengths = cells.of_mesh(OfMesh::length);
    const double own = covered(turn, cell, side);
    if (own >= lengths[cell]) return own;
    // The fastest front of this turn bounds the search, which most cells leave without a table.
    const double furthest = cells.speeds[(turn + 1) * sharing_nodes - 1] * cells.dt;
    int source = cell;
    ROHF_NO_UNROLL
    for (double distance = 0; covered(turn, source, side) == 0; distance += lengths[source]) {
      const int next = source + side;
      if (distance >= furthest) return own;
      if (next < 0 || next >= cells.cells) {
        if (cells.of_row(side < 0 ? OfRow::entering_start : OfRow::entering_end, turn) != 0) break;
        return own;
      }
      if (covered(turn, next, -side) > 0) break;
      source = next;
    }
    double left = cells.dt;
    ROHF_NO_UNROLL
    for (; source != cell && left > 0; source -= side)
      left -= (lengths[source] - covered(turn, source, side)) / speed(turn, source);
    return left > 0 ? fma(left, speed(turn, cell), own) : own;
  }
};

/// An item is a short run of a turn's cells within one slice, which it adds up to an OfStretch.
struct StretchJob {
  CellJob cells;
  int runs;                    ///< of a turn
  const std::int32_t* bounds;  ///< of those, in cells
  double* sums;                ///< [OfStretch][turn][run]

  [[nodiscard]] ROHF_INLINE Index items() const { return cells.turns * runs; }

  ROHF_INLINE void operator()(Index item) const {
    const Index turn = static_cast<unsigned>(item) / static_cast<unsigned>(runs);
    const Index run = item - turn * runs;
    double hottest = 0, hottest_place = 0, rise = 0, rise_place = 0;
    double resistance = 0, warmth = 0, cold_length = 0, cold_warmth = 0, heated_warmth = 0,
           cooling = 0;
    const auto get = [&](OfCell which, int cell) { return cells.end[cells.at(which, turn, cell)]; };
    ROHF_NO_UNROLL
    for (int cell = bounds[run]; cell < bounds[run + 1]; ++cell) {
      const double length = cells.of_mesh(OfMesh::length)[cell];
      const double temperature = get(OfCell::temperature, cell);
      const double cold =
          max(length - get(OfCell::from_start, cell) - get(OfCell::from_end, cell), 0.0);
      if (temperature > hottest) hottest = temperature, hottest_place = cell;
      if (get(OfCell::rise, cell) > rise) rise = get(OfCell::rise, cell), rise_place = cell;
      resistance += get(OfCell::resistance, cell) * length;
      warmth += temperature * length;
      cold_length += cold;
      if (cells.baths != nullptr) cooling += get(OfCell::cooling, cell) * length;
      cold_warmth += temperature * cold;
      ROHF_NO_UNROLL
      for (int strip = 0; strip < cells.strips; ++strip) {
        const Index pattern = cells.patterns[turn * cells.strips + strip];
        heated_warmth += temperature * length * cells.bare[pattern * cells.stride + cell];
      }
    }
    const auto give = [&](OfStretch which, double value) {
      sums[static_cast<int>(which) * items() + item] = value;
    };
    const auto is_normal_at = [&](int cell, OfCell side) {
      return get(side, cell) > 0 || get(OfCell::from_start, cell) + get(OfCell::from_end, cell) >=
                                        cells.of_mesh(OfMesh::length)[cell];
    };
    give(OfStretch::hottest, hottest);
    give(OfStretch::hottest_place, hottest_place);
    give(OfStretch::rise, rise);
    give(OfStretch::rise_place, rise_place);
    give(OfStretch::resistance, resistance);
    give(OfStretch::warmth, warmth);
    give(OfStretch::cold_length, cold_length);
    give(OfStretch::cold_warmth, cold_warmth);
    give(OfStretch::heated_warmth, heated_warmth);
    give(OfStretch::cooling, cooling);
    give(OfStretch::normal_at_start, run == 0 && is_normal_at(0, OfCell::from_start) ? 1 : 0);
    give(OfStretch::normal_at_end,
         run == runs - 1 && is_normal_at(cells.cells - 1, OfCell::from_end) ? 1 : 0);
  }
};

}  // namespace rohf::kernels
