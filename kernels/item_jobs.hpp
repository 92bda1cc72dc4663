#pragma once

/// Light work that needs no SIMD. A job has so many items(), and a device calls it once for each,
/// in any order.

#include <variant>

#include "kernels/field_jobs.hpp"
#include "kernels/jobs.hpp"

namespace rohf::kernels {

/// Adds up segments of a table's rows, in their order. The first `peaks` pairs of columns are a
/// value and its place, of which the first highest is kept. An item is a column of a segment.
struct FoldJob {
  int columns, peaks;
  Index rows, segments;
  const std::int32_t *firsts, *counts;  ///< of each segment
  const double* from;                   ///< [column][row]
  double* to;                           ///< [column][segment]

  [[nodiscard]] ROHF_INLINE Index items() const { return columns * segments; }

  ROHF_INLINE void operator()(Index item) const {
    const Index column = static_cast<unsigned>(item) / static_cast<unsigned>(segments);
    const Index segment = item - column * segments;
    const double* values = from + column * rows + firsts[segment];
    const double* ranked = values - (column & 1) * rows;
    double result = 0;
    double highest = -1;
    ROHF_NO_UNROLL
    for (int i = 0; i < counts[segment]; ++i) {
      if (column >= 2 * peaks) {
        result += values[i];
      } else if (ranked[i] > highest) {
        highest = ranked[i];
        result = values[i];
      }
    }
    to[item] = result;
  }
};

/// The normal and the skew part of 15 orders.
inline constexpr int harmonic_parts = 30;

/// Weighs the points' moments by their sites' coefficients. An item is a piece of the points in one
/// step. The moments of a site's consecutive points are added first, which is most of the work.
struct HarmonicJob {
  static constexpr int piece_points = 512;

  Index points, pieces, steps;
  const double *mx, *my;  ///< of the first step
  Index stride;           ///< from one step to the next
  const std::int32_t* site_of_point;
  const double* coefficients;  ///< [site][x, y][part]
  double* sums;                ///< [step][piece][part]

  [[nodiscard]] ROHF_INLINE Index items() const { return steps * pieces; }

  ROHF_INLINE void operator()(Index item) const {
    const Index step = static_cast<unsigned>(item) / static_cast<unsigned>(pieces);
    const Index first = (item - step * pieces) * piece_points;
    const Index end = first + piece_points < points ? first + piece_points : points;
    double parts[harmonic_parts] = {};
    ROHF_NO_UNROLL
    for (Index point = first; point < end;) {
      const std::int32_t site = site_of_point[point];
      double x = 0;
      double y = 0;
      ROHF_NO_UNROLL
      for (; point < end && site_of_point[point] == site; ++point) {
        x += mx[step * stride + point];
        y += my[step * stride + point];
      }
      if (site < 0) continue;
      const double* own = coefficients + Index{site} * 2 * harmonic_parts;
      ROHF_UNROLL_ALL
      for (int part = 0; part < harmonic_parts; ++part)
        parts[part] += x * own[part] + y * own[harmonic_parts + part];
    }
    ROHF_UNROLL_ALL
    for (int part = 0; part < harmonic_parts; ++part)
      sums[item * harmonic_parts + part] = parts[part];
  }
};

struct ItemJob : std::variant<FoldJob, HarmonicJob, SpreadJob, GatherJob> {
  using variant::variant;
};

}  // namespace rohf::kernels
