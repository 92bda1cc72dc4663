#include "host/fit/references.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/base/range.hpp"
#include "host/coil/waveform.hpp"

namespace rohf {
namespace {

constexpr std::size_t fewest_samples = 12;

/// The times at which the current passes through zero. Noise about zero does not count twice.
std::vector<double> zero_crossings(const Reference& run) {
  std::vector<double> crossings;
  double side = 0;
  for (std::size_t i = 0; i < run.time.size(); ++i) {
    const double now = run.current[i];
    if (side != 0 && now * side <= 0) {
      const double before = run.current[i - 1];
      crossings.push_back(std::lerp(run.time[i - 1], run.time[i], before / (before - now)));
      side = 0;
    }
    if (std::abs(now) > 0.1 * run.amplitude) side = std::copysign(1.0, now);
  }
  return crossings;
}

void find_cycles(Reference& run) {
  const std::size_t last = run.time.size() - 1;
  const std::size_t peak =
      std::find_if(run.current.begin(), run.current.end(),
                   [&](double i) { return std::abs(i) >= 0.99 * run.amplitude; }) -
      run.current.begin();
  if (std::abs(run.current[0]) <= 0.1 * run.amplitude) {
    const double sign = std::copysign(1.0, run.current[peak]);
    double highest = 0;
    for (std::size_t i = 1; i <= last && sign * run.current[i] >= highest - 0.02 * run.amplitude;
         ++i) {
      if (sign * run.current[i] <= highest) continue;
      highest = sign * run.current[i];
      run.rise_end = i;
    }
  }
  const std::vector<double> crossings = zero_crossings(run);
  const double duration = run.time[last] - run.time[0];
  double period = peak > 0 ? 4 * (run.time[std::max(peak, run.rise_end)] - run.time[0]) : duration;
  if (crossings.size() > 1) {
    period = 2 * (crossings[1] - crossings[0]);
  } else if (crossings.size() == 1 && run.rise_end > 0) {
    period = 2 * (crossings[0] - run.time[0]);
  }
  run.frequency = 1 / period;
  const double cycle = crossings.empty() ? duration : std::min(period, duration);
  run.first_cycle_end = nearest_sample(run.time, run.time[0] + cycle);
  run.last_cycle_start = std::min(nearest_sample(run.time, run.time[last] - cycle), last - 1);
}

}  // namespace

Reference analysed(Reference run) {
  const auto refuse = [&](std::string_view cause) {
    throw InputError(fmt::format("{}: {}", run.name, cause));
  };
  for (const double current : run.current) {
    run.amplitude = std::max(run.amplitude, std::abs(current));
  }
  if (run.amplitude == 0) refuse("the current is 0 throughout");
  if (run.time.size() > 1) find_cycles(run);
  if (run.first_cycle_end + 1 < fewest_samples) {
    refuse(fmt::format(
        "too few samples: its first cycle has {}; add samples, to have {} or more a cycle",
        run.first_cycle_end + 1, fewest_samples));
  }
  const auto end = run.flux.begin() + static_cast<std::ptrdiff_t>(run.first_cycle_end) + 1;
  const double agreement = std::inner_product(run.flux.begin(), end, run.current.begin(), 0.0);
  if (agreement == 0) refuse("the flux is 0 throughout its first cycle");
  for (double& flux : run.flux) flux *= std::copysign(1.0, agreement);
  return run;
}

double largest_current(const std::vector<Reference>& runs) {
  double largest = 0;
  for (const Reference& run : runs) largest = std::max(largest, run.amplitude);
  return largest;
}

}  // namespace rohf
