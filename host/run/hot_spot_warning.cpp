#include "host/run/hot_spot_warning.hpp"

#include <fmt/core.h>

#include <map>

#include "host/coil/hot_spot.hpp"

namespace rohf {
namespace {

/// K, had a turn been normal from a time on, and kept its heat.
double adiabatic_hot_spot(const Results& results, const Turn& turn, double from) {
  const RunPlan& run = results.run;
  const AdiabaticTurn alone(run.strand_of(turn), run.coil.cable_of(turn), turn.sites.size(),
                            run.coil.sites[turn.sites[0]].current);
  const std::vector<double> times = results.series.column("time");
  const std::vector<double> currents = results.series.column("current");
  double temperature = run.initial_temperature(turn.sites[0] * run.coil.slices);
  for (std::size_t row = 1; row < times.size(); ++row) {
    const double span = times[row] - std::max(times[row - 1], from);
    const double current = (currents[row - 1] + currents[row]) / 2;
    if (span > 0)
      temperature =
          alone.heated(temperature, turn_field(run.coil, turn, current), span * current * current);
  }
  return temperature;
}

}  // namespace

double turn_field(const Coil& coil, const Turn& turn, double current) {
  std::vector<double> weights;
  coil.append_field_weights(std::array{current}, weights);
  double sum = 0;
  for (const std::size_t site : turn.sites) sum += magnitude(coil.field(site, weights));
  return sum / static_cast<double>(turn.sites.size());
}

Make make_of(const RunPlan& run, const Turn& turn) {
  return {run.strand_of_block[turn.block], run.coil.cable_of(turn), turn.sites.size()};
}

void check_other_cables(const Results& results, Notes& notes) {
  const RunPlan& run = results.run;
  const Coil& coil = run.coil;
  const DischargeResults& found = *results.discharge;
  if (!run.heats || found.forced_turns.empty() || found.hottest >= hottest_believed) return;
  const std::size_t first = std::ranges::min(
      found.forced_turns, {}, [&](std::size_t turn) { return found.quench_times[turn]; });
  const double start = found.quench_times[first].value_or(0);

  std::map<Make, std::pair<double, std::size_t>> others;  // the highest field of each, and its turn
  for (std::size_t t = 0; t < coil.turns.size(); ++t) {
    auto& highest = others[make_of(run, coil.turns[t])];
    highest = std::max(highest, {turn_field(coil, coil.turns[t], found.peak_current), t});
  }
  for (const std::size_t turn : found.forced_turns) {
    if (found.quench_times[turn] == start) others.erase(make_of(run, coil.turns[turn]));
  }
  std::pair<double, std::size_t> worst{0, 0};
  for (const auto& [make, highest] : others)
    worst = std::max(
        worst, {adiabatic_hot_spot(results, coil.turns[highest.second], start), highest.second});
  // The estimate leaves out the flow of heat, so it is judged against its like as well.
  const double own =
      others.empty()
          ? HUGE_VAL
          : std::max(found.hottest, adiabatic_hot_spot(results, coil.turns[first], start));
  if (worst.first < std::max(1.1 * own, own + 15)) return;
  const Cable* cable = coil.cable_of(coil.turns[worst.second]);
  notes.warn(fmt::format(
      "The quench does not start in the cable that heats fastest. With the same quench integral, "
      "{}{} would reach about "
      "{:.0f} K, where this run has {:.0f} K. Start a quench there too.",
      coil.name_turns({&worst.second, 1}),
      cable != nullptr ? " of the cable " + cite(cable->name) : "", worst.first, found.hottest));
}

}  // namespace rohf
