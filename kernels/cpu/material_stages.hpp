#pragma once

/// material() for a slab, in three stages.

#include "kernels/cpu/transfer.hpp"

namespace rohf::kernels::ROHF_ISA {

template <class T>
class MaterialStages {
public:
  Column<T> current, field, temperature;
  Column<T> scale, log_load, resistance;

  /// Reads the inputs of a step. After step 0 it keeps whatever does not change.
  ROHF_INLINE void read(const Sources& sources, Index step, Index all_points,
                        const Extent& extent) {
    const auto refresh = [&](const Source& source, Column<T>& column) {
      if (step == 0 || source.stride != 0) read_source(source, step, all_points, extent, column);
    };
    refresh(sources.current, current);
    refresh(sources.field, field);
    refresh(sources.temperature, temperature);
    thermal_stale_ = step == 0 || sources.temperature.stride != 0;
    uniform_temperature_ =
        sources.temperature.spread == Spread::uniform && sources.temperature.pattern == nullptr;
  }

  /// Calls `prefetcher.next()` twice a pack.
  ROHF_INLINE void evaluate(const Model<T>& model, const Extent& extent, Prefetcher& prefetcher) {
    if (thermal_stale_) {
      evaluate_thermal(model, uniform_temperature_ ? P::lanes : extent.padded, prefetcher);
    }
    const int sharing = evaluate_loading(model, extent, prefetcher);
    if (sharing > 0) evaluate_sharing(model, sharing);
  }

  template <class Real>
  [[nodiscard]] ROHF_INLINE Material<Real> at(int point) const {
    return {Real::load(scale.at + point), Real::load(log_load.at + point),
            Real::load(resistance.at + point)};
  }

private:
  using P = WidePack<T>;

  [[gnu::noinline]] void evaluate_thermal(const Model<T>& model, int points,
                                          Prefetcher& prefetcher) {
    for (int i = 0; i < points; i += P::lanes) {
      prefetcher.next();
      const Thermal<P> thermal = thermal_part(model.surface, P::load(temperature.at + i));
      log_scale_.store(i, thermal.log_scale);
      upper_field_.store(i, thermal.upper_field);
    }
  }

  /// Lists the points that share current, and returns their number.
  [[gnu::noinline]] int evaluate_loading(const Model<T>& model, const Extent& extent,
                                         Prefetcher& prefetcher) {
    std::uint64_t sharing[slab_points / 64] = {};
    for (int i = 0; i < extent.padded; i += P::lanes) {
      prefetcher.next();
      const int t = uniform_temperature_ ? 0 : i;
      const Thermal<P> thermal{P::load(log_scale_.at + t), P::load(upper_field_.at + t),
                               P::load(temperature.at + t)};
      const Loading<P> load =
          loading(model, thermal, P::load(current.at + i), P::load(field.at + i));
      scale.store(i, load.scale);
      log_load.store(i, load.log_load);
      if (model.conduction.enabled) {
        log_resistance_.store(i, load.log_resistance);
        sharing[i / 64] |= shares_current(model, load.log_resistance).bits() << i % 64;
        resistance.store(i, filament_resistance(model, load.log_resistance));
      } else {
        resistance.store(i, P(T(0)));
      }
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
      const Conditions<P> at{P::gather(current.at, points), P::gather(field.at, points),
                             P::gather(temperature.at, points)};
      T shared[P::lanes];
      shared_resistance(model, at, P::gather(log_resistance_.at, points)).store(shared);
      for (int lane = 0; lane < P::lanes; ++lane) resistance.at[points[lane]] = shared[lane];
    }
  }

  Column<T> log_scale_, upper_field_, log_resistance_;
  int sharing_[slab_points];
  bool thermal_stale_;
  bool uniform_temperature_;
};

}  // namespace rohf::kernels::ROHF_ISA
