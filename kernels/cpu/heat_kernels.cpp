// Compiled once for each instruction set, as kernels.cpp is.

#include "kernels/cpu/kernels.hpp"
#include "kernels/cpu/pack.hpp"
#include "kernels/physics/cell_heat.hpp"
#include "kernels/physics/turn_heat.hpp"

namespace rohf::kernels::ROHF_ISA {
namespace {

/// A whole tile of turns, or as many cells of one turn, at once.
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

void heat_cells(const CellJob& job, Index turn) {
  for (int cell = 0; cell < job.stride; cell += turn_lanes)
    CellHeat<TileLanes>(job, turn, cell).step();
}

}  // namespace

const CpuHeatKernels heat_kernels{heat_tile, heat_cells};

}  // namespace rohf::kernels::ROHF_ISA
