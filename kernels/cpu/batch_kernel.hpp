#pragma once

/// Many steps of a chunk. A slab goes through all of them before the next one is touched, so
/// its state never leaves the first-level cache.

#include "kernels/cpu/field_stages.hpp"

namespace rohf::kernels::ROHF_ISA {

template <class T>
class BatchKernel {
public:
  static void run(const Model<T>& model, const Chunk& chunk, const BatchJob& job, const T* paces,
                  Balance* totals, Index stride) {
    const bool wants_totals = job.lengths != nullptr;

    for (Index step = 0; step < job.steps && wants_totals; ++step) {
      totals[step * stride] = {0, {}, -1, chunk.first};
    }
    BatchKernel kernel(model, job);

    for (int start = 0; start < chunk.points; start += slab_points) {
      const Extent extent = Extent::of<T>(chunk, start);
      T* state = static_cast<T*>(job.state) + state_offset(chunk, model.rows(), start);
      Prefetcher prefetcher;
      kernel.aim_at_next_slab(extent, state, prefetcher);
      kernel.begin_slab(extent);
      if (kernel.is_magnetized())
        kernel.field_stages_.find_lines(model, job.sources.field, job.points, extent, state);
      for (Index step = 0; step < job.steps; ++step) {
        kernel.stages_.read(job.sources, step, job.points, extent);
        kernel.stages_.evaluate_thermal(model, extent, prefetcher);
        kernel.stages_.evaluate(model, extent, prefetcher);
        const Pace<T> pace(paces + step * Pace<T>::size(model.chain.cells));
        if (wants_totals) {
          kernel.step_chains<true>(extent, pace, state, totals + step * stride);
          kernel.find_peak(extent, totals[step * stride]);
        } else {
          kernel.step_chains<false>(extent, pace, state, nullptr);
        }
        if (kernel.is_magnetized()) {
          kernel.magnetize(extent, pace, state, wants_totals ? totals + step * stride : nullptr);
          if (job.moments != nullptr)
            FieldStages<T>::write_moments(model, extent, state, job.points,
                                          job.moments + 2 * step * job.points);
        }
      }
      kernel.end_slab(extent);
    }
  }

private:
  using P = ChainPack<T>;
  using Vector = Pack<T, 1>;

  // NOLINTNEXTLINE(*-member-init): the columns are scratch space
  ROHF_INLINE BatchKernel(const Model<T>& model, const BatchJob& job) : model_(model), job_(job) {}

  [[nodiscard]] ROHF_INLINE bool is_magnetized() const { return model_.magnetization.cells > 0; }
  [[nodiscard]] ROHF_INLINE int kinds() const {
    return is_magnetized() ? point_kinds : transport_kinds;
  }

  ROHF_INLINE void aim_at_next_slab(const Extent& extent, const T* state,
                                    Prefetcher& prefetcher) const {
    const Index next = extent.first + slab_points;
    if (!prefetcher.add_next_slab(model_, extent, job_.points, state, state, job_.energies,
                                  kinds()))
      return;
    for (const auto member : Sources::all) {
      const T* pattern = static_cast<const T*>((job_.sources.*member).pattern);
      if (pattern != nullptr) prefetcher.add(pattern + next, slab_points * sizeof(T));
    }
    // Over a few steps, so that no request waits for another.
    prefetcher.spread_over((job_.steps < 8 ? static_cast<int>(job_.steps) : 8) * slab_points /
                           WidePack<T>::lanes);
  }

  void begin_slab(const Extent& extent) {
    for (int kind = 0; kind < kinds(); ++kind) {
      for (int i = 0; i < extent.padded; ++i) energies_[kind].at[i] = 0;
      if (job_.energies == nullptr) continue;
      const double* from = job_.energies + kind * job_.points + extent.first;
      for (int i = 0; i < extent.points; ++i) energies_[kind].at[i] = from[i];
    }
    if (job_.lengths == nullptr) return;
    const T* pattern = static_cast<const T*>(job_.sources.current.pattern);
    for (int i = 0; i < extent.points; ++i) {
      length_.at[i] = T(job_.lengths[extent.first + i]);
      voltage_weight_.at[i] =
          length_.at[i] * (pattern != nullptr ? pattern[extent.first + i] : T(1));
    }
    extent.pad(length_, T(0));
    extent.pad(voltage_weight_, T(0));
  }

  void end_slab(const Extent& extent) const {
    for (int kind = 0; kind < kinds() && job_.energies != nullptr; ++kind) {
      double* to = job_.energies + kind * job_.points + extent.first;
      for (int i = 0; i < extent.points; ++i) to[i] = energies_[kind].at[i];
    }
  }

  template <bool WithTotals>
  [[gnu::noinline]] void step_chains(const Extent& extent, Pace<T> pace, T* state,
                                     Balance* totals) {
    Vector voltage = T(0);
    Vector powers[transport_kinds];
    for (Vector& power : powers) power = T(0);
    for (int i = 0; i < extent.points; i += P::lanes) {
      auto cells = TiledCells<T, P>::at(model_, state, state, i);
      const Response<P> response = step_point<Detail::rates>(
          model_, pace, P::load(stages_.current.at + i), stages_.template at<P>(i), cells);
      for_each_result<Detail::rates>(
          response, [&](auto which, const P& power) __attribute__((always_inline)) {
            if constexpr (constexpr int kind = decltype(which)::loss; kind >= 0) {
              (power * pace.dt()).add_to(energies_[kind].at + i);
              if constexpr (WithTotals) power.add_products(P::load(length_.at + i), powers[kind]);
            }
          });
      if constexpr (WithTotals) {
        response.voltage.add_products(P::load(voltage_weight_.at + i), voltage);
      }
    }
    if constexpr (WithTotals) {
      totals->voltage += voltage.sum();
      for (int kind = 0; kind < transport_kinds; ++kind)
        totals->power.values[kind] += powers[kind].sum();
    }
  }

  [[gnu::noinline]] void magnetize(const Extent& extent, Pace<T> pace, T* state, Balance* totals) {
    field_stages_.template step<Detail::rates>(model_, pace, stages_, extent, state, state,
                                               powers_);
    for (int kind = transport_kinds; kind < point_kinds; ++kind) {
      const T* powers = powers_[static_cast<int>(loss_kinds[kind])].at;
      Vector sum = T(0);
      for (int i = 0; i < extent.points; i += P::lanes) {
        const P power = P::load(powers + i);
        (power * pace.dt()).add_to(energies_[kind].at + i);
        if (totals != nullptr) power.add_products(P::load(length_.at + i), sum);
      }
      if (totals != nullptr) totals->power.values[kind] += sum.sum();
    }
  }

  ROHF_INLINE void find_peak(const Extent& extent, Balance& totals) const {
    const T* loads = stages_.load.at;
    P highest = P::load(loads);
    for (int i = P::lanes; i < extent.points; i += P::lanes) {
      highest = max(highest, P::load(loads + i));
    }
    const T peak = min(highest.largest(), T(highest_load));
    if (peak <= totals.peak_load) return;
    constexpr std::uint64_t all_lanes = ~std::uint64_t{0} >> (64 - P::lanes);
    int i = 0;
    std::uint64_t below = 0;
    while ((below = (P::load(loads + i) < peak).bits()) == all_lanes) i += P::lanes;
    totals.peak_load = peak;
    totals.peak_point = extent.first + i + __builtin_ctzll(~below);
  }

  MaterialStages<T> stages_;
  FieldStages<T> field_stages_;
  ResultColumns<T> powers_;
  Column<double> energies_[point_kinds];
  Column<T> length_, voltage_weight_;
  const Model<T>& model_;
  const BatchJob& job_;
};

}  // namespace rohf::kernels::ROHF_ISA
