#pragma once

/// A heater strip through a step. Its bare steel has one temperature, and its stacks are resolved
/// in depth, since their own heat capacity makes most of the delay. A lane is a stack.

#include "kernels/heater_job.hpp"

namespace rohf::kernels {

template <class Team>
class StripHeat {
public:
  using Real = typename Team::Real;

  ROHF_INLINE StripHeat(const HeaterJob& job, Index strip)
      : job_(job),
        strip_(job.strip_list[strip]),
        index_(strip),
        voltage_(before(OfStrip::voltage)),
        steel_(before(OfStrip::steel)),
        hottest_(before(OfStrip::hottest)),
        spent_(before(OfStrip::spent)) {}

  ROHF_INLINE void step() {
    each_stack([&](int stack) __attribute__((always_inline)) {
      ROHF_NO_UNROLL
      for (int depth = 0; depth <= job_.depth; ++depth) {
        const Real own = Team::load(job_.nodes_before + depth * job_.stacks + stack);
        Team::store(node(depth, stack), select(layer(OfLayer::per_thickness, depth, stack) > 0.0,
                                               own, Team::load(job_.far_sides + stack)));
      }
      Team::store(job_.powers + stack, Real(0.0));
    });
    const double end = job_.clock + job_.dt - strip_.at;
    ROHF_NO_UNROLL
    for (double age = max(end - job_.dt, 0.0); age < end;) {
      // Backward Euler then errs by under a hundredth of the delay.
      const double next = min(end, age + max(2e-5, (age < 0.05 ? 0.01 : 0.02) * age));
      take_part(next - age);
      age = next;
    }
    give(OfStrip::voltage, voltage_);
    give(OfStrip::steel, steel_);
    give(OfStrip::hottest, hottest_);
    give(OfStrip::spent, spent_);
  }

private:
  /// A quantity, and its derivative by a temperature.
  using Sloped = Enthalpy<Real>;

  template <class Visit>
  ROHF_INLINE void each_stack(const Visit& visit) const {
    ROHF_NO_UNROLL
    for (int own = Team::first(); own < strip_.stacks; own += Team::width)
      visit(strip_.first_stack + own);
  }
  [[nodiscard]] ROHF_INLINE double before(OfStrip which) const {
    return job_.strips_before[static_cast<int>(which) * job_.strips + index_];
  }
  ROHF_INLINE void give(OfStrip which, double value) const {
    if (Team::leads()) job_.strips_after[static_cast<int>(which) * job_.strips + index_] = value;
  }
  [[nodiscard]] ROHF_INLINE Index at(int column, int depth, int stack) const {
    return (column * (job_.depth + 1) + depth) * job_.stacks + stack;
  }
  [[nodiscard]] ROHF_INLINE Real layer(OfLayer which, int depth, int stack) const {
    return Team::load(job_.of_layers + at(static_cast<int>(which), depth, stack));
  }
  [[nodiscard]] ROHF_INLINE double* sweep(OfSweep which, int depth, int stack) const {
    return job_.sweeps + at(static_cast<int>(which), depth, stack);
  }
  [[nodiscard]] ROHF_INLINE double* node(int depth, int stack) const {
    return job_.nodes_after + at(0, depth, stack);
  }
  [[nodiscard]] ROHF_INLINE Enthalpy<double> of_steel(int law) const {
    return normal_enthalpy(job_.tables + law * law_size, steel_, heat_interval(steel_));
  }
  template <class Number>
  [[nodiscard]] ROHF_INLINE static Number bounded(const Number& change, const Number& temperature) {
    return max(min(change, temperature), temperature * -0.5);
  }

  ROHF_INLINE void take_part(double dt) {
    // The capacitor decays exactly, at the resistance that the part starts with.
    const double own = of_steel(1).capacity * strip_.bare / strip_.area;
    const double whole = own + strip_.resistance;
    const double decay = exp2(-std::numbers::log2e * dt / (whole * strip_.capacitance));
    const double spent = strip_.capacitance * voltage_ * voltage_ * (1 - decay * decay) / 2;
    voltage_ *= decay;
    spent_ += spent;
    const double target = strip_.area * of_steel(0).value + spent * own / (whole * strip_.bare);

    ROHF_NO_UNROLL
    for (int iteration = 0; iteration < 30; ++iteration) {
      Real taken = 0.0, holding = 0.0;
      each_stack([&](int stack) __attribute__((always_inline)) {
        const Sloped own_part = eliminate(stack, dt, iteration == 0);
        taken = fma(own_part.value, Team::load(job_.widths + stack), taken);
        holding = fma(own_part.capacity, Team::load(job_.widths + stack), holding);
      });
      const Enthalpy<double> heat = of_steel(0);
      const double change = bounded((target - strip_.area * heat.value - Team::sum(taken)) /
                                        (strip_.area * heat.capacity + Team::sum(holding)),
                                    steel_);
      Real largest = abs(change) / steel_;
      steel_ += change;
      each_stack([&](int stack)
                     __attribute__((always_inline)) { largest = max(largest, substitute(stack)); });
      if (Team::highest(largest) < 1e-2) break;  // and what is left is of its square
    }
    hottest_ = max(hottest_, steel_);
    each_stack([&](int stack) __attribute__((always_inline)) {
      // A turn that has grown hotter than its heater is not cooled by it, which is the safe side.
      const Real power = max(outflow(stack), Real(0.0)) * Team::load(job_.widths + stack);
      Team::store(job_.powers + stack,
                  fma(power, Real(dt / job_.dt), Team::load(job_.powers + stack)));
    });
  }

  /// Newton's method for a stack's nodes, eliminated from the far side: each node's change is its
  /// offset plus its ratio times that of the node before. Returns the heat (J/m2) that the stack
  /// then takes from the steel.
  [[nodiscard]] ROHF_INLINE Sloped eliminate(int stack, double dt, bool is_first) const {
    Sloped held{0.0, 0.0}, passed{0.0, 0.0};  // by the node beyond a layer, to its own layer
    Real far = Team::load(node(job_.depth, stack));
    Real far_interval = heat_interval(far);
    const auto gain = [&](int depth, const Real& heat) __attribute__((always_inline)) {
      if (is_first) Team::store(sweep(OfSweep::heat_before, depth, stack), heat);
      return heat - Team::load(sweep(OfSweep::heat_before, depth, stack));
    };
    ROHF_NO_UNROLL
    for (int depth = job_.depth - 1; depth >= 0; --depth) {
      const Real near = Team::load(node(depth, stack));
      const Real near_interval = heat_interval(near);
      const Real laws = layer(OfLayer::laws, depth, stack);
      const Real half = layer(OfLayer::half_thickness, depth, stack);
      const Real pace = layer(OfLayer::per_thickness, depth, stack) * dt;
      const Sloped warm = normal_enthalpy(job_.tables + law_size, near, laws + near_interval);
      const Sloped cold = normal_enthalpy(job_.tables + law_size, far, laws + far_interval);
      const Sloped behind = normal_enthalpy(job_.tables, far, laws + far_interval);
      const Real flow = (warm.value - cold.value) * pace;
      const Real by_near = warm.capacity * pace, by_far = cold.capacity * pace;

      const Real holding = fma(behind.capacity, half, held.capacity + passed.capacity + by_far);
      const Real per_holding =
          select(held.capacity > 0.0, 1.0 / max(holding, Real(tiny)), Real(0.0));
      const Real offset =
          (flow - passed.value - gain(depth + 1, fma(behind.value, half, held.value))) *
          per_holding;
      const Real ratio = by_near * per_holding;
      Team::store(sweep(OfSweep::offset, depth + 1, stack), offset);
      Team::store(sweep(OfSweep::ratio, depth + 1, stack), ratio);

      const Sloped own = normal_enthalpy(job_.tables, near, laws + near_interval);
      held = {own.value * half, own.capacity * half};
      passed = {flow - by_far * offset, by_near - by_far * ratio};
      far = near;
      far_interval = near_interval;
    }
    return {gain(0, held.value) + passed.value, held.capacity + passed.capacity};
  }

  /// Moves a stack's nodes to follow the steel, and returns the largest move as a share.
  [[nodiscard]] ROHF_INLINE Real substitute(int stack) const {
    Real change = steel_ - Team::load(node(0, stack));
    Real largest = 0.0;
    Team::store(node(0, stack), Real(steel_));
    ROHF_NO_UNROLL
    for (int depth = 1; depth < job_.depth; ++depth) {
      const Real now = Team::load(node(depth, stack));
      change = bounded(fma(Team::load(sweep(OfSweep::ratio, depth, stack)), change,
                           Team::load(sweep(OfSweep::offset, depth, stack))),
                       now);
      largest = max(largest, abs(change) / now);
      Team::store(node(depth, stack), now + change);
    }
    return largest;
  }

  /// W/m2, through a stack's last layer.
  [[nodiscard]] ROHF_INLINE Real outflow(int stack) const {
    const Real far = Team::load(job_.far_sides + stack);
    Real near = far, laws = 0.0, per_thickness = 0.0;
    ROHF_NO_UNROLL
    for (int depth = 0; depth < job_.depth; ++depth) {
      const Real own = layer(OfLayer::per_thickness, depth, stack);
      near = select(own > 0.0, Team::load(node(depth, stack)), near);
      laws = select(own > 0.0, layer(OfLayer::laws, depth, stack), laws);
      per_thickness = select(own > 0.0, own, per_thickness);
    }
    const double* conduction = job_.tables + law_size;
    return (normal_enthalpy(conduction, near, laws + heat_interval(near)).value -
            normal_enthalpy(conduction, far, laws + heat_interval(far)).value) *
           per_thickness;
  }

  const HeaterJob& job_;
  const Strip& strip_;
  Index index_;
  double voltage_, steel_, hottest_, spent_;
};

template <class Team>
ROHF_INLINE void work_on(const HeaterJob& job, Index strip) {
  StripHeat<Team>(job, strip).step();
}

}  // namespace rohf::kernels
