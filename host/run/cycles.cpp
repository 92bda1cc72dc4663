#include "host/run/cycles.hpp"

#include <fmt/core.h>

#include <numeric>

namespace rohf {
namespace {

constexpr double settled_within = 0.01;

/// The mean and the highest of the temperatures that a case gives, as the two columns of a
/// waveform.
Waveform given_temperatures(const RunPlan& run) {
  if (run.history_has(temperature_column)) return {{0}, 2, {NAN, NAN}};
  const Waveform& given = run.temperature.waveform;
  std::vector<double> weights(given.width);
  double whole = 0;
  // Every site has the same slices, and every slice the same sites.
  const bool by_slice = run.temperature.by == Temperature::By::slice;
  const std::size_t stride = by_slice ? 1 : run.coil.slices;
  for (std::size_t point = 0; point < (by_slice ? run.coil.slices : run.coil.points());
       point += stride) {
    const double length = run.coil.sites[point / run.coil.slices].length;
    weights[run.temperature.column(run.coil, point)] += length;
    whole += length;
  }
  Waveform both{given.times, 2};
  for (std::size_t sample = 0; sample < given.times.size(); ++sample) {
    const std::span row(&given.values[sample * given.width], given.width);
    both.values.insert(both.values.end(),
                       {std::inner_product(row.begin(), row.end(), weights.begin(), 0.0) / whole,
                        std::ranges::max(row)});
  }
  return both;
}

}  // namespace

std::vector<Cycle> cycles_of(const Results& results) {
  if (results.run.cycles().empty()) return {};
  const Series& series = results.series;
  const std::vector<double> times = series.column("time");
  const Waveform given = given_temperatures(results.run);
  const auto column = [&](const char* name) {
    return results.heat ? series.column(name) : std::vector<double>();
  };
  const std::vector<double> means = column("mean_temperature"), highest = column("hottest"),
                            to_bath = column("p_bath");
  std::vector<Cycle> cycles;
  for (const auto& [start, end] : results.run.cycles()) {
    const double rounding = 1e-9 * (end - start);
    if (end > times.back() + rounding) break;
    Cycle& cycle = cycles.emplace_back(Cycle{end - start});
    for (std::size_t row = std::max<std::size_t>(
             1, std::ranges::upper_bound(times, start + rounding) - times.begin());
         row < times.size() && times[row - 1] < end - rounding; ++row) {
      const double span = std::min(times[row], end) - std::max(times[row - 1], start);
      const double middle = (times[row - 1] + times[row]) / 2;
      cycle.energy += series.balance(row).power * span;
      if (results.metal) cycle.metal += span * series.at(row, series.index("p_metal"));
      cycle.to_bath += results.heat ? span * to_bath[row] : 0;
      cycle.mean_temperature +=
          span / cycle.period * (results.heat ? means[row] : given.at(middle));
      cycle.hottest =
          std::max(results.heat ? highest[row] : given.at(times[row], 1), cycle.hottest);
    }
  }
  return cycles;
}

bool has_settled(const Results& results, std::span<const Cycle> cycles) {
  if (cycles.size() < 2) return false;
  const double loss = cycles.back().loss();
  const auto is_near = [&](double other) {
    return std::abs(other - loss) <= settled_within * loss;
  };
  // Two cycles differ little in a coil that warms slowly, but it then keeps a part of their heat.
  return is_near(cycles[cycles.size() - 2].loss()) &&
         (!results.heat || is_near(cycles.back().to_bath));
}

std::pair<double, std::optional<double>> mean_power(const Coil& coil, const Cycle& cycle) {
  const double power = cycle.loss() / cycle.period;
  return {power, coil.geometry == Geometry::straight ? std::optional(power / coil.sites[0].length)
                                                     : std::nullopt};
}

std::vector<std::string> heat_warnings(const Results& results) {
  const RunPlan& run = results.run;
  Notes notes;
  if (const std::optional<Loads::Moment>& above = results.loads.first_above) {
    notes.warn(
        fmt::format("The coil quenches, first at {:g} s in {}. The current is imposed all the "
                    "same, where a real "
                    "magnet would be switched off: for its hot spot, run a discharge.",
                    above->time, run.coil.describe(above->point)));
    return notes.warnings;
  }
  if (std::abs(results.heat->error()) > 0.005) {
    notes.warn(
        fmt::format("The heat's account is off by {:.2g} %: run it again with a short time_step.",
                    100 * std::abs(results.heat->error())));
  }
  const std::vector<Cycle> cycles = cycles_of(results);
  if (cycles.empty() || has_settled(results, cycles) || cycles.back().loss() == 0)
    return notes.warnings;
  notes.warn(run.cooling.empty()
                 ? "The coil has not settled, and never will, since nothing cools it: give it "
                   "coil.cooling."
                 : fmt::format("The coil has not settled: the bath takes {:.1f} % of the last "
                               "cycle's loss, so later ones will have other "
                               "temperatures and another margin. Run more cycles.",
                               100 * cycles.back().to_bath / cycles.back().loss()));
  return notes.warnings;
}

}  // namespace rohf
