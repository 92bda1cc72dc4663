#pragma once

/// The magnetisation of a slab: first its scales in wide packs, then its roots in narrow ones.

#include "kernels/cpu/material_stages.hpp"

namespace rohf::kernels::ROHF_ISA {

/// A column for each quantity.
template <class T>
using ResultColumns = Column<T>[quantity_count];

template <class T>
class FieldStages {
public:
  /// `start` and `end` are the slab's first tile.
  template <Detail Wanted>
  ROHF_INLINE void step(const Model<T>& model, Pace<T> pace, const MaterialStages<T>& stages,
                        const Extent& extent, const T* start, T* end, ResultColumns<T>& results) {
    soften(model, stages, extent, start);
    if constexpr (Wanted == Detail::rates && may_use_lines) {
      if (on_lines_) return close_loops_on_lines(model, pace, stages, extent, start, end, results);
    }
    // A magnet's strands are normal for much of a discharge.
    relaxes_normal_ = Wanted == Detail::all && keeps_curvatures_ && start != end && pace.dt() > 0 &&
                      model.magnetization.scaling == Scaling::datasheet;
    close_loops<Wanted>(model, pace, stages, extent, start, end, results);
    if constexpr (Wanted == Detail::all) {
      if (relaxes_normal_) relax_normal(model, pace, stages, extent, start, end, results);
      add_to_total(extent, results);
    }
  }

  /// With one map, each point's field keeps to a line. If the slab's state lies on those lines too,
  /// the steps that follow take the scalar chain.
  [[gnu::noinline]] void find_lines(const Model<T>& model, const Source& field, Index all_points,
                                    const Extent& extent, const T* state) {
    on_lines_ = may_use_lines && field.spread == Spread::superposed && field.width == 1;
    if (!on_lines_) return;
    using P = Pack<T, 1>;
    constexpr double unit_weight = 1;
    constexpr T rounding = T(1e-13);  // of the applied field, or of a tesla
    superpose(field, &unit_weight, 0, all_points, extent, line_x_.at);
    superpose(field, &unit_weight, 1, all_points, extent, line_y_.at);
    extent.pad(line_x_, line_x_.at[extent.points - 1]);
    extent.pad(line_y_, line_y_.at[extent.points - 1]);
    for (int i = 0; i < extent.padded; i += P::lanes) {
      const Vector2<P> map = line<P>(i);
      const Vector2<P> unit = map * inverse_root(max(map.square(), P(least_square<T>())));
      line_x_.store(i, unit.x);
      line_y_.store(i, unit.y);
      const auto vectors = TiledVectors<T, P>::at(model, state, nullptr, i);
      const P allowed = (vectors.load(0).square() + T(1)) * (rounding * rounding);
      for (int k = 0; k <= model.magnetization.cells; ++k) {
        const Vector2<P> own = vectors.load(k);
        if (any(own.plus(-own.dot(unit), unit).square() > allowed)) on_lines_ = false;
      }
    }
  }

  /// Has each step from now on keep its curvatures.
  ROHF_INLINE void keep_curvatures() { keeps_curvatures_ = true; }
  [[nodiscard]] ROHF_INLINE const Column<T>& curvature(int part) const { return curvatures_[part]; }

  /// Writes the moments of a slab's state to [x, y][point].
  [[gnu::noinline]] static void write_moments(const Model<T>& model, const Extent& extent,
                                              const T* state, Index all_points, double* moments) {
    using P = WidePack<T>;
    Column<T> x, y;  // NOLINT(*-member-init)
    for (int i = 0; i < extent.padded; i += P::lanes) {
      const Vector2<P> moment =
          moment_of(model, mean_offset<P>(model, TiledVectors<T, P>::at(model, state, nullptr, i)));
      x.store(i, moment.x);
      y.store(i, moment.y);
    }
    write_result(x, extent.points, false, moments + extent.first);
    write_result(y, extent.points, false, moments + all_points + extent.first);
  }

  /// Gives the moment's tangents, and adds to dp_dt. It must come before the step.
  [[gnu::noinline]] static void differentiate(const Model<T>& model, Pace<T> pace,
                                              const MaterialStages<T>& stages, const Extent& extent,
                                              const T* start, ResultColumns<T>& results) {
    using P = Pack<T, 1>;
    Column<T>& dp_dt = results[static_cast<int>(Quantity::dp_dt)];
    for (int i = 0; i < extent.points; i += P::lanes) {
      const P slope = field_tangents(
          model, pace, applied<P>(stages, i), P::load(stages.field.at + i),
          P::load(stages.temperature.at + i), stages.template surface_temperature<P>(i),
          TiledVectors<T, P>::at(model, start, nullptr, i),
          [&](auto which, const P& values)
              __attribute__((always_inline)) { results[which.index].store(i, values); });
      dp_dt.store(i, P::load(dp_dt.at + i) + slope);
    }
  }

private:
  /// A unit vector's rounding errs the same way in each step, which single precision cannot afford.
  static constexpr bool may_use_lines = sizeof(T) == 8;

  template <class P>
  [[nodiscard]] ROHF_INLINE Vector2<P> line(int point) const {
    return {P::load(line_x_.at + point), P::load(line_y_.at + point)};
  }
  template <class P>
  [[nodiscard]] ROHF_INLINE Vector2<P> offset(int point) const {
    return {P::load(offset_x_.at + point), P::load(offset_y_.at + point)};
  }
  /// 0 where a point is normal.
  template <class P>
  [[nodiscard]] ROHF_INLINE P strength(int point) const {
    return max(P::load(friction_.at + point), P::load(saturation_.at + point));
  }
  template <class P>
  [[nodiscard]] ROHF_INLINE Softness<P> soft(int point) const {
    return {P::load(friction_.at + point), P::load(saturation_.at + point),
            P::load(pace_.at + point)};
  }
  template <class P>
  ROHF_INLINE static Vector2<P> applied(const MaterialStages<T>& stages, int point) {
    return {P::load(stages.field_x.at + point), P::load(stages.field_y.at + point)};
  }

  [[gnu::noinline]] void soften(const Model<T>& model, const MaterialStages<T>& stages,
                                const Extent& extent, const T* start) {
    using P = WidePack<T>;
    for (int i = 0; i < extent.padded; i += P::lanes) {
      const Vector2<P> mean =
          mean_offset<P>(model, TiledVectors<T, P>::at(model, start, nullptr, i));
      offset_x_.store(i, mean.x);
      offset_y_.store(i, mean.y);
      const Softness<P> scales =
          softness(model, stages.template thermal<P>(i), stages.template resistivity<P>(i),
                   P::load(stages.field.at + i), applied<P>(stages, i) + mean);
      friction_.store(i, scales.friction);
      saturation_.store(i, scales.saturation);
      pace_.store(i, scales.pace);
    }
  }

  template <Detail Wanted>
  [[gnu::noinline]] void close_loops(const Model<T>& model, Pace<T> pace,
                                     const MaterialStages<T>& stages, const Extent& extent,
                                     const T* start, T* end, ResultColumns<T>& results) {
    using P = FieldPack<T>;
    for (int i = 0; i < extent.padded; i += P::lanes) {
      if (relaxes_normal_ && !any(strength<P>(i) > T(0))) continue;
      auto state = TiledVectors<T, P>::at(model, start, end, i);
      const FieldResponse<P> response = step_field_chain<Wanted, T, P>(
          model, pace, soft<P>(i), applied<P>(stages, i), offset<P>(i), state,
          [&](const typename P::Mask& active, const Curvature<P>& now)
              __attribute__((always_inline)) {
                if (Wanted != Detail::all || !keeps_curvatures_) return;
                curvatures_[0].store(i, active, now.xx);
                curvatures_[1].store(i, active, now.xy);
                curvatures_[2].store(i, active, now.yy);
              });
      for_each_result<Wanted>(
          response, [&](auto which, const P& values)
                        __attribute__((always_inline)) { results[which.index].store(i, values); });
    }
  }

  /// Every normal point goes this way, so that its result does not depend on those beside it.
  [[gnu::noinline]] void relax_normal(const Model<T>& model, Pace<T> pace,
                                      const MaterialStages<T>& stages, const Extent& extent,
                                      const T* start, T* end, ResultColumns<T>& results) {
    using P = Pack<T, 1>;
    for (int i = 0; i < extent.padded; i += P::lanes) {
      const auto normal = strength<P>(i) < T(tiny);
      if (!any(normal)) continue;
      SomeTiledVectors<T, P> state{TiledVectors<T, P>::at(model, start, end, i), normal};
      P curvature = T(0);
      for_each_result<Detail::all>(
          step_normal_chain(model, pace, P::load(pace_.at + i), applied<P>(stages, i), offset<P>(i),
                            state, curvature),
          [&](auto which, const P& values)
              __attribute__((always_inline)) { results[which.index].store(i, normal, values); });
      curvatures_[0].store(i, normal, curvature);
      curvatures_[1].store(i, normal, P(T(0)));
      curvatures_[2].store(i, normal, curvature);
    }
  }

  ROHF_INLINE static void add_to_total(const Extent& extent, ResultColumns<T>& results) {
    using enum Quantity;
    const auto column = [&](Quantity which) { return results[static_cast<int>(which)].at; };
    for (int i = 0; i < extent.padded; ++i)
      column(p_total)[i] += column(p_filament)[i] + column(p_coupling)[i] + column(p_matrix)[i];
  }

  [[gnu::noinline]] void close_loops_on_lines(const Model<T>& model, Pace<T> pace,
                                              const MaterialStages<T>& stages, const Extent& extent,
                                              const T* start, T* end, ResultColumns<T>& results) {
    using P = Pack<T, 2>;
    for (int i = 0; i < extent.padded; i += P::lanes) {
      TiledOnLine<T, P> state{TiledVectors<T, P>::at(model, start, end, i), line<P>(i)};
      for_each_result<Detail::rates>(
          step_field_chain<Detail::rates>(model, pace, soft<P>(i),
                                          state.along(applied<P>(stages, i)),
                                          state.along(offset<P>(i)), state),
          [&](auto which, const P& values)
              __attribute__((always_inline)) { results[which.index].store(i, values); });
    }
  }

  Column<T> offset_x_, offset_y_, friction_, saturation_, pace_, curvatures_[3], line_x_, line_y_;
  bool keeps_curvatures_ = false;
  bool on_lines_ = false;
  bool relaxes_normal_ = false;
};

}  // namespace rohf::kernels::ROHF_ISA
