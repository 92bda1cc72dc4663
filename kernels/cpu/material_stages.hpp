#pragma once

/// material() for a slab, in three stages.

#include "kernels/cpu/transfer.hpp"

namespace rohf::kernels::ROHF_ISA {

template <class T>
class MaterialStages {
public:
  Column<T> current, temperature;
  Column<T> field, field_x, field_y;  ///< the magnitude, and if magnetised the components
  Column<T> scale, load, resistance;

  /// Reads the inputs of a step. After step 0 it keeps whatever does not change.
  ROHF_INLINE void read(const Sources& sources, Index step, Index all_points,
                        const Extent& extent) {
    const auto changes = [&](const Source& source) { return step == 0 || source.stride != 0; };
    if (changes(sources.current)) read_source(sources.current, step, all_points, extent, current);
    if (changes(sources.field) || changes(sources.field_y)) {
      read_field(sources, step, all_points, extent);
    }
    thermal_stale_ = changes(sources.temperature);
    if (thermal_stale_) read_temperature(sources, step, all_points, extent);
  }

  /// Each of these calls `prefetcher.next()` once a pack.
  ROHF_INLINE void evaluate_thermal(const Model<T>& model, const Extent& extent,
                                    Prefetcher& prefetcher) {
    if (!thermal_stale_) return;
    thermal_packs(model, uniform_temperature_ ? P::lanes : extent.padded, prefetcher);
  }
  ROHF_INLINE void evaluate(const Model<T>& model, const Extent& extent, Prefetcher& prefetcher) {
    const int sharing = evaluate_loading(model, extent, prefetcher);
    if (sharing > 0) evaluate_sharing(model, sharing);
  }

  template <class Real>
  [[nodiscard]] ROHF_INLINE Material<Real> at(int point) const {
    return {Real::load(scale.at + point), Real::load(load.at + point),
            Real::load(resistance.at + point)};
  }
  template <class Real>
  [[nodiscard]] ROHF_INLINE Real surface_temperature(int point) const {
    return Real::load((any_made_normal_ ? made_normal_ : temperature).at + point);
  }
  template <class Real>
  [[nodiscard]] ROHF_INLINE Thermal<Real> thermal(int point) const {
    const int i = uniform_temperature_ ? 0 : point;
    return {Real::load(jc_scale_.at + i), Real::load(upper_field_.at + i),
            surface_temperature<Real>(i)};
  }
  /// pacing_resistivity(), where the model is magnetised.
  template <class Real>
  [[nodiscard]] ROHF_INLINE Real resistivity(int point) const {
    return Real::load(resistivity_.at + (uniform_temperature_ ? 0 : point));
  }

private:
  using P = WidePack<T>;

  [[gnu::noinline]] void read_field(const Sources& sources, Index step, Index all_points,
                                    const Extent& extent) {
    const Source& source = sources.field;
    read_source(source, step, all_points, extent, field_x);
    if (!sources.field_is_vector) {
      for (int i = 0; i < extent.padded; i += P::lanes) {
        field.store(i, abs(P::load(field_x.at + i)));
        if (step == 0) field_y.store(i, P(T(0)));
      }
      return;
    }
    const bool superposed = source.spread == Spread::superposed;
    const bool has_z = superposed && source.components > 2;
    read_source(superposed ? source : sources.field_y, step, all_points, extent, field_y, 1);
    if (has_z) read_source(source, step, all_points, extent, field, 2);
    for (int i = 0; i < extent.padded; i += P::lanes) {
      const P z = has_z ? P::load(field.at + i) : P(T(0));
      const Vector2<P> across{P::load(field_x.at + i), P::load(field_y.at + i)};
      field.store(i, root_of<T>(fma(z, z, across.square())));
    }
  }

  ROHF_INLINE void read_temperature(const Sources& sources, Index step, Index all_points,
                                    const Extent& extent) {
    read_source(sources.temperature, step, all_points, extent, temperature);
    any_made_normal_ = sources.made_normal != nullptr;
    uniform_temperature_ = sources.temperature.spread == Spread::uniform &&
                           sources.temperature.pattern == nullptr && !any_made_normal_;
    if (!any_made_normal_) return;
    for (int i = 0; i < extent.points; ++i) {
      made_normal_.at[i] =
          sources.made_normal[extent.first + i] != 0 ? T(beyond_any_surface) : temperature.at[i];
    }
    extent.pad(made_normal_, made_normal_.at[extent.points - 1]);
  }

  [[gnu::noinline]] void thermal_packs(const Model<T>& model, int points, Prefetcher& prefetcher) {
    for (int i = 0; i < points; i += P::lanes) {
      prefetcher.next();
      const Thermal<P> part = thermal_part(model.surface, surface_temperature<P>(i));
      jc_scale_.store(i, part.scale);
      upper_field_.store(i, part.upper_field);
    }
    for (int i = 0; i < points && model.magnetization.cells > 0; i += P::lanes) {
      resistivity_.store(i, pacing_resistivity(model, P::load(temperature.at + i)));
    }
  }

  /// Lists the points that share current, and returns their number.
  [[gnu::noinline]] int evaluate_loading(const Model<T>& model, const Extent& extent,
                                         Prefetcher& prefetcher) {
    std::uint64_t sharing[slab_points / 64] = {};
    for (int i = 0; i < extent.padded; i += P::lanes) {
      prefetcher.next();
      const Loading<P> points =
          loading(model, thermal<P>(i), P::load(current.at + i), P::load(field.at + i));
      scale.store(i, points.scale);
      load.store(i, points.load);
      resistance.store(i, points.resistance);
      sharing[i / 64] |= shares_current(model, points.resistance).bits() << i % 64;
    }
    int count = 0;
    for (int word = 0; word * 64 < extent.points; ++word) {
      for (std::uint64_t bits = sharing[word]; bits != 0; bits &= bits - 1) {
        sharing_[count++] = word * 64 + __builtin_ctzll(bits);
      }
    }
    return count;
  }

  /// Copper and the root cost more than all the rest, so those points are gathered into full packs.
  [[gnu::noinline]] void evaluate_sharing(const Model<T>& model, int count) {
    const int padded = (count + P::lanes - 1) / P::lanes * P::lanes;
    for (int j = count; j < padded; ++j) sharing_[j] = sharing_[0];
    for (int j = 0; j < count; j += P::lanes) {
      const int* points = sharing_ + j;
      // In a coil they lie side by side, and a gather takes as long as a logarithm.
      const bool adjacent =
          points[P::lanes - 1] - points[0] == P::lanes - 1 && j + P::lanes <= count;
      const auto fetch = [&](const Column<T>& column) __attribute__((always_inline)) {
        return adjacent ? P::load(column.at + points[0]) : P::gather(column.at, points);
      };
      const P shared = shared_resistance<T, P>(
          model, {fetch(current), fetch(field), fetch(temperature)}, fetch(load));
      if (adjacent) {
        resistance.store(points[0], shared);
        continue;
      }
      T lanes[P::lanes];
      shared.store(lanes);
      for (int lane = 0; lane < P::lanes; ++lane) resistance.at[points[lane]] = lanes[lane];
    }
  }

  Column<T> jc_scale_, upper_field_, resistivity_, made_normal_;
  int sharing_[slab_points];
  bool thermal_stale_, uniform_temperature_, any_made_normal_;
};

}  // namespace rohf::kernels::ROHF_ISA
