#pragma once

/// One step of a section, with results for every point.

#include <hwy/cache_control.h>

#include "kernels/cpu/material_stages.hpp"

namespace rohf::kernels::ROHF_ISA {

template <class T>
class StepKernel {
public:
  static void run(const Model<T>& model, const Section& section, const StepJob& job,
                  const T* pace) {
    StepKernel kernel(model, job, pace);
    for (int start = 0; start < section.points; start += slab_points) {
      kernel.step_slab(section, start);
    }
    if (kernel.beyond_cache()) hwy::FlushStream();
  }

private:
  // NOLINTNEXTLINE(*-member-init): the columns are scratch space
  ROHF_INLINE StepKernel(const Model<T>& model, const StepJob& job, const T* pace)
      : model_(model), job_(job), pace_(pace) {}

  [[nodiscard]] ROHF_INLINE bool beyond_cache() const { return job_.points >= (1 << 17); }

  void step_slab(const Section& section, int start) {
    const Extent extent = Extent::of<T>(section, start);
    const Index offset = state_offset(section, model_.chain.rows(), start);
    start_ = static_cast<const T*>(job_.start) + offset;
    end_ = static_cast<T*>(job_.end) + offset;
    Prefetcher prefetcher;
    if (beyond_cache()) aim_at_next_slab(extent, prefetcher);

    stages_.read(job_.sources, 0, job_.points, extent);
    if (job_.wants_tangents()) {
      step_with_tangents(extent);
    } else {
      stages_.evaluate(model_, extent, prefetcher);
      if (job_.results[result::flux] != nullptr || job_.results[result::stored_energy] != nullptr) {
        step_chains<Detail::all>(extent, prefetcher);
      } else {
        step_chains<Detail::rates>(extent, prefetcher);
      }
    }
    write_out(extent);
  }

  ROHF_INLINE void aim_at_next_slab(const Extent& extent, Prefetcher& prefetcher) const {
    const Index next = extent.first + slab_points;
    if (next + slab_points > job_.points) return;
    constexpr Index column_bytes = slab_points * sizeof(double);
    const Index numbers = Index{slab_points} * model_.chain.rows();
    prefetcher.add(start_ + numbers, numbers * Index{sizeof(T)});
    if (end_ != start_) prefetcher.add(end_ + numbers, numbers * Index{sizeof(T)});
    for (int kind = 0; kind < energy_kinds && job_.start_energies != nullptr; ++kind) {
      prefetcher.add(job_.start_energies + kind * job_.points + next, column_bytes);
    }
    const Source* sources[] = {&job_.sources.current, &job_.sources.field,
                               &job_.sources.temperature};
    for (const Source* source : sources) {
      if (source->spread == Spread::per_point) prefetcher.add(source->values + next, column_bytes);
    }
    prefetcher.spread_over(2 * slab_points / WidePack<T>::lanes +
                           slab_points / ChainPack<T>::lanes);
  }

  template <Detail Wanted>
  [[gnu::noinline]] void step_chains(const Extent& extent, Prefetcher& prefetcher) {
    using P = ChainPack<T>;
    for (int i = 0; i < extent.points; i += P::lanes) {
      prefetcher.next();
      auto cells = TiledCells<T, P>::at(model_.chain, start_, end_, i);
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
      auto cells = TiledCells<T, P>::at(model_.chain, start_, end_, i);
      const auto response =
          step_point<Detail::all>(model_, pace_, at.current, material(model_, at), cells);
      keep<Detail::all>(i, response);
      for_each_tangent(response,
                       [&](int which, const P& values) { results_[which].store(i, values); });
    }
  }

  template <Detail Wanted, class Real>
  ROHF_INLINE void keep(int point, const Response<Real>& response) {
    for_each_result(
        response, [&](int which, const auto& values) __attribute__((always_inline)) {
          if (Wanted == Detail::all || (which != result::flux && which != result::stored_energy)) {
            results_[which].store(point, values);
          }
        });
  }

  ROHF_INLINE void write_out(const Extent& extent) const {
    for (int which = 0; which < result::count; ++which) {
      if (job_.results[which] == nullptr) continue;
      write_result(results_[which], extent.points, beyond_cache(),
                   job_.results[which] + extent.first);
    }
    for (int kind = 0; kind < energy_kinds && job_.start_energies != nullptr; ++kind) {
      const Index first = kind * job_.points + extent.first;
      add_energy(results_[result::p_hysteresis + kind].at, pace_.dt(), extent.points,
                 job_.start_energies + first, job_.end_energies + first);
    }
  }

  MaterialStages<T> stages_;
  Column<T> results_[result::count];
  const Model<T>& model_;
  const StepJob& job_;
  Pace<T> pace_;
  const T* start_ = nullptr;
  T* end_ = nullptr;
};

}  // namespace rohf::kernels::ROHF_ISA
