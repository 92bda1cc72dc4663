#include "host/run/circuit_warnings.hpp"

#include <fmt/core.h>

namespace rohf {
namespace {

/// Returns whether the protection has been triggered.
bool check_detection(const RunPlan& run, const DischargeResults& found, double end, Notes& notes) {
  const Protection& circuit = *run.discharge;
  if (!circuit.detection) return true;
  if (!found.trigger_time) {
    if (!found.threshold_time && !circuit.detection->bridge.empty() &&
        std::abs(found.resistance * circuit.current) > circuit.detection->voltage)
      notes.warn(
          "The detection's bridge misses the quench, which is even on both of its sides, or lies "
          "outside them.");
    if (!found.failure.empty()) return false;
    const char* remedy = std::isfinite(circuit.until_current)
                             ? "Check the threshold (V) and the quench"
                             : "Lengthen the duration, or give an until_current";
    notes.warn(found.threshold_time || circuit.detection->at
                   ? fmt::format("The run ends before the trigger at {}, so nothing is switched "
                                 "and the hot spot is far too low. {}.",
                                 engineering(circuit.detection->at.value_or(
                                                 found.threshold_time.value_or(0) +
                                                 circuit.detection->validation),
                                             "s"),
                                 remedy)
                   : fmt::format(
                         "The threshold of {:g} V is never reached: the coil ends with {} after "
                         "{}, the supply "
                         "stays on, and nothing is switched. The hot spot is only that so far. {}.",
                         circuit.detection->voltage,
                         engineering(std::abs(found.resistance * circuit.current), "V"),
                         engineering(end, "s"), remedy));
    return false;
  }
  const auto is_late = [&](const auto& part) { return *found.trigger_time + part.at >= end; };
  if (std::ranges::any_of(circuit.dumps, is_late) || std::ranges::any_of(circuit.cliqs, is_late) ||
      std::ranges::any_of(run.heaters, is_late)) {
    notes.warn(
        fmt::format("The run ends before a dump, a CLIQ unit or a heater is switched, since their "
                    "times count from the "
                    "trigger at {}. Lengthen the duration.",
                    engineering(*found.trigger_time, "s")));
  }
  return true;
}

void check_units(const Results& results, Notes& notes) {
  const Protection& circuit = *results.run.discharge;
  for (std::size_t unit = 0; unit < circuit.cliqs.size(); ++unit) {
    const Cliq& cliq = circuit.cliqs[unit];
    const auto [lowest, highest] = std::ranges::minmax(results.series.column(
        unit == 0 ? "current_cliq" : fmt::format("current_cliq_{}", unit + 1)));
    const double peak = std::max(-lowest, highest);
    const double energy = cliq.capacitance * cliq.voltage * cliq.voltage / 2;
    const bool has_fired = results.discharge->trigger_time.value_or(0) + cliq.at < results.end();
    if (!has_fired || (peak > 0.01 * std::abs(circuit.current) &&
                       energy > 1e-5 * results.discharge->account.magnet_at_start))
      continue;
    notes.warn(
        fmt::format("CLIQ unit {} holds {} and drives {}, which does next to nothing to a coil at "
                    "{}: whether it quenches "
                    "hangs on the least heat, and on the steps. Are its voltage, capacitance and "
                    "resistance in V, F and Ohm?",
                    unit + 1, engineering(energy, "J"), engineering(peak, "A"),
                    engineering(std::abs(circuit.current), "A")));
  }
}

void check_current_carried(const Results& results, Notes& notes) {
  const double own = results.run.peak_current();
  const double peak = results.discharge->peak_current;
  // A solver that starts it at some other current has chosen that.
  const bool starts_at_rest =
      std::abs(results.series.column("current")[0]) < 1e-3 * std::max(own, 1.0);
  if (!starts_at_rest || peak >= std::max(0.9 * own, 1e-6)) return;
  notes.warn(fmt::format(
      "The magnet {}. It takes its first current from its solver: from `initialize`, from an FMU's "
      "initial_current, or in a netlist from `current=` with `uic`.",
      own > 0
          ? fmt::format(
                "never carries the case's current of {:g} A: it starts with none, and reaches {}",
                own, engineering(peak, "A"))
          : "carries no current at any time"));
}

void check_firing(const Results& results, Notes& notes) {
  const DischargeResults& found = *results.discharge;
  const auto is_late = [&](const Heater& heater) {
    return found.heaters_time.value_or(HUGE_VAL) + heater.at >= results.end();
  };
  const auto late = std::ranges::count_if(results.run.heaters, is_late);
  if (late == 0 || found.integral_start >= results.end()) return;
  notes.warn(fmt::format("{} of the case's {} heaters never fire in these {}. {}", late,
                         results.run.heaters.size(), engineering(results.end(), "s"),
                         found.heaters_time
                             ? "Their times count from the start of their clocks, at " +
                                   engineering(*found.heaters_time, "s") + "."
                             : "The case's detection is not used: the solver starts their clocks, "
                               "with `fire_heaters`, an "
                               "FMU's input fire, or in a netlist `fire=` and a time in s."));
}

}  // namespace

bool check_protection(const Results& results, Notes& notes) {
  if (!check_detection(results.run, *results.discharge, results.end(), notes)) return false;
  check_units(results, notes);
  return true;
}

void check_solver(const Results& results, Notes& notes) {
  check_current_carried(results, notes);
  check_firing(results, notes);
  if (const double share = results.discharge->hasty_share; share > 0.1) {
    notes.warn(
        fmt::format("Steps of several times the advised length make {:.0f} % of the loss or of the "
                    "quench integral, so the hot "
                    "spot may be far too low. Try a step again where its `next_step` is shorter.",
                    100 * share));
  }
}

}  // namespace rohf
