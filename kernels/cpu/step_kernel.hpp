#pragma once

/// One step of a chunk, with results for every point.

#include <hwy/cache_control.h>

#include "kernels/cpu/field_stages.hpp"

namespace rohf::kernels::ROHF_ISA {

template <class T>
class StepKernel {
public:
  static void run(const Model<T>& model, const Chunk& chunk, const StepJob& job, const T* pace) {
    StepKernel kernel(model, job, pace);
    for (int start = 0; start < chunk.points; start += slab_points) {
      kernel.step_slab(chunk, start);
    }
    if (kernel.beyond_cache()) hwy::FlushStream();
  }

private:
  // NOLINTNEXTLINE(*-member-init): the columns are scratch space
  ROHF_INLINE StepKernel(const Model<T>& model, const StepJob& job, const T* pace)
      : model_(model), job_(job), pace_(pace) {
    if (job.curvatures != nullptr) field_stages_.keep_curvatures();
  }

  /// A magnetised point has about three times the state and the results.
  [[nodiscard]] ROHF_INLINE bool beyond_cache() const {
    return job_.points >= (is_magnetized() ? 1 << 15 : 1 << 17);
  }

  [[nodiscard]] ROHF_INLINE bool is_magnetized() const { return model_.magnetization.cells > 0; }
  [[nodiscard]] ROHF_INLINE int kinds() const {
    return job_.start_energies == nullptr ? 0 : is_magnetized() ? point_kinds : transport_kinds;
  }

  void step_slab(const Chunk& chunk, int start) {
    const Extent extent = Extent::of<T>(chunk, start);
    const Index offset = state_offset(chunk, model_.rows(), start);
    start_ = static_cast<const T*>(job_.start) + offset;
    end_ = static_cast<T*>(job_.end) + offset;
    Prefetcher prefetcher;
    if (beyond_cache()) aim_at_next_slab(extent, prefetcher);

    stages_.read(job_.sources, 0, job_.points, extent);
    stages_.evaluate_thermal(model_, extent, prefetcher);
    if (job_.wants_tangents) {
      step_with_tangents(extent);
    } else {
      stages_.evaluate(model_, extent, prefetcher);
      if (job_.wants_detail) {
        step_chains<Detail::all>(extent, prefetcher);
      } else {
        step_chains<Detail::rates>(extent, prefetcher);
      }
    }
    if (is_magnetized()) {
      if (job_.wants_field_tangents) {
        FieldStages<T>::differentiate(model_, pace_, stages_, extent, start_, results_);
      }
      field_stages_.template step<Detail::all>(model_, pace_, stages_, extent, start_, end_,
                                               results_);
    }
    write_out(extent);
  }

  ROHF_INLINE void aim_at_next_slab(const Extent& extent, Prefetcher& prefetcher) const {
    const Index next = extent.first + slab_points;
    if (!prefetcher.add_next_slab(model_, extent, job_.points, start_, end_, job_.start_energies,
                                  kinds()))
      return;
    constexpr Index column_bytes = slab_points * sizeof(double);
    for (const auto member : Sources::all) {
      const Source& source = job_.sources.*member;
      if (source.spread == Spread::per_point) prefetcher.add(source.values + next, column_bytes);
    }
    prefetcher.spread_over(2 * slab_points / WidePack<T>::lanes +
                           slab_points / ChainPack<T>::lanes);
  }

  template <Detail Wanted>
  [[gnu::noinline]] void step_chains(const Extent& extent, Prefetcher& prefetcher) {
    using P = ChainPack<T>;
    for (int i = 0; i < extent.points; i += P::lanes) {
      prefetcher.next();
      auto cells = TiledCells<T, P>::at(model_, start_, end_, i);
      keep<Wanted>(i, step_point<Wanted>(model_, pace_, P::load(stages_.current.at + i),
                                         stages_.template at<P>(i), cells));
    }
  }

  [[gnu::noinline]] void step_with_tangents(const Extent& extent) {
    using P = Pack<T, 1>;
    for (int i = 0; i < extent.points; i += P::lanes) {
      const auto at =
          with_tangents<T, P>({P::load(stages_.current.at + i), P::load(stages_.field.at + i),
                               P::load(stages_.temperature.at + i)});
      auto cells = TiledCells<T, P>::at(model_, start_, end_, i);
      using Number = decltype(at.current);
      const auto warmth = Dual<T, P, directions>::variable(
          stages_.template surface_temperature<P>(i), by_temperature);
      const Material<Number> now = material(model_, thermal_part(model_.surface, warmth), at);
      stages_.load.store(i, now.load.value);
      stages_.resistance.store(i, now.resistance.value);
      const auto response = step_point<Detail::all>(model_, pace_, at.current, now, cells);
      keep<Detail::all>(i, response);
      for_each_tangent(
          response, [&](auto which, const P& values) { results_[which.index].store(i, values); });
    }
  }

  template <Detail Wanted, class Real>
  ROHF_INLINE void keep(int point, const Response<Real>& response) {
    for_each_result<Wanted>(
        response, [&](auto which, const auto& values) __attribute__((always_inline)) {
          results_[which.index].store(point, values);
        });
  }

  ROHF_INLINE void write_out(const Extent& extent) {
    for (int i = 0; i < extent.points && job_.result(Quantity::load) != nullptr; ++i) {
      stages_.load.at[i] = min(stages_.load.at[i], T(highest_load));
    }
    for (int which = 0; which < quantity_count; ++which) {
      if (job_.results[which] == nullptr) continue;
      const Column<T>& column = Quantity{which} == Quantity::load         ? stages_.load
                                : Quantity{which} == Quantity::resistance ? stages_.resistance
                                                                          : results_[which];
      // The engine has cleared what a strand without magnetisation does not give.
      if (quantity_table[which].mechanism == Mechanism::transport || is_magnetized()) {
        write_result(column, extent.points, beyond_cache(), job_.results[which] + extent.first);
      }
    }
    for (int part = 0; part < 3 && job_.curvatures != nullptr && is_magnetized(); ++part) {
      write_result(field_stages_.curvature(part), extent.points, beyond_cache(),
                   job_.curvatures + part * job_.points + extent.first);
    }
    for (int kind = 0; kind < kinds(); ++kind) {
      const Index first = kind * job_.points + extent.first;
      add_energy(results_[static_cast<int>(loss_kinds[kind])].at, pace_.dt(), extent.points,
                 job_.start_energies + first, job_.end_energies + first);
    }
  }

  MaterialStages<T> stages_;
  FieldStages<T> field_stages_;
  ResultColumns<T> results_;
  const Model<T>& model_;
  const StepJob& job_;
  Pace<T> pace_;
  const T* start_ = nullptr;
  T* end_ = nullptr;
};

}  // namespace rohf::kernels::ROHF_ISA
