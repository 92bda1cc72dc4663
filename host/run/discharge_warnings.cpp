#include "host/run/discharge_warnings.hpp"

#include <fmt/core.h>

#include "host/run/coil_warnings.hpp"

namespace rohf {
namespace {

constexpr double damaging_temperature = 400;  // K: designers stay under 300 to 350
constexpr double hottest_strip = 500;         // K, where Kapton's glue gives way
constexpr double melting_steel = 1670;        // K

void check_heat(const Case& run, const DischargeResults& found, Notes& notes) {
  if (found.hottest > damaging_temperature && found.failure.empty()) {
    notes.warn(
        fmt::format("The hot spot reaches {:.0f} K in {}, which would damage or destroy the coil: "
                    "magnets are protected "
                    "to stay under about 350 K.",
                    found.hottest, run.coil.describe(found.hottest_site, found.hottest_z)));
  }
  std::size_t powerless = 0;
  for (std::size_t turn = 0; turn < found.quench_times.size(); ++turn) {
    if (found.quench_times[turn] && !run.can_resist(run.strand_of(run.coil.turns[turn])))
      ++powerless;
  }
  if (powerless > 0) {
    notes.warn(
        fmt::format("{} turns quench and cannot resist, so the temperatures and the loss are far "
                    "too low. Resistance needs {}.",
                    powerless, needed_to_resist));
  }
  if (std::abs(found.account.error()) > 0.005 && run.discharge) {
    notes.warn(
        fmt::format("The energy account is off by {:.2g} %: run it again with `accuracy: 4`.",
                    100 * std::abs(found.account.error())));
  }
}

void check_heaters(const Case& run, const DischargeResults& found, double end, Notes& notes) {
  for (std::size_t strip = 0; strip < found.strip_temperatures.size(); ++strip) {
    const Heater& heater = run.heaters[strip];
    const double hottest = found.strip_temperatures[strip];
    if (hottest > hottest_strip) {
      notes.warn(fmt::format(
          "The strip of heater {} {}. Check its voltage (V), its capacitance (F), and "
          "its sizes (m): a "
          "capacitor that fires two strips in series gives each half the voltage and "
          "twice the capacitance.",
          strip + 1,
          hottest > melting_steel
              ? "would melt"
              : fmt::format("reaches {:.0f} K, which would burn its foil or melt it", hottest)));
    }
    const bool has_had_time = found.heaters_time && end > *found.heaters_time + heater.at + 0.1;
    if (has_had_time && std::ranges::none_of(heater.turns, [&](std::size_t turn) {
          return found.quench_times[turn].has_value();
        })) {
      notes.warn(
          fmt::format("Heater {} quenches none of its turns: its strip reaches only {:.0f} K. Is "
                      "its voltage in V, and its "
                      "capacitance in F?",
                      strip + 1, hottest));
    }
  }
}

/// Returns whether the protection has been triggered.
bool check_detection(const Case& run, const DischargeResults& found, Notes& notes) {
  const Protection& circuit = *run.discharge;
  if (!circuit.detection) return true;
  if (!found.trigger_time) {
    notes.warn(
        found.threshold_time
            ? fmt::format("The threshold is reached at {}, but the run ends before its validation "
                          "does, so nothing is switched. "
                          "Lengthen the duration.",
                          engineering(*found.threshold_time, "s"))
            : fmt::format(
                  "The threshold of {:g} V is never reached: the coil ends with {}, the supply "
                  "stays on, and nothing is "
                  "switched. Lengthen the duration, or check the threshold (V) and the quench.",
                  circuit.detection->voltage,
                  engineering(std::abs(found.resistance * circuit.current), "V")));
    return false;
  }
  const auto is_late = [&](const auto& part) {
    return *found.trigger_time + part.at >= circuit.duration;
  };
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

void check_energy_left(const Case& run, const DischargeResults& found, Notes& notes) {
  const EnergyAccount& account = found.account;
  const double left = account.magnet_left / account.magnet_at_start;
  // A coil that is held at its temperature, with nothing to take its energy, is not meant to lose
  // it.
  const bool can_fall = run.heats || account.dump + account.loop_resistor > 0;
  const bool is_heating = run.heats && found.first_quench;
  if (run.discharge->current == 0 || !can_fall || !found.failure.empty() ||
      left < (is_heating ? 0.02 : 0.25))
    return;
  notes.warn(
      fmt::format("The current has not decayed: the run ends with {:.0f} % of the energy still in "
                  "the magnet. The "
                  "hot spot, the quench integral and the loss are lower bounds. Lengthen the "
                  "duration, or give an until_current.",
                  100 * left));
}

void check_units(const Results& results, Notes& notes) {
  const Protection& circuit = *results.run.discharge;
  for (std::size_t unit = 0; unit < circuit.cliqs.size(); ++unit) {
    const Cliq& cliq = circuit.cliqs[unit];
    const auto [lowest, highest] = std::ranges::minmax(results.series.column(
        unit == 0 ? "current_cliq" : fmt::format("current_cliq_{}", unit + 1)));
    const double peak = std::max(-lowest, highest);
    const double energy = cliq.capacitance * cliq.voltage * cliq.voltage / 2;
    const bool has_fired = results.discharge->trigger_time.value_or(0) + cliq.at < circuit.duration;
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

void check_start(const Results& results, Notes& notes) {
  const Case& run = results.run;
  const double load = results.loads.initial.load;
  if (run.discharge->current != 0 && load < 0.002 && run.coil.map_currents.empty()) {
    notes.warn(fmt::format(
        "At {:g} A the strands carry {:.2g} % of their critical current: is the current in kA?",
        run.discharge->current, 100 * load));
  }
  const std::optional<double>& first = results.discharge->first_quench;
  const auto starts_it = [&](const ForcedQuench& quench) { return quench.at <= *first; };
  if (!run.heats || !first || load <= 0.85 || load > 1 ||
      std::ranges::any_of(run.quenches, starts_it))
    return;
  notes.warn(
      fmt::format("The magnet starts at {:.0f} % of its critical current. So close to it the power "
                  "law's own heat quenches "
                  "a coil that nothing cools, as here, and the quench at {} may be that and not "
                  "the protection's doing.",
                  100 * load, engineering(*first, "s")));
}

}  // namespace

std::vector<std::string> discharge_warnings(const Results& results) {
  const Case& run = results.run;
  const DischargeResults& found = *results.discharge;
  Notes notes;
  check_heat(run, found, notes);
  check_heaters(run, found, results.time(results.series.rows() - 1), notes);
  if (!run.discharge) return notes.warnings;
  if (const double peak = std::max(found.peak_voltage, found.peak_to_ground());
      peak > highest_real_voltage) {
    notes.warn(fmt::format("The voltage reaches {}, more than a magnet's insulation stands.",
                           engineering(peak, "V")));
  }
  if (check_detection(run, found, notes)) {
    check_energy_left(run, found, notes);
    check_units(results, notes);
  }
  check_start(results, notes);
  return notes.warnings;
}

}  // namespace rohf
