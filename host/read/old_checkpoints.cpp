#include "host/read/old_checkpoints.hpp"

#include <cstring>

#include "rohf/error.hpp"

namespace rohf {
namespace {

using Pair = std::array<double, 2>;

/// The dataset "circuit". A pair is outside the CLIQ unit and under it, even where there is none.
struct CircuitOfVersion2 {
  double time;
  Pair currents;
  double capacitor;
  Pair arrears;
  double next_dt, last_dt;
  Pair current_rates, moment_flux, flux_rates, resistance, resistance_rates;
  std::array<Pair, 2> winding_slope;
  double winding_energy, field_power, field_loss, energy_at_start;
  double magnet_at_start, capacitor_at_start, magnet_left, capacitor_left, dump, cliq_resistor,
      loop_resistor, coil;
  Pair quench_integrals;
  double hottest, hottest_time, hottest_point, highest_voltage, ground_time, frames_due;
};

}  // namespace

NamedNumbers from_version_2(const RunPlan& run,
                            const std::function<std::vector<double>(const std::string&)>& read) {
  const std::vector<double> numbers = read("circuit");
  CircuitOfVersion2 old{};
  std::vector<double> quench_times = read("quench_times");
  if (numbers.size() * sizeof(double) != sizeof old || quench_times.size() != run.coil.turns.size())
    throw InputError("the checkpoint's run/circuit or run/quench_times has the wrong size");
  std::memcpy(&old, numbers.data(), sizeof old);

  const bool has_unit = !run.discharge->cliqs.empty();
  const auto each = [&](const Pair& pair) {
    return std::vector(pair.begin(), pair.begin() + (has_unit ? 2 : 1));
  };
  const auto& [outside, inside] = old.winding_slope;
  std::vector<double> made_normal(run.coil.turns.size());
  for (const ForcedQuench& quench : run.quenches) {
    if (quench.at > old.time) continue;
    for (const std::size_t turn : quench.turns) {
      made_normal[turn] = 1;
      if (quench_times[turn] < 0) quench_times[turn] = quench.at;
    }
  }
  const auto point =
      std::min(static_cast<std::size_t>(std::abs(old.hottest_point)), run.coil.points() - 1);
  const std::size_t site = point / run.coil.slices;
  NamedNumbers all{{"magnet/time", {old.time}},
                   {"magnet/quenches_until", {old.time}},
                   {"magnet/history/last_dt", {old.last_dt}},
                   {"magnet/history/currents", each(old.currents)},
                   {"magnet/history/current_rates", each(old.current_rates)},
                   {"magnet/history/moment_flux", each(old.moment_flux)},
                   {"magnet/history/flux_rates", each(old.flux_rates)},
                   {"magnet/history/resistance", each(old.resistance)},
                   {"magnet/history/end_resistance", each(old.resistance)},
                   {"magnet/history/resistance_rates", each(old.resistance_rates)},
                   {"magnet/history/winding_slope",
                    has_unit ? std::vector{outside[0], outside[1], inside[0], inside[1]}
                             : std::vector{outside[0] + outside[1]}},
                   {"magnet/history/winding_energy", {old.winding_energy}},
                   {"magnet/history/field_power", {old.field_power}},
                   {"magnet/history/field_loss", {old.field_loss}},
                   {"magnet/history/joule_loss", {old.coil - old.field_loss}},
                   {"magnet/coil/made_normal", made_normal},
                   {"magnet/coil/cables", read("cables")},
                   {"magnet/coil/cable_resistances", read("cable_resistances")},
                   {"magnet/log/quench_integrals", each(old.quench_integrals)},
                   {"magnet/log/quench_times", quench_times},
                   {"magnet/log/hottest", {old.hottest}},
                   {"magnet/log/hottest_time", {old.hottest_time}},
                   {"magnet/log/hottest_site", {static_cast<double>(site)}},
                   {"magnet/log/hottest_z", {run.coil.position(point)[2]}},
                   {"magnet/log/at_start", {old.magnet_at_start}},
                   {"magnet/log/frames", read("frames")},
                   {"magnet/log/frames_due", {old.frames_due}},
                   {"circuit/loops", each({old.currents[0], old.currents[1] - old.currents[0]})},
                   {"circuit/arrears", each(old.arrears)},
                   {"circuit/next_dt", {old.next_dt}},
                   {"circuit/dump_heat", {old.dump}},
                   {"circuit/loop_heat", {old.loop_resistor}},
                   {"circuit/cliq_heat", {old.cliq_resistor}},
                   {"circuit/ground_voltages", read("ground_voltages")},
                   {"circuit/ground_time", {old.ground_time}}};
  if (has_unit) all["circuit/capacitors"] = {old.capacitor};
  // The file has no voltages so far. Those at each switch are the highest that the circuit sets.
  double peak = std::abs(run.discharge->resistance * run.discharge->current);
  for (const Dump& dump : run.discharge->dumps)
    peak += dump.at < old.time ? std::abs(dump.voltage(run.discharge->current)) : 0;
  for (const Cliq& unit : run.discharge->cliqs)
    peak = std::max(peak, unit.at < old.time ? std::abs(unit.voltage) : 0);
  all["circuit/peak_voltage"] = {peak};
  return all;
}

void take_times_of_version(std::int64_t version, RunPlan& run) {
  if (version > 2 || run.discharge) return;
  if (version == 1 && run.history) run.times = run.history->times();
  for (double& time : run.snapshots)
    time = run.times[std::max<std::size_t>(1, nearest_sample(run.times, time))];
  run.snapshots.erase(std::unique(run.snapshots.begin(), run.snapshots.end()), run.snapshots.end());
}

}  // namespace rohf
