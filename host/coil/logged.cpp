#include "host/coil/logged.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace rohf {
namespace {

/// How far each inner sample lies above the line through its neighbours.
std::vector<double> kinks_of(const Waveform& waveform) {
  const std::vector<double>& times = waveform.times;
  const std::vector<double>& values = waveform.values;
  std::vector<double> kinks;
  for (std::size_t i = 1; i + 1 < times.size(); ++i) {
    const double fraction = (times[i] - times[i - 1]) / (times[i + 1] - times[i - 1]);
    kinks.push_back(values[i] - std::lerp(values[i - 1], values[i + 1], fraction));
  }
  return kinks;
}

/// The share of the kinks for which `holds(it, the one so many before)`.
template <class Test>
double share_of_pairs(std::span<const double> kinks, std::size_t lag, const Test& holds) {
  double count = 0;
  for (std::size_t i = lag; i < kinks.size(); ++i) count += holds(kinks[i], kinks[i - lag]) ? 1 : 0;
  return count / static_cast<double>(kinks.size() - lag);
}

/// Of noise that is new at each sample. Corners are too few to move it.
double noise_of(const Waveform& waveform) {
  const std::vector<double> kinks = kinks_of(waveform);
  std::vector<double> sizes = kinks;
  for (double& size : sizes) size = std::abs(size);
  const auto middle = sizes.begin() + std::ssize(sizes) / 2;
  std::ranges::nth_element(sizes, middle);
  const double noise = *middle / (0.6745 * std::sqrt(1.5));  // as for a normal distribution

  // Noise is small beside the signal, its kinks change sign three times in four, and it never
  // repeats.
  const auto [lowest, highest] = std::ranges::minmax(waveform.values);
  if (noise > 0.1 * std::max(-lowest, highest)) return 0;
  if (share_of_pairs(kinks, 1, [](double a, double b) { return a * b <= 0; }) < 0.45) return 0;
  const auto repeats = [&](double a, double b) { return std::abs(a - b) < 0.01 * noise; };
  for (std::size_t lag = 1; lag <= std::min<std::size_t>(16, kinks.size() / 2); ++lag) {
    if (share_of_pairs(kinks, lag, repeats) > 0.9) return 0;
  }
  return noise;
}

bool is_multiple(double value, double stair) {
  return std::abs(std::remainder(value / stair, 1.0)) < 0.01;
}

/// The height of the stairs, where it moves in many equal ones, as from a converter.
double even_stair(const Waveform& waveform) {
  std::vector<double> changes;
  for (std::size_t i = 1; i < waveform.values.size(); ++i) {
    if (waveform.values[i] != waveform.values[i - 1])
      changes.push_back(std::abs(waveform.values[i] - waveform.values[i - 1]));
  }
  if (changes.size() < 20) return 0;
  const double stair = std::ranges::min(changes);
  const auto is_whole = [&](double change) { return is_multiple(change, stair); };
  return stair < 0.05 * waveform.span() && std::ranges::all_of(changes, is_whole) ? stair : 0;
}

/// Their root mean square, where it was printed with few significant digits.
double printed_stair(const Waveform& waveform) {
  const std::vector<double>& values = waveform.values;
  std::vector<double> distinct = values;
  distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
  if (std::set(distinct.begin(),
               distinct.begin() + std::min<std::ptrdiff_t>(std::ssize(distinct), 1000))
          .size() < 10)
    return 0;
  for (int digits = 1; digits <= 5; ++digits) {
    const auto stair_at = [&](double value) {
      return std::pow(10, std::floor(std::log10(std::abs(value) * (1 + 1e-9))) + 1 - digits);
    };
    if (!std::ranges::all_of(distinct, [&](double value) {
          return value == 0 || is_multiple(value, stair_at(value));
        }))
      continue;
    double squares = 0;
    for (const double value : values) squares += value == 0 ? 0 : std::pow(stair_at(value), 2);
    const double stair = std::sqrt(squares / static_cast<double>(values.size()));
    // Round numbers at a curve's corners are many stairs apart.
    double travel = 0;
    for (std::size_t i = 1; i < distinct.size(); ++i)
      travel += std::abs(distinct[i] - distinct[i - 1]);
    return travel / static_cast<double>(distinct.size()) < 10 * stair ? stair : 0;
  }
  return 0;
}

/// Evenly sampled ramps have an even stair too, but rounding breaks their slopes far more often.
bool is_piecewise_straight(const Waveform& waveform) {
  const auto slope = [&](std::size_t i) {
    return (waveform.values[i] - waveform.values[i - 1]) /
           (waveform.times[i] - waveform.times[i - 1]);
  };
  std::size_t moving = 0;
  std::size_t bends = 0;
  for (std::size_t i = 2; i < waveform.times.size(); ++i) {
    moving += slope(i) != 0 ? 1 : 0;
    bends += std::abs(slope(i) - slope(i - 1)) > 1e-6 * std::abs(slope(i)) ? 1 : 0;
  }
  return 4 * bends < moving;
}

}  // namespace

double jitter_of(const Waveform& waveform) {
  if (waveform.times.size() < 10 || is_piecewise_straight(waveform)) return 0;
  const double stair = std::max(even_stair(waveform), printed_stair(waveform));
  return std::max(noise_of(waveform), stair / std::sqrt(12.0));
}

std::vector<std::size_t> find_plateau_gaps(const Waveform& waveform) {
  const auto interval = [&](std::size_t i) { return waveform.times[i] - waveform.times[i - 1]; };
  const auto change = [&](std::size_t i) { return waveform.values[i] - waveform.values[i - 1]; };
  std::vector<std::size_t> ends;
  for (std::size_t i = 1; i + 2 < waveform.times.size(); ++i) {
    // The rows go on at an even pace, and the gap's change is that of one more of them.
    const bool is_gap =
        interval(i) > 10 * interval(i + 1) && (i == 1 || interval(i) > 10 * interval(i - 1));
    const bool is_even = std::abs(interval(i + 2) / interval(i + 1) - 1) < 0.3;
    if (is_gap && is_even && change(i) * change(i + 1) > 0 &&
        std::abs(change(i)) < 4 * std::abs(change(i + 1)))
      ends.push_back(i);
  }
  return ends;
}

Waveform held_over_gaps(const Waveform& waveform) {
  const std::vector<std::size_t> ends = find_plateau_gaps(waveform);
  const std::vector<double>& times = waveform.times;
  Waveform held;
  for (std::size_t i = 0; i < times.size(); ++i) {
    if (std::ranges::binary_search(ends, i)) {
      held.times.push_back(times[i] - (times[i + 1] - times[i]));
      held.values.push_back(waveform.values[i - 1]);
    }
    held.times.push_back(times[i]);
    held.values.push_back(waveform.values[i]);
  }
  return held;
}

}  // namespace rohf
