#pragma once

/// The chain of cells (Glock, Dular, Verweij and Wozniak, 2025), stepped by backward Euler.

#include "kernels/math/dual.hpp"
#include "kernels/physics/model.hpp"
#include "kernels/physics/result.hpp"

namespace rohf::kernels {

template <class Real>
struct CellState {
  Real reversible;  ///< I_rev, A
  Real memory;      ///< G, A; kept under the lumped rule only
};

/// How a step splits the current, I = I_rev + I_irr + I_eddy.
template <class Real>
struct CellStep {
  CellState<Real> end;
  Real change;        ///< D, of I_rev
  Real irreversible;  ///< I - G
  Real eddy;          ///< eta D/dt
};

/// `threshold` is f xi, `relaxation` dt/(dt + eta) and `lag` eta/(dt + eta).
template <MemoryRule Rule, class Real>
ROHF_INLINE CellStep<Real> step_cell(const CellState<Real>& start, const Real& current,
                                     const Real& threshold, const Real& relaxation,
                                     const Real& lag) {
  // G = clamp(m, I - f xi, I + f xi), formed so that a cell that sticks moves by exactly 0.
  constexpr bool lumped = Rule == MemoryRule::lumped;
  const Real& memory = lumped ? start.memory : start.reversible;
  const Real pull = current - memory;
  const Real irreversible = limit(pull, threshold);
  const Real slip = pull - irreversible;
  const Real end_memory = memory + slip;
  const Real gap = lumped ? end_memory - start.reversible : slip;  // G - I_rev
  const Real reversible = fma(relaxation, gap, start.reversible);
  // D is the change that was really stored: its rounding errors then cancel over a slow ramp.
  return {{reversible, end_memory}, reversible - start.reversible, irreversible, lag * gap};
}

template <class Real>
struct ChainSums {
  Real flux_change;    ///< Wb/m
  Real hysteresis;     ///< J/m in this step
  Real eddy;           ///< J/m in this step
  Real flux;           ///< Wb/m
  Real stored_energy;  ///< J/m
};

/// Steps every cell. `Cells` holds the state: it has load<Rule>(k), store<Rule>(k, state), and a
/// `capacity` that is not 0 if it lives in registers, which need the loop unrolled.
template <MemoryRule Rule, Detail Wanted, class T, class Real, class Cells>
ROHF_INLINE ChainSums<Real> step_chain(const Chain<T>& chain, Pace<T> pace, const Real& current,
                                       const Real& scale, Cells& cells) {
  ChainSums<Real> sums{T(0), T(0), T(0), T(0), T(0)};
  const auto add_cell = [&](int k) __attribute__((always_inline)) {
    const auto start = cells.template load<Rule>(k);
    const CellStep<Real> step =
        step_cell<Rule, Real>({start.reversible, start.memory}, current,
                              scale * chain.coercivity[k], pace.relaxation(k), pace.lag(k));
    cells.template store<Rule>(k, {value_of(step.end.reversible), value_of(step.end.memory)});

    const Real flux_change = step.change * chain.inductance[k];
    sums.flux_change = sums.flux_change + flux_change;
    sums.hysteresis = fma(flux_change, step.irreversible, sums.hysteresis);
    sums.eddy = fma(flux_change, step.eddy, sums.eddy);
    if constexpr (Wanted == Detail::all) {
      const Real flux = step.end.reversible * chain.inductance[k];
      sums.flux = sums.flux + flux;
      sums.stored_energy = fma(flux * T(0.5), step.end.reversible, sums.stored_energy);
    }
  };
  const int count = chain.cells;
  if constexpr (Cells::capacity > 0) {
    ROHF_UNROLL
    for (int first = 0; first < Cells::capacity; first += 4) {
      // Each way out of the loop costs a move for every cell before it, so there are few.
      if (first >= count) break;
      ROHF_UNROLL
      for (int k = first; k < first + 4; ++k) {
        if (k < count) add_cell(k);
      }
    }
  } else if constexpr (has_tangents<Real>) {
    ROHF_NO_UNROLL  // or a GPU thread runs out of registers
    for (int k = 0; k < count; ++k) add_cell(k);
  } else {
    for (int k = 0; k < count; ++k) add_cell(k);
  }
  return sums;
}

}  // namespace rohf::kernels
