#pragma once

/// The work that a device is given: plain data, with pointers into that device's memory. A `void*`
/// points to numbers in the device's precision.

#include <cstdint>

#include "kernels/physics/magnetization.hpp"
#include "kernels/physics/point.hpp"
#include "rohf/error.hpp"

namespace rohf::kernels {

using Index = std::int64_t;

/// State is stored as [tile][row][point of the tile]: a warp or a vector reads consecutive
/// numbers, and a thread of the CPU follows one stream through memory instead of one a cell.
inline constexpr int tile_points = 64;

/// Up to chunk_points consecutive points of one model.
struct Chunk {
  Index first;  ///< its first point
  Index state;  ///< where its tiles start, in numbers
  Index index;  ///< its place among the chunks
  int points;
  int model;
};

/// Where the first row of a chunk's point is, in numbers.
ROHF_INLINE Index state_offset(const Chunk& chunk, int rows, int point) {
  return chunk.state + Index{point / tile_points} * rows * tile_points + point % tile_points;
}

/// An Input, resolved.
struct Source {
  Spread spread;
  Location location;     ///< of `values`
  const double* values;  ///< [step][width]; if null, `constant` stands in
  double constant;
  Index width;
  Index stride;  ///< from one step to the next: `width`, or 0 if the values hold throughout
  const std::int32_t* groups;
  const void* pattern;  ///< [term][component][point], or null
  int components;

  [[nodiscard]] ROHF_INLINE bool is_zero() const { return values == nullptr && constant == 0; }
};

struct Sources {
  Source current, field, temperature, field_y;
  const double* made_normal;  ///< [point]: 1 where it is normal at any temperature; may be null

  bool field_is_vector;  ///< whether it has more than a component along x

  static constexpr std::array all{&Sources::current, &Sources::field, &Sources::temperature,
                                  &Sources::field_y};
};

struct StepJob {
  Index points;
  double dt;  ///< 0 for the initial state
  Sources sources;
  const void* start;
  void* end;                        ///< may be `start`
  const double* start_energies;     ///< [kind][point], or null
  double* end_energies;             ///< may be `start_energies`
  double* results[quantity_count];  ///< each [point], or null

  /// [xx, xy, yy][point], or null: the curvature that the magnetisation's root was found with.
  double* curvatures;

  bool has_crept;     ///< whether the chains are those of after_creep()
  bool wants_detail;  ///< whether a result needs Detail::all
  bool wants_tangents, wants_field_tangents;

  [[nodiscard]] ROHF_INLINE double* result(Quantity quantity) const {
    return results[static_cast<int>(quantity)];
  }
};

/// Many steps, in place.
struct BatchJob {
  Index points;
  Index steps;
  const double* dts;  ///< on the host
  Sources sources;
  void* state;
  double* energies;       ///< [kind][point], or null
  const double* lengths;  ///< null if no totals are wanted
  double* moments;        ///< [step][x, y][point], or null

  /// The part of this job that covers `count` steps from `first` on.
  [[nodiscard]] BatchJob window(Index first, Index count) const {
    BatchJob part = *this;
    part.steps = count;
    part.dts += first;
    if (moments != nullptr) part.moments += 2 * first * points;
    for (const auto member : Sources::all) {
      Source& source = part.sources.*member;
      if (source.values != nullptr) source.values += first * source.stride;
    }
    return part;
  }
};

/// Loads above this count as equal.
inline constexpr double highest_load = 1024;

/// sums[s] = the sum, over i from bounds[s] to bounds[s + 1], of weights[p] values[p], where
/// p = order[i].
struct SumJob {
  Index segments;
  const Index* bounds;
  const Index* order;     ///< null: p = i
  const double* weights;  ///< null: 1
  const double* values;
  double* sums;

  [[nodiscard]] ROHF_INLINE double operator()(Index i) const {
    const Index point = order != nullptr ? order[i] : i;
    return weights != nullptr ? weights[point] * values[point] : values[point];
  }
};

/// A closed range, which NaN is outside of.
struct Interval {
  double lowest, highest;
  [[nodiscard]] ROHF_INLINE bool contains(double x) const { return x >= lowest && x <= highest; }
};

}  // namespace rohf::kernels
