#pragma once

/// How a GPU thread finds its point, its inputs and its cells.

#include <cuda_runtime.h>

#include "kernels/cuda/launch.hpp"

namespace rohf::kernels::cuda {

/// Consecutive threads have consecutive points, so every access is coalesced.
struct ThreadPoint {
  const Section& section;
  int local;

  __device__ __forceinline__ explicit ThreadPoint(const SectionList& list)
      : section(list.sections[blockIdx.x / blocks_per_section]),
        local(static_cast<int>(blockIdx.x % blocks_per_section * block_threads + threadIdx.x)) {}
  [[nodiscard]] __device__ __forceinline__ bool exists() const { return local < section.points; }
  [[nodiscard]] __device__ __forceinline__ Index index() const { return section.first + local; }
};

template <class T>
ROHF_INLINE T read_source(const Source& source, Index step, Index all_points, Index point) {
  const T* pattern = static_cast<const T*>(source.pattern);
  if (source.spread == Spread::superposed) {
    T square = 0;
    ROHF_NO_UNROLL
    for (int c = 0; c < source.components; ++c) {
      T component = 0;
      ROHF_NO_UNROLL
      for (int term = 0; term < static_cast<int>(source.width); ++term) {
        component += T(source.values[step * source.stride + term]) *
                     pattern[(term * source.components + c) * all_points + point];
      }
      square += component * component;
    }
    return std::sqrt(square);
  }
  Index column = 0;
  if (source.spread == Spread::per_point) column = point;
  if (source.spread == Spread::per_group) column = source.groups[point];
  const T value =
      T(source.values != nullptr ? source.values[step * source.stride + column] : source.constant);
  return pattern != nullptr ? value * pattern[point] : value;
}

template <class T>
ROHF_INLINE Conditions<T> read_conditions(const Sources& sources, Index step, Index all_points,
                                          Index point) {
  return {read_source<T>(sources.current, step, all_points, point),
          read_source<T>(sources.field, step, all_points, point),
          read_source<T>(sources.temperature, step, all_points, point)};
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
