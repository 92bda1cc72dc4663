#pragma once

/// The CPU works on a slab of points at a time, small enough to stay in the first-level cache,
/// and takes it through the parts of a step in stages.

#include "kernels/cpu/pack.hpp"
#include "kernels/jobs.hpp"

namespace rohf::kernels::ROHF_ISA {

inline constexpr int slab_points = 4 * tile_points;
inline constexpr int cache_line = 64;

/// As many vectors as keep the pipelines full without spilling registers.
template <class T>
using WidePack = Pack<T, 4>;
template <class T>
using ChainPack = Pack<T, HWY_MAX_BYTES >= 64 ? 4 : 2>;

template <class T>
using FieldPack = WidePack<T>;

/// One number for each point of a slab.
template <class T>
struct alignas(cache_line) Column {
  T at[slab_points];

  template <class P>
  ROHF_INLINE void store(int point, const P& values) {
    values.store(at + point);
  }
  template <class P>
  ROHF_INLINE void store(int point, const typename P::Mask& lanes, const P& values) {
    select(lanes, values, P::load(at + point)).store(at + point);
  }
};

/// The points of a slab. Columns are filled up to whole packs with copies of the last point.
struct Extent {
  Index first;
  int points;
  int padded;

  template <class T>
  ROHF_INLINE static Extent of(const Chunk& chunk, int start) {
    constexpr int lanes = WidePack<T>::lanes;
    const int points = chunk.points - start < slab_points ? chunk.points - start : slab_points;
    return {chunk.first + start, points, (points + lanes - 1) / lanes * lanes};
  }

  template <class T>
  ROHF_INLINE void pad(Column<T>& column, T value) const {
    for (int i = points; i < padded; ++i) column.at[i] = value;
  }
};

/// The cells of a pack of points, in tiled storage.
template <class T, class P>
struct TiledCells {
  static constexpr int capacity = 0;
  const T* start;
  T* end;
  int cells;

  /// `start` and `end` are a slab's first tile.
  ROHF_INLINE static TiledCells at(const Model<T>& model, const T* start, T* end, int point) {
    const Index offset = state_offset({}, model.rows(), point);
    return {start + offset, end + offset, model.chain.cells};
  }
  template <MemoryRule Rule>
  [[nodiscard]] ROHF_INLINE CellState<P> load(Index k) const {
    const P reversible = P::load(start + k * tile_points);
    if constexpr (Rule == MemoryRule::reversible) return {reversible, reversible};
    return {reversible, P::load(start + (cells + k) * tile_points)};
  }
  template <MemoryRule Rule>
  ROHF_INLINE void store(Index k, const CellState<P>& state) {
    state.reversible.store(end + k * tile_points);
    if constexpr (Rule == MemoryRule::lumped) state.memory.store(end + (cells + k) * tile_points);
  }
};

/// The magnetisation of a pack of points, in tiled storage.
template <class T, class P>
struct TiledVectors {
  const T* start;
  T* end;

  ROHF_INLINE static TiledVectors at(const Model<T>& model, const T* start, T* end, int point) {
    const Index offset = state_offset({}, model.rows(), point) + model.chain.rows() * tile_points;
    return {start + offset, end + offset};
  }
  [[nodiscard]] ROHF_INLINE Vector2<P> load(Index i) const {
    return {P::load(start + 2 * i * tile_points), P::load(start + (2 * i + 1) * tile_points)};
  }
  ROHF_INLINE void store(Index i, const Vector2<P>& vector) {
    vector.x.store(end + 2 * i * tile_points);
    vector.y.store(end + (2 * i + 1) * tile_points);
  }
  ROHF_INLINE void clear(int count) {
    for (int i = 0; i < count; ++i) store(i, {T(0), T(0)});
    start = end;
  }
};

/// TiledVectors, where all of a point's vectors lie along its unit vector `line`.
template <class T, class P>
struct TiledOnLine {
  TiledVectors<T, P> vectors;
  Vector2<P> line;

  [[nodiscard]] ROHF_INLINE Vector1<P> along(const Vector2<P>& vector) const {
    return {vector.dot(line)};
  }
  [[nodiscard]] ROHF_INLINE Vector1<P> load(Index i) const { return along(vectors.load(i)); }
  ROHF_INLINE void store(Index i, const Vector1<P>& vector) { vectors.store(i, line * vector.x); }
  ROHF_INLINE void clear(int count) { vectors.clear(count); }
};

/// TiledVectors that store only some of the lanes.
template <class T, class P>
struct SomeTiledVectors {
  TiledVectors<T, P> vectors;
  typename P::Mask lanes;

  [[nodiscard]] ROHF_INLINE Vector2<P> load(Index i) const { return vectors.load(i); }
  ROHF_INLINE void store(Index i, const Vector2<P>& vector) {
    vectors.store(i, select(lanes, vector, TiledVectors<T, P>{vectors.end, nullptr}.load(i)));
  }
};

/// Asks for memory a few lines at a time from within the arithmetic, which the hardware's own
/// prefetcher cannot do: it only runs while loads are being made.
class Prefetcher {
public:
  ROHF_INLINE void add(const void* memory, Index bytes) {
    streams_[count_++] = {static_cast<const char*>(memory),
                          static_cast<const char*>(memory) + bytes};
    lines_ += static_cast<int>(bytes / cache_line);
  }
  /// Adds the state and the energies of the slab that follows one. False if no whole slab does.
  template <class T>
  ROHF_INLINE bool add_next_slab(const Model<T>& model, const Extent& extent, Index all_points,
                                 const T* start, const T* end, const double* energies, int kinds) {
    if (extent.first + 2 * slab_points > all_points) return false;
    const Index numbers = Index{slab_points} * model.rows();
    add(start + numbers, numbers * Index{sizeof(T)});
    if (end != start) add(end + numbers, numbers * Index{sizeof(T)});
    for (int kind = 0; kind < kinds && energies != nullptr; ++kind) {
      add(energies + kind * all_points + extent.first + slab_points, slab_points * sizeof(double));
    }
    return true;
  }
  /// Spreads what has been added over this many calls of next().
  ROHF_INLINE void spread_over(int calls) { share_ = (lines_ + calls - 1) / calls; }
  ROHF_INLINE void next() {
    for (int left = share_; left > 0 && count_ > 0;) {
      Stream& stream = streams_[count_ - 1];
      const char* line = stream.next;
      for (; left > 0 && line < stream.end; --left, line += cache_line) {
        __builtin_prefetch(line, 0, 2);
      }
      stream.next = line;
      if (line >= stream.end) --count_;
    }
  }

private:
  struct Stream {
    const char* next;
    const char* end;
  };
  /// Two copies of the state, the energies, and the inputs.
  Stream streams_[2 + point_kinds + Sources::all.size()];
  int count_ = 0;
  int lines_ = 0;
  int share_ = 0;
};

}  // namespace rohf::kernels::ROHF_ISA
