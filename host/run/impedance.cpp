#include "host/run/impedance.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

namespace rohf {
namespace {

/// The strands' steps are of first order, so the limit is taken from these and twice as many.
constexpr int steps_a_cycle = 64;
constexpr int most_cycles = 24;
constexpr double repeats_within = 2e-3;

/// While it `grows`, the amplitude rises evenly from nothing, which leaves slow currents no offset.
Impedance one_cycle(Magnet& magnet, const Sine& sine, int steps, bool grows) {
  const double dt = 1 / (sine.frequency * steps);
  const double to_ohms = 2 / (steps * sine.amplitude * sine.amplitude);
  Impedance found{sine.frequency};
  std::vector<double> currents = magnet.currents();
  double before = 0;
  double swing = 0;
  for (int step = 1; step <= steps; ++step) {
    const double share = static_cast<double>(step) / steps;
    const double now =
        sine.amplitude * (grows ? share : 1) * std::sin(2 * std::numbers::pi * share);
    std::ranges::fill(currents, sine.current + now);
    const MagnetStep own = magnet.trial(dt, currents);
    magnet.commit();
    found.inductance +=
        dt * std::accumulate(own.voltage.begin(), own.voltage.end(), 0.0) * (now - before);
    swing += std::pow(now - before, 2);
    found.winding += own.power * to_ohms;
    found.metal += own.metal_power * to_ohms;
    before = now;
  }
  found.inductance /= swing;
  return found;
}

Impedance settle(Magnet& magnet, const Sine& sine, int steps) {
  const auto is_near = [](double a, double b) {
    return std::abs(a - b) <= repeats_within * std::abs(b);
  };
  Impedance last = one_cycle(magnet, sine, steps, false);
  for (int cycle = 1; cycle < most_cycles && !last.has_settled; ++cycle) {
    const Impedance before = std::exchange(last, one_cycle(magnet, sine, steps, false));
    last.has_settled = is_near(before.inductance, last.inductance) &&
                       is_near(before.resistance(), last.resistance());
  }
  return last;
}

}  // namespace

Impedance find_impedance(Magnet& magnet, const Sine& sine) {
  magnet.initialize(std::vector(magnet.currents().size(), sine.current));
  one_cycle(magnet, sine, steps_a_cycle, true);
  const Impedance coarse = settle(magnet, sine, steps_a_cycle);
  Impedance limit = settle(magnet, sine, 2 * steps_a_cycle);
  limit.inductance += limit.inductance - coarse.inductance;
  limit.metal += limit.metal - coarse.metal;
  for (int kind = 0; kind < loss_count; ++kind)
    limit.winding.values[kind] =
        std::max(0.0, 2 * limit.winding.values[kind] - coarse.winding.values[kind]);
  return limit;
}

}  // namespace rohf
