#pragma once

/// The work by which moments and metal act back on the field. The points lie in "pieces", each of
/// which feels one field from them. Everything here is in double precision, but for the matrix.

#include "kernels/jobs.hpp"
#include "kernels/physics/imbalance.hpp"

namespace rohf::kernels {

/// Writes the pieces' fields into a term of the field's pattern. An item is a point.
struct SpreadJob {
  Index points;
  const std::int32_t* piece_of_point;  ///< negative where a point only fills a tile
  const double* fields;                ///< T, as [piece][x, y]
  void* term;                          ///< [x, y][point]
  bool term_is_single;

  [[nodiscard]] ROHF_INLINE Index items() const { return points; }

  ROHF_INLINE void operator()(Index point) const {
    const Index piece = piece_of_point[point];
    if (piece < 0) return;
    ROHF_UNROLL_ALL
    for (Index part = 0; part < 2; ++part) {
      if (term_is_single) {
        static_cast<float*>(term)[part * points + point] =
            static_cast<float>(fields[2 * piece + part]);
      } else {
        static_cast<double*>(term)[part * points + point] = fields[2 * piece + part];
      }
    }
  }
};

/// What some points of a piece add up to.
enum class OfPiece {
  mx,  ///< A m2
  my,
  xx,  ///< these three are the derivative of that by the field, over A/mu0 of a strand
  xy,
  yy,
  count
};

/// An item is a segment of the list of points, within one piece.
struct GatherJob {
  static constexpr int longest_segment = 256;

  Index points, segments;
  const std::int32_t *bounds, *listed;  ///< of the segments, and the points in them
  const double* lengths;                ///< m, of each listed point
  const double *mx, *my, *curvatures;   ///< those of a StepJob
  double* sums;                         ///< [segment][OfPiece]

  [[nodiscard]] ROHF_INLINE Index items() const { return segments; }

  ROHF_INLINE void operator()(Index segment) const {
    constexpr int columns = static_cast<int>(OfPiece::count);
    double own[columns] = {};
    ROHF_NO_UNROLL
    for (Index i = bounds[segment]; i < bounds[segment + 1]; ++i) {
      const Index p = listed[i];
      const Curvature<double> response = moment_tensor<double>(
          {curvatures[p], curvatures[points + p], curvatures[2 * points + p]});
      const double parts[columns] = {mx[p], my[p], response.xx, response.xy, response.yy};
      ROHF_UNROLL_ALL
      for (int column = 0; column < columns; ++column) own[column] += lengths[i] * parts[column];
    }
    ROHF_UNROLL_ALL
    for (int column = 0; column < columns; ++column) sums[segment * columns + column] = own[column];
  }
};

/// Multiplies a vector by a matrix whose rows each hold a stretch of its columns, in whole lanes.
/// An item is a few rows.
struct ProductJob {
  static constexpr int rows_an_item = 16;

  Index rows;
  const std::int32_t* first_columns;
  const Index* row_starts;
  const float* entries;
  const double* from;
  double* to;

  [[nodiscard]] ROHF_INLINE Index items() const { return (rows + rows_an_item - 1) / rows_an_item; }
};

template <class Team>
ROHF_INLINE void work_on(const ProductJob& job, Index item) {
  using Real = typename Team::Real;
  const Index first = item * ProductJob::rows_an_item;
  ROHF_NO_UNROLL
  for (Index row = first; row < first + ProductJob::rows_an_item && row < job.rows; ++row) {
    const float* entries = job.entries + job.row_starts[row];
    const double* from = job.from + job.first_columns[row];
    const Index count = job.row_starts[row + 1] - job.row_starts[row];
    const auto add = [&](Index i, Real & sum) __attribute__((always_inline)) {
      sum = fma(Team::load(entries + i), Team::load(from + i), sum);
    };
    Real even = 0.0, odd = 0.0;  // so that one addition need not wait for the last
    Index i = Team::first();
    for (; i + Team::width < count; i += 2 * Team::width) {
      add(i, even);
      add(i + Team::width, odd);
    }
    if (i < count) add(i, even);
    const double whole = Team::sum(even + odd);
    if (Team::leads()) job.to[row] = whole;
  }
}

}  // namespace rohf::kernels
