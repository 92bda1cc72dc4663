#pragma once

/// Moves numbers between the caller's arrays and a slab's columns. The compiler vectorises the
/// plain loops here.

#include "kernels/cpu/slab.hpp"

namespace rohf::kernels::ROHF_ISA {

/// One component of a weighted sum of a pattern's vectors. Among several maps, most weights are 0.
template <class T>
void superpose(const Source& source, const double* weights, int component, Index all_points,
               const Extent& extent, T* __restrict sum) {
  const T* pattern = static_cast<const T*>(source.pattern) + extent.first;
  const int points = extent.points;
  for (int i = 0; i < points; ++i) sum[i] = 0;
  for (Index term = 0; term < source.width && component < source.components; ++term) {
    const T weight = T(weights[term]);
    const T* share = pattern + (term * source.components + component) * all_points;
    if (weight == 0) continue;
    for (int i = 0; i < points; ++i) sum[i] += weight * share[i];
  }
}

/// A source's values at one step.
template <class T>
[[gnu::noinline]] void read_source(const Source& source, Index step, Index all_points,
                                   const Extent& extent, Column<T>& column, int component = 0) {
  const double* row =
      source.values != nullptr ? source.values + step * source.stride : &source.constant;
  const int points = extent.points;
  T* __restrict to = column.at;
  const auto fill = [&](const auto& value) __attribute__((always_inline)) {
    if (source.pattern == nullptr) {
      for (int i = 0; i < points; ++i) to[i] = value(i);
    } else {
      const T* pattern = static_cast<const T*>(source.pattern) + extent.first;
      for (int i = 0; i < points; ++i) to[i] = value(i) * pattern[i];
    }
  };
  switch (source.spread) {
    case Spread::uniform:
      fill([value = T(*row)](int) { return value; });
      break;
    case Spread::per_group:
      fill([row, groups = source.groups + extent.first](int i) { return T(row[groups[i]]); });
      break;
    case Spread::per_point:
      fill([values = row + extent.first](int i) { return T(values[i]); });
      break;
    case Spread::superposed:
      superpose(source, row, component, all_points, extent, to);
      break;
  }
  extent.pad(column, to[points - 1]);
}

/// Writes a column out. Adding 0 turns -0 into 0. With `bypass_cache` whole lines are streamed,
/// which spares reading them first.
template <class T>
void write_result(const Column<T>& column, int points, bool bypass_cache, double* __restrict to) {
  using Line = Pack<double, cache_line / sizeof(double) / Pack<double, 1>::lanes>;
  int i = 0;
  if (bypass_cache) {
    for (; i < points && reinterpret_cast<std::uintptr_t>(to + i) % cache_line != 0; ++i) {
      to[i] = column.at[i] + T(0);
    }
    for (; i + Line::lanes <= points; i += Line::lanes) {
      double line[Line::lanes];
      for (int lane = 0; lane < Line::lanes; ++lane) line[lane] = column.at[i + lane];
      (Line::load(line) + 0.0).stream(to + i);
    }
  }
  for (; i < points; ++i) to[i] = column.at[i] + T(0);
}

/// end = start + power dt, in double. `start` may be `end`.
template <class T>
ROHF_INLINE void add_energy(const T* power, T dt, int points, const double* start, double* end) {
#pragma omp simd
  for (int i = 0; i < points; ++i) end[i] = start[i] + static_cast<double>(power[i] * dt);
}

}  // namespace rohf::kernels::ROHF_ISA
