#pragma once

/// How a GPU thread finds its point, its inputs and its cells.

#include <cuda_runtime.h>

#include "kernels/cuda/launch.hpp"

namespace rohf::kernels::cuda {

/// Consecutive threads have consecutive points, so every access is coalesced.
struct ThreadPoint {
  const Chunk& chunk;
  int local;

  __device__ __forceinline__ explicit ThreadPoint(const ChunkList& list)
      : chunk(list.chunks[blockIdx.x / blocks_per_chunk]),
        local(static_cast<int>(blockIdx.x % blocks_per_chunk * block_threads + threadIdx.x)) {}
  [[nodiscard]] __device__ __forceinline__ bool exists() const { return local < chunk.points; }
  [[nodiscard]] __device__ __forceinline__ Index index() const { return chunk.first + local; }
};

/// Of a source that is not superposed.
template <class T>
ROHF_INLINE T read_source(const Source& source, Index step, Index point) {
  T value = T(source.constant);
  if (source.values != nullptr) {
    const double* row = source.values + step * source.stride;
    if (source.spread != Spread::uniform) {
      row += source.spread == Spread::per_point ? point : source.groups[point];
    }
    value = T(*row);
  }
  const T* pattern = static_cast<const T*>(source.pattern);
  return pattern != nullptr ? value * pattern[point] : value;
}

template <class T>
struct AppliedField {
  Vector2<T> vector;
  T magnitude;
};

template <class T>
ROHF_INLINE AppliedField<T> read_field(const Sources& sources, Index step, Index all_points,
                                       Index point) {
  const Source& source = sources.field;
  T x = 0;
  T y = 0;
  T z = 0;
  if (source.spread == Spread::superposed) {
    const T* pattern = static_cast<const T*>(source.pattern) + point;
    ROHF_NO_UNROLL
    for (int term = 0; term < static_cast<int>(source.width); ++term) {
      const T weight = T(source.values[step * source.stride + term]);
      if (weight != 0) {
        x += weight * pattern[0];
        if (source.components > 1) y += weight * pattern[all_points];
        if (source.components > 2) z += weight * pattern[2 * all_points];
      }
      pattern += source.components * all_points;
    }
  } else {
    x = read_source<T>(source, step, point);
    if (sources.field_is_vector) y = read_source<T>(sources.field_y, step, point);
  }
  if (!sources.field_is_vector) return {{x, y}, abs(x)};
  return {{x, y}, root_of<T>(fma(z, z, Vector2<T>{x, y}.square()))};
}

template <class T>
ROHF_INLINE T surface_temperature(const Sources& sources, Index point, T temperature) {
  const bool made_normal = sources.made_normal != nullptr && T(sources.made_normal[point]) != 0;
  return made_normal ? T(beyond_any_surface) : temperature;
}

/// A point's magnetisation. Its steps read it several times, from the first-level cache.
template <class T>
struct MemoryVectors {
  const T* start;
  T* end;

  ROHF_INLINE MemoryVectors(const Chain<T>& chain, const T* from, T* to)
      : start(from + chain.rows() * tile_points), end(to + chain.rows() * tile_points) {}
  [[nodiscard]] ROHF_INLINE Vector2<T> load(int i) const {
    return {start[2 * i * tile_points], start[(2 * i + 1) * tile_points]};
  }
  ROHF_INLINE void store(int i, const Vector2<T>& vector) {
    end[2 * i * tile_points] = vector.x;
    end[(2 * i + 1) * tile_points] = vector.y;
  }
  ROHF_INLINE void clear(int count) {
    ROHF_NO_UNROLL
    for (int i = 0; i < count; ++i) store(i, {T(0), T(0)});
    start = end;
  }
};

/// `resistivity` is the copper's in no field.
template <Detail Wanted, class T, class Watch = Unwatched>
ROHF_INLINE FieldResponse<T> magnetize(const Model<T>& model, Pace<T> pace,
                                       const Thermal<T>& thermal, T resistivity,
                                       const AppliedField<T>& field, MemoryVectors<T> state,
                                       const Watch& watch = {}) {
  const Vector2<T> offset = mean_offset<T>(model, state);
  return step_field_chain<Wanted>(
      model, pace, softness(model, thermal, resistivity, field.magnitude, field.vector + offset),
      field.vector, offset, state, watch);
}

/// The cells of a short chain, in registers. Their loads are all in flight at once.
template <class T, MemoryRule Rule, int Capacity>
class RegisterCells {
public:
  static constexpr int capacity = Capacity;

  RegisterCells() = default;
  ROHF_INLINE RegisterCells(const Chain<T>& chain, const T* start, T* /*end*/) {
    ROHF_UNROLL
    for (int k = 0; k < Capacity; ++k) {
      const bool used = k < chain.cells;
      cells_[k].reversible = used ? start[Index{k} * tile_points] : T(0);
      cells_[k].memory = used && lumped ? start[Index{chain.cells + k} * tile_points] : T(0);
    }
  }
  ROHF_INLINE void finish(const Chain<T>& chain, T* end) const {
    ROHF_UNROLL
    for (int k = 0; k < Capacity; ++k) {
      if (k < chain.cells) end[Index{k} * tile_points] = cells_[k].reversible;
      if (k < chain.cells && lumped) end[Index{chain.cells + k} * tile_points] = cells_[k].memory;
    }
  }

  template <Detail Wanted, class Real>
  ROHF_INLINE Response<Real> step(const Model<T>& model, Pace<T> pace, const Real& current,
                                  const Material<Real>& material) {
    return step_point<Rule, Wanted>(model, pace, current, material, *this);
  }
  template <MemoryRule>
  [[nodiscard]] ROHF_INLINE CellState<T> load(int k) const {
    return cells_[k];
  }
  template <MemoryRule>
  ROHF_INLINE void store(int k, const CellState<T>& state) {
    cells_[k] = state;
  }

private:
  static constexpr bool lumped = Rule == MemoryRule::lumped;
  CellState<T> cells_[Capacity];
};

/// The cells of a chain too long for registers. Over many steps they stay in the caches.
template <class T>
class MemoryCells {
public:
  static constexpr int capacity = 0;

  MemoryCells() = default;
  ROHF_INLINE MemoryCells(const Chain<T>& chain, const T* start, T* end)
      : start_(start), end_(end), cells_(chain.cells) {}
  ROHF_INLINE void finish(const Chain<T>& /*chain*/, T* /*end*/) const {}

  template <Detail Wanted, class Real>
  ROHF_INLINE Response<Real> step(const Model<T>& model, Pace<T> pace, const Real& current,
                                  const Material<Real>& material) {
    return step_point<Wanted>(model, pace, current, material, *this);
  }
  template <MemoryRule Rule>
  [[nodiscard]] ROHF_INLINE CellState<T> load(Index k) const {
    return {start_[k * tile_points],
            Rule == MemoryRule::lumped ? start_[(cells_ + k) * tile_points] : T(0)};
  }
  template <MemoryRule Rule>
  ROHF_INLINE void store(Index k, const CellState<T>& state) {
    end_[k * tile_points] = state.reversible;
    if (Rule == MemoryRule::lumped) end_[(cells_ + k) * tile_points] = state.memory;
  }

private:
  const T* start_;
  T* end_;
  int cells_;
};

}  // namespace rohf::kernels::cuda
