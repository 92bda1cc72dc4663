#include "host/coil/waveform.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/range.hpp"

namespace rohf {
namespace {

/// The value at a time is that of `sample`, plus `fraction` of the way to the next.
struct Between {
  std::size_t sample;
  double fraction;
};

Between bracket(const std::vector<double>& times, double time) {
  const std::size_t next = std::upper_bound(times.begin(), times.end(), time) - times.begin();
  if (next == 0) return {0, 0};
  if (next == times.size()) return {next - 1, 0};
  return {next - 1, (time - times[next - 1]) / (times[next] - times[next - 1])};
}

double interpolate(const Waveform& waveform, const Between& at, std::size_t column) {
  const double before = waveform.value(at.sample, column);
  return at.fraction == 0 ? before
                          : std::lerp(before, waveform.value(at.sample + 1, column), at.fraction);
}

}  // namespace

double Waveform::at(double time, std::size_t column) const {
  return interpolate(*this, bracket(times, time), column);
}

double Waveform::span() const {
  const auto [lowest, highest] = std::ranges::minmax(values);
  return highest - lowest;
}

std::vector<double> Waveform::at_each(std::span<const double> instants) const {
  std::vector<double> result;
  result.reserve(instants.size());
  for (const double time : instants) result.push_back(at(time));
  return result;
}

std::vector<double> Waveform::column(std::size_t column) const {
  std::vector<double> result(times.size());
  for (std::size_t sample = 0; sample < times.size(); ++sample) {
    result[sample] = value(sample, column);
  }
  return result;
}

void Waveform::append_row(double time, std::span<const std::size_t> columns,
                          std::vector<double>& rows) const {
  const Between at = bracket(times, time);
  for (const std::size_t column : columns) rows.push_back(interpolate(*this, at, column));
}

Waveform smoothed(const Waveform& waveform, double window) {
  const std::vector<double>& times = waveform.times;
  std::vector<double> areas{0};
  for (std::size_t i = 1; i < times.size(); ++i)
    areas.push_back(areas.back() +
                    (times[i] - times[i - 1]) * (waveform.values[i] + waveform.values[i - 1]) / 2);
  const auto area_to = [&](double time) {
    const Between at = bracket(times, time);
    return areas[at.sample] + (time - times[at.sample]) *
                                  (waveform.values[at.sample] + interpolate(waveform, at, 0)) / 2;
  };
  Waveform result = waveform;
  for (std::size_t i = 1; i + 1 < times.size(); ++i) {
    const double half = std::min({window / 2, times[i] - times.front(), times.back() - times[i]});
    if (half > 1e-3 * (times[i + 1] - times[i - 1]))
      result.values[i] = (area_to(times[i] + half) - area_to(times[i] - half)) / (2 * half);
  }
  return result;
}

bool same_time(double a, double b) {
  // Some 20 roundings. Microseconds on a clock that counts from 1970 are past it, and milliseconds
  // not.
  constexpr double tolerance = 4e-15;
  return std::abs(a - b) <=
         std::max(tolerance * std::max(std::abs(a), std::abs(b)), ranges::time_step.lowest);
}

std::size_t nearest_sample(const std::vector<double>& times, double time) {
  const std::size_t after =
      std::lower_bound(times.begin() + 1, times.end() - 1, time) - times.begin();
  return time - times[after - 1] < times[after] - time ? after - 1 : after;
}

}  // namespace rohf
