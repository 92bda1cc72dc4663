#include "host/run/log_warnings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/coil/logged.hpp"
#include "host/coil/time_grid.hpp"
#include "host/run/time_steps.hpp"

namespace rohf {
namespace {

/// The integral of the squared rate, which the coupling loss goes with.
double roughness(const Waveform& current) {
  double sum = 0;
  for (std::size_t i = 1; i < current.times.size(); ++i)
    sum += std::pow(current.values[i] - current.values[i - 1], 2) /
           (current.times[i] - current.times[i - 1]);
  return sum;
}

/// The widest window (s) that takes little more than the jitter off a current; 0 if none does.
double window_for(const Waveform& current, double jitter) {
  const double duration = current.times.back() - current.times.front();
  const auto count = static_cast<double>(current.times.size());
  double widest = 0;
  for (int samples = 2; samples < count / 10; samples *= 2) {
    const double window = samples * duration / (count - 1);
    const Waveform smooth = smoothed(current, window);
    double squares = 0;
    for (std::size_t i = 0; i < smooth.values.size(); ++i)
      squares += std::pow(smooth.values[i] - current.values[i], 2);
    if (std::sqrt(squares / count) > 1.25 * jitter) break;
    widest = window;
  }
  return widest;
}

void check_jitter(const RunPlan& run, std::size_t circuit, Notes& notes) {
  const Waveform& current = run.circuits[circuit].current;
  if (current.times.size() < 50 || run.history) return;
  const double jitter = jitter_of(current);
  // What noise of that size adds to the roughness, were it all that is there.
  const double spacing =
      (current.times.back() - current.times.front()) / static_cast<double>(current.times.size());
  const double added = 12 * jitter * jitter * static_cast<double>(current.times.size()) / spacing;
  if (added < 0.03 * roughness(current)) return;
  const double window = window_for(current, jitter);
  if (window == 0) return;
  RunPlan calm = run;
  calm.circuits[circuit].current = smoothed(current, window);
  if (roughness(calm.circuits[circuit].current) > 0.97 * roughness(current)) return;
  const double share = 1 - sampled_loss(calm) / sampled_loss(run);
  if (!(share > 0.02)) return;
  notes.warn(
      fmt::format("The current of circuit {} jitters by about {} from sample to sample, and that "
                  "makes {:.0f} % of the loss. If it is "
                  "the logger's noise or rounding, smooth it: \"current: {{file: NAME, smooth: "
                  "{:.2g}}}\" averages over that many seconds.",
                  cite(run.circuits[circuit].name), engineering(jitter, "A"), 100 * share, window));
}

void check_gaps(const RunPlan& run, std::size_t circuit, Notes& notes) {
  const Waveform& current = run.circuits[circuit].current;
  const std::vector<std::size_t> ends = find_plateau_gaps(current);
  if (ends.empty() || run.history) return;
  RunPlan held = run;
  held.circuits[circuit].current = held_over_gaps(current);
  if (roughness(held.circuits[circuit].current) < 1.01 * roughness(current)) return;
  held.times = merged_times(held.times, held.circuits[circuit].current.times);
  const double change = sampled_loss(held) / sampled_loss(run) - 1;
  if (!(std::abs(change) > 0.01)) return;
  const std::size_t end = std::ranges::max(
      ends, {}, [&](std::size_t i) { return std::abs(current.values[i] - current.values[i - 1]); });
  notes.warn(fmt::format(
      "The current of circuit {} has no row from {:g} to {:g} s, a gap of {:.0f} usual intervals, "
      "and is taken to change evenly "
      "by {} in that. If it was logged on change, it stood still until the gap's end, and the loss "
      "changes by {:+.0f} %: "
      "write \"current: {{file: NAME, gaps: hold}}\".",
      cite(run.circuits[circuit].name), current.times[end - 1], current.times[end],
      (current.times[end] - current.times[end - 1]) / (current.times[end + 1] - current.times[end]),
      engineering(current.values[end] - current.values[end - 1], "A"), 100 * change));
}

/// A spreadsheet counts days from 1900, which gives 25,000 to 75,000 from 1968 to 2105.
void check_day_counts(const Circuit& circuit, Notes& notes) {
  const std::vector<double>& times = circuit.current.times;
  const double duration = times.back() - times.front();
  if (times.size() < 2 || times.front() < 25e3 || times.front() > 75e3 || duration > 10 ||
      duration / static_cast<double>(times.size() - 1) > 0.05) {
    return;
  }
  notes.warn(
      fmt::format("The times of circuit {} start at {:.7g} and span {:.3g} s, like a spreadsheet's "
                  "count of days. If they are that, "
                  "the run lasts {:.4g} s: name their unit in the header, as 'time [d]'.",
                  cite(circuit.name), times.front(), duration, 86400 * duration));
}

}  // namespace

void check_logged_currents(const RunPlan& run, Notes& notes) {
  for (std::size_t circuit = 0; circuit < run.circuits.size(); ++circuit) {
    check_day_counts(run.circuits[circuit], notes);
    check_jitter(run, circuit, notes);
    check_gaps(run, circuit, notes);
  }
}

}  // namespace rohf
