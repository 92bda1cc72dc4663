#pragma once

/// Many steps of a section. A slab goes through all of them before the next one is touched, so
/// its state never leaves the first-level cache.

#include "kernels/cpu/material_stages.hpp"

namespace rohf::kernels::ROHF_ISA {

template <class T>
class BatchKernel {
public:
  static void run(const Model<T>& model, const Section& section, const BatchJob& job,
                  const T* paces, Totals* totals, Index stride) {
    const bool wants_totals = job.lengths != nullptr;
    // Until the last slab is done, peak_load holds a logarithm.
    for (Index step = 0; step < job.steps && wants_totals; ++step) {
      totals[step * stride] = {0, 0, 0, 0, log_zero, section.first};
    }
    BatchKernel kernel(model, job);
    Prefetcher idle;
    for (int start = 0; start < section.points; start += slab_points) {
      const Extent extent = Extent::of<T>(section, start);
      T* state = static_cast<T*>(job.state) + state_offset(section, model.chain.rows(), start);
      kernel.begin_slab(extent);
      for (Index step = 0; step < job.steps; ++step) {
        kernel.stages_.read(job.sources, step, job.points, extent);
        kernel.stages_.evaluate(model, extent, idle);
        const Pace<T> pace(paces + step * Pace<T>::size(model.chain.cells));
        if (wants_totals) {
          kernel.step_chains<true>(extent, pace, state, totals + step * stride);
          kernel.find_peak(extent, totals[step * stride]);
        } else {
          kernel.step_chains<false>(extent, pace, state, nullptr);
        }
      }
      kernel.end_slab(extent);
    }
    for (Index step = 0; step < job.steps && wants_totals; ++step) {
      totals[step * stride].peak_load = exp2(totals[step * stride].peak_load);
    }
  }

private:
  using P = ChainPack<T>;
  using Vector = Pack<T, 1>;

  // NOLINTNEXTLINE(*-member-init): the columns are scratch space
  ROHF_INLINE BatchKernel(const Model<T>& model, const BatchJob& job) : model_(model), job_(job) {}

  void begin_slab(const Extent& extent) {
    for (int kind = 0; kind < energy_kinds; ++kind) {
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
    for (int kind = 0; kind < energy_kinds && job_.energies != nullptr; ++kind) {
      double* to = job_.energies + kind * job_.points + extent.first;
      for (int i = 0; i < extent.points; ++i) to[i] = energies_[kind].at[i];
    }
  }

  template <bool WithTotals>
  [[gnu::noinline]] void step_chains(const Extent& extent, Pace<T> pace, T* state, Totals* totals) {
    Vector voltage = T(0);
    Vector powers[energy_kinds] = {T(0), T(0), T(0)};
    for (int i = 0; i < extent.points; i += P::lanes) {
      auto cells = TiledCells<T, P>::at(model_.chain, state, state, i);
      const Response<P> response = step_point<Detail::rates>(
          model_, pace, P::load(stages_.current.at + i), stages_.template at<P>(i), cells);
      const auto add_power = [&](int kind, const P& power) __attribute__((always_inline)) {
        (power * pace.dt()).add_to(energies_[kind].at + i);
        if constexpr (WithTotals) power.add_products(P::load(length_.at + i), powers[kind]);
      };
      add_power(0, response.p_hysteresis);
      add_power(1, response.p_eddy);
      add_power(2, response.p_joule);
      if constexpr (WithTotals) {
        response.voltage.add_products(P::load(voltage_weight_.at + i), voltage);
      }
    }
    if constexpr (WithTotals) {
      totals->voltage += voltage.sum();
      totals->p_hysteresis += powers[0].sum();
      totals->p_eddy += powers[1].sum();
      totals->p_joule += powers[2].sum();
    }
  }

  ROHF_INLINE void find_peak(const Extent& extent, Totals& totals) const {
    const T* log_load = stages_.log_load.at;
    P highest = P::load(log_load);
    for (int i = P::lanes; i < extent.points; i += P::lanes) {
      highest = max(highest, P::load(log_load + i));
    }
    const T peak = min(highest.largest(), T(highest_log_load));
    if (peak <= totals.peak_load) return;
    constexpr std::uint64_t all_lanes = ~std::uint64_t{0} >> (64 - P::lanes);
    int i = 0;
    std::uint64_t below = 0;
    while ((below = (P::load(log_load + i) < peak).bits()) == all_lanes) i += P::lanes;
    totals.peak_load = peak;
    totals.peak_point = extent.first + i + __builtin_ctzll(~below);
  }

  MaterialStages<T> stages_;
  Column<double> energies_[energy_kinds];
  Column<T> length_, voltage_weight_;
  const Model<T>& model_;
  const BatchJob& job_;
};

}  // namespace rohf::kernels::ROHF_ISA
