// Compiled once for each instruction set, as kernels.cpp is.

#include "kernels/cpu/kernels.hpp"
#include "kernels/cpu/pack.hpp"
#include "kernels/field_jobs.hpp"
#include "kernels/physics/cell_heat.hpp"
#include "kernels/physics/heater.hpp"
#include "kernels/physics/turn_heat.hpp"
#include "kernels/physics/turn_tables.hpp"

namespace rohf::kernels::ROHF_ISA {
namespace {

/// A whole tile of turns at once.
struct TileLanes {
  using Real = Pack<double, turn_lanes / Pack<double, 1>::lanes>;

  ROHF_INLINE static Real load(const double* from) { return Real::load(from); }
  ROHF_INLINE static Real load(const float* from) {
    double wide[turn_lanes];
    for (int lane = 0; lane < turn_lanes; ++lane) wide[lane] = from[lane];
    return Real::load(wide);
  }
  ROHF_INLINE static Real gather(const double* from, const std::int32_t* indices) {
    // A turn's slices mostly lie side by side, and a load is several times as quick as a gather.
    std::int32_t apart = 0;
    for (int lane = 0; lane < turn_lanes; ++lane) apart |= indices[lane] - lane - indices[0];
    return apart == 0 ? Real::load(from + indices[0]) : Real::gather(from, indices);
  }
  ROHF_INLINE static void store(double* to, const Real& values) { values.store(to); }
};

void heat_tile(const HeatJob& job, Index tile) {
  const TurnHeat<TileLanes> turns(job, tile * turn_lanes);
  if (job.stage == HeatJob::Stage::predict) turns.predict();
  if (job.stage == HeatJob::Stage::balance) turns.balance();
  if (job.stage == HeatJob::Stage::settle) turns.settle();
  if (job.stage == HeatJob::Stage::refresh) turns.refresh();
}

/// A team of one, with two vectors: one waits for its long chains of operations, and four spill.
struct VectorTeam {
  using Vector = Pack<double, 1>;
  using Real = Pack<double, 2>;
  static constexpr int width = Real::lanes;
  static_assert(member_lanes % width == 0);

  ROHF_INLINE static constexpr int first() { return 0; }
  ROHF_INLINE static constexpr bool leads() { return true; }
  ROHF_INLINE static void wait() {}
  ROHF_INLINE static Real count_from(int first) {
    static constexpr double lanes[member_lanes]{0, 1, 2,  3,  4,  5,  6,  7,
                                                8, 9, 10, 11, 12, 13, 14, 15};
    return Real::load(lanes) + static_cast<double>(first);
  }
  template <class Function>
  ROHF_INLINE static Real each_lane(int first, const Function& function) {
    double values[width];
#pragma GCC unroll 1
    for (int lane = 0; lane < width; ++lane) values[lane] = function(first + lane);
    return Real::load(values);
  }
  ROHF_INLINE static Real load(const double* from) { return Real::load(from); }
  ROHF_INLINE static Real load(const float* from) {
    double wide[width];
    for (int lane = 0; lane < width; ++lane) wide[lane] = from[lane];
    return Real::load(wide);
  }
  ROHF_INLINE static void store(double* to, const Real& values, int count = width) {
    if (count >= width) return values.store(to);
    double all[width];
    values.store(all);
    std::memcpy(to, all, count * sizeof(double));
  }
  ROHF_INLINE static double sum(const Real& own) {
    Vector all = 0.0;
    own.add_products(1.0, all);
    return all.sum();
  }
  ROHF_INLINE static double highest(const Real& own) { return own.largest(); }
};

template <class Job>
void work_alone(const Job& job, Index item) {
  work_on<VectorTeam>(job, item);
}

}  // namespace

constinit const CpuHeatKernels heat_kernels{
    heat_tile,
    {work_alone<TableJob>, work_alone<HeaterJob>, work_alone<CellJob>, work_alone<ProductJob>}};

}  // namespace rohf::kernels::ROHF_ISA
