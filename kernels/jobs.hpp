#pragma once

/// The work that a device is given: plain data, with pointers into that device's memory. A `void*`
/// points to numbers in the device's precision.

#include <cstdint>

#include "kernels/physics/point.hpp"
#include "rohf/engine.hpp"

namespace rohf::kernels {

using Index = std::int64_t;

/// State is stored as [tile][row][point of the tile]: a warp or a vector reads consecutive
/// numbers, and a thread of the CPU follows one stream through memory instead of one a cell.
inline constexpr int tile_points = 64;

/// Up to section_points consecutive points of one model.
struct Section {
  Index first;  ///< its first point
  Index state;  ///< where its tiles start, in numbers
  Index index;  ///< its place among the sections
  int points;
  int model;
};

/// Where the first row of a section's point is, in numbers.
ROHF_INLINE Index state_offset(const Section& section, int rows, int point) {
  return section.state + Index{point / tile_points} * rows * tile_points + point % tile_points;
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
};

struct Sources {
  Source current, field, temperature;
};

/// The order of StepJob::results, which is that of Outputs.
namespace result {
enum : int {
  voltage,
  flux,
  p_hysteresis,
  p_eddy,
  p_joule,
  p_total,
  stored_energy,
  dv_di,
  dv_dt,
  dp_dt,
  count
};
}  // namespace result

/// Hands each value of a response to `take(index of the result, value)`.
template <class Real, class Take>
ROHF_INLINE void for_each_result(const Response<Real>& response, const Take& take) {
  take(result::voltage, value_of(response.voltage));
  take(result::flux, value_of(response.flux));
  take(result::p_hysteresis, value_of(response.p_hysteresis));
  take(result::p_eddy, value_of(response.p_eddy));
  take(result::p_joule, value_of(response.p_joule));
  take(result::p_total, value_of(response.p_total));
  take(result::stored_energy, value_of(response.stored_energy));
}

/// The directions that tangents are taken in.
enum Direction : int { by_current, by_temperature, directions };

template <class T, class Real>
ROHF_INLINE Conditions<Dual<T, Real, directions>> with_tangents(const Conditions<Real>& at) {
  using Number = Dual<T, Real, directions>;
  return {Number::variable(at.current, by_current), at.field,
          Number::variable(at.temperature, by_temperature)};
}

template <class Number, class Take>
ROHF_INLINE void for_each_tangent(const Response<Number>& response, const Take& take) {
  take(result::dv_di, response.voltage.slope[by_current]);
  take(result::dv_dt, response.voltage.slope[by_temperature]);
  take(result::dp_dt, response.p_total.slope[by_temperature]);
}

inline constexpr int energy_kinds = 3;

struct StepJob {
  Index points;
  double dt;  ///< 0 for the initial state
  Sources sources;
  const void* start;
  void* end;                       ///< may be `start`
  const double* start_energies;    ///< [kind][point], or null
  double* end_energies;            ///< may be `start_energies`
  double* results[result::count];  ///< each [point], or null

  [[nodiscard]] ROHF_INLINE bool wants_tangents() const {
    return results[result::dv_di] != nullptr || results[result::dv_dt] != nullptr ||
           results[result::dp_dt] != nullptr;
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

  /// The part of this job that covers `count` steps from `first` on.
  [[nodiscard]] BatchJob window(Index first, Index count) const {
    BatchJob part = *this;
    part.steps = count;
    part.dts += first;
    for (Source* source : {&part.sources.current, &part.sources.field, &part.sources.temperature}) {
      if (source->values != nullptr) source->values += first * source->stride;
    }
    return part;
  }
};

/// Totals::peak_load from the largest log of |I|/Ic; logs above this count as equal.
inline constexpr double highest_log_load = 10;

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
