#include "host/run/discharge_warnings.hpp"

#include <fmt/core.h>

#include "host/coil/heat_capacity.hpp"
#include "host/run/circuit_warnings.hpp"
#include "host/run/coil_warnings.hpp"
#include "host/run/hot_spot_warning.hpp"

namespace rohf {
namespace {

constexpr double damaging_temperature = 400;  // K: designers stay under 300 to 350
constexpr double hottest_strip = 500;         // K, where Kapton's glue gives way
constexpr double melting_steel = 1670;        // K

void check_heat(const RunPlan& run, const DischargeResults& found, Notes& notes) {
  if (found.hottest > hottest_believed && found.failure.empty()) {
    notes.warn(
        fmt::format("The coil burns: the temperature passes {:g} K in {}. That is beyond the "
                    "materials' laws, so no later figure holds.",
                    hottest_believed, run.coil.describe(found.hottest_site, found.hottest_z)));
  } else if (found.hottest > damaging_temperature && found.failure.empty()) {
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

void check_heaters(const RunPlan& run, const DischargeResults& found, double end, Notes& notes) {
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
    if (has_had_time && std::ranges::count(found.weak_heaters, strip) > 0) {
      notes.warn(
          fmt::format("Heater {} quenches none of its turns: its strip reaches only {:.0f} K. Is "
                      "its voltage in V, and its "
                      "capacitance in F?",
                      strip + 1, hottest));
    }
  }
}

/// Whether a coil that has not quenched is meant to lose its energy.
bool is_discharging(const Results& results) {
  const RunPlan& run = results.run;
  const EnergyAccount& account = results.discharge->account;
  if (run.discharge) return run.heats || account.dump + account.loop_resistor > 0;
  // A solver may ramp it as it likes, but a case with a discharge tells what it is for.
  const std::vector<double> currents = results.series.column("current");
  const auto falls = [](double before, double after) { return std::abs(after) < std::abs(before); };
  return run.peak_current() > 0 && std::abs(currents[0]) > 0.9 * results.discharge->peak_current &&
         falls(currents[currents.size() - 2], currents.back());
}

void check_energy_left(const Results& results, Notes& notes) {
  const RunPlan& run = results.run;
  const DischargeResults& found = *results.discharge;
  const double most = run.discharge
                          ? found.account.magnet_at_start
                          : std::max({found.account.magnet_at_start, found.account.magnet_left,
                                      found.inductance * std::pow(found.peak_current, 2) / 2});
  const double left = found.account.magnet_left / most;
  const bool is_heating = run.heats && found.first_quench;
  if (most == 0 || (run.discharge && run.discharge->current == 0) || !found.failure.empty() ||
      !(is_heating ? left >= 0.02 : left >= 0.25 && is_discharging(results)))
    return;
  notes.warn(fmt::format(
      "The current has not decayed: the run ends with {:.0f} % of the energy still in "
      "the magnet. The hot spot, the quench integral and the loss are lower bounds. {}.",
      100 * left,
      run.discharge ? "Lengthen the duration, or give an until_current"
                    : "Let the solver run for longer"));
}

void check_start(const Results& results, Notes& notes) {
  const RunPlan& run = results.run;
  const DischargeResults& found = *results.discharge;
  const double load = results.loads.initial.load;
  if (run.discharge && run.discharge->current != 0 && load < 0.002 &&
      run.coil.map_currents.empty()) {
    notes.warn(fmt::format(
        "At {:g} A the strands carry {:.2g} % of their critical current: is the current in kA?",
        run.discharge->current, 100 * load));
  }
  const auto starts_it = [&](std::size_t turn) {
    return found.quench_times[turn] == found.first_quench;
  };
  if (!run.heats || !found.first_quench || load <= 0.85 || load > 1 || !run.cooling.empty() ||
      std::ranges::any_of(found.forced_turns, starts_it))
    return;
  notes.warn(
      fmt::format("The magnet starts at {:.0f} % of its critical current. So close to it the power "
                  "law's own heat quenches a coil that nothing cools, as here, and the quench at "
                  "{} may be that and not "
                  "the protection's doing.",
                  100 * load, engineering(*found.first_quench, "s")));
}

}  // namespace

std::vector<std::string> discharge_warnings(const Results& results) {
  const RunPlan& run = results.run;
  const DischargeResults& found = *results.discharge;
  Notes notes;
  check_heat(run, found, notes);
  check_other_cables(results, notes);
  check_heaters(run, found, results.end(), notes);
  if (const double peak = std::max(found.peak_voltage, found.voltages.peak_to_ground());
      peak > highest_real_voltage) {
    notes.warn(fmt::format("The voltage reaches {}, more than a magnet's insulation stands.",
                           engineering(peak, "V")));
  }
  if (found.voltages.since > 0) {
    notes.warn(
        fmt::format("The checkpoint is of a release that did not follow the voltages between "
                    "turns, so their peaks "
                    "are only those from {} on. Run it from the start for the true ones.",
                    engineering(found.voltages.since, "s")));
  }
  if (!run.discharge) check_solver(results, notes);
  if (!run.discharge || check_protection(results, notes)) check_energy_left(results, notes);
  check_start(results, notes);
  return notes.warnings;
}

}  // namespace rohf
