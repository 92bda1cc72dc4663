#pragma once

/// What every drive of a magnet shares: the choice of its steps, and the search for its currents.

#include <fmt/core.h>

#include <functional>

#include "rohf/magnet.hpp"

namespace rohf {

/// A step cannot be taken; the message gives the time, the point and the cause.
struct Stuck : Error {
  using Error::Error;
};

/// Proposes steps, each as long as the verdict on the one before allows.
struct Stepper {
  struct Verdict {
    bool accepts;
    double factor;          ///< for the length of the next
    std::string trouble{};  ///< why it does not accept

    static Verdict of(const MagnetStep& step) {
      return {step.error <= 1, step_factor(step.error), step.trouble};
    }
  };

  static constexpr double first_step = 1e-6;  ///< s, after a switch
  double next_dt = 0;                         ///< s; 0 after a switch

  /// Calls `attempt(dt)` until that accepts a step, which it then has to commit. The step starts at
  /// `time`, does not pass `limit`, and is followed by one of at most `longest`.
  void step(double time, double limit, double longest,
            const std::function<Verdict(double)>& attempt);
};

/// The largest difference between two lists of numbers; NaN if any is.
double furthest(std::span<const double> a, std::span<const double> b);
/// Whether some change of the currents meets next to no inductance.
bool lacks_inductance(const Terminals& magnet);

/// Newton's method for the currents at a step's end, from the magnet's own guess. The first trial
/// is mostly the last.
///
/// `solve(terminals, around)` gives the circuit's Solution, which has `currents`, for a magnet that
/// shows those terminals at the currents `around`. The trial that is returned is that of
/// `solution`. If there is none to be found, its error says so.
template <class Solution, class Solve>
MagnetStep settle(Magnet& magnet, double dt, Solution& solution, const Solve& solve) {
  constexpr int most_trials = 8;
  constexpr double converged =
      0.15;  // the share of a step's error that may be left; the next step makes up for it
  MagnetStep step;
  const auto give_up = [&](std::string_view cause) {
    step.error = std::max(step.error, 4.0);
    step.trouble = fmt::format("{}, with the coil hottest in {}", cause, magnet.hottest_place());
    return step;
  };
  solution.currents = magnet.currents();
  try {
    for (int guess = 0; guess < 3; ++guess)  // for the iron
      solution = solve(magnet.estimate(dt, solution.currents), solution.currents);
    for (int trial = 0; trial < most_trials; ++trial) {
      step = magnet.trial(dt, solution.currents);
      if (lacks_inductance(step)) {
        return give_up(
            "the strands' moments cancel the winding's inductance, which they cannot with "
            "`screening: true`");
      }
      const Solution next = solve(step, solution.currents);
      const double miss = furthest(next.currents, solution.currents) / step.current_tolerance;
      // What the iteration has left can add only so much to the error.
      if (miss <= converged || step.error > 1 + miss) return step;
      solution = next;
    }
  } catch (const InputError& refusal) {
    return give_up(fmt::format("the iteration runs away ({})", refusal.what()));
  }
  return give_up("the currents do not settle");
}

}  // namespace rohf
