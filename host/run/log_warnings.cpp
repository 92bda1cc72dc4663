#include "host/run/log_warnings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/run/time_steps.hpp"

namespace rohf {
namespace {

/// The root mean square (A) of noise that is new at each sample. Corners are too few to move it.
double noise_of(const Waveform& current) {
  std::vector<double> kinks;
  for (std::size_t i = 1; i + 1 < current.times.size(); ++i) {
    const double fraction =
        (current.times[i] - current.times[i - 1]) / (current.times[i + 1] - current.times[i - 1]);
    kinks.push_back(std::abs(current.values[i] -
                             std::lerp(current.values[i - 1], current.values[i + 1], fraction)));
  }
  const auto middle = kinks.begin() + std::ssize(kinks) / 2;
  std::ranges::nth_element(kinks, middle);
  return *middle / (0.6745 * std::sqrt(1.5));  // as for a normal distribution
}

/// The same of rounding, where the current moves in many equal stairs.
double rounding_of(const Waveform& current) {
  std::vector<double> changes;
  for (std::size_t i = 1; i < current.values.size(); ++i) {
    if (current.values[i] != current.values[i - 1])
      changes.push_back(std::abs(current.values[i] - current.values[i - 1]));
  }
  if (changes.size() < 20) return 0;
  const double stair = std::ranges::min(changes);
  const auto is_whole = [&](double change) {
    return std::abs(std::remainder(change / stair, 1.0)) < 0.01;
  };
  return stair < 0.05 * current.span() && std::ranges::all_of(changes, is_whole)
             ? stair / std::sqrt(12.0)
             : 0;
}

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

void check_jitter(const Case& run, std::size_t circuit, Notes& notes) {
  const Waveform& current = run.circuits[circuit].current;
  if (current.times.size() < 50 || run.history) return;
  const double jitter = std::max(noise_of(current), rounding_of(current));
  // What noise of that size adds to the roughness, were it all that is there.
  const double spacing =
      (current.times.back() - current.times.front()) / static_cast<double>(current.times.size());
  const double added = 12 * jitter * jitter * static_cast<double>(current.times.size()) / spacing;
  if (added < 0.03 * roughness(current)) return;
  const double window = window_for(current, jitter);
  if (window == 0) return;
  Case calm = run;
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

void check_logged_currents(const Case& run, Notes& notes) {
  for (std::size_t circuit = 0; circuit < run.circuits.size(); ++circuit) {
    check_day_counts(run.circuits[circuit], notes);
    check_jitter(run, circuit, notes);
  }
}

}  // namespace rohf
