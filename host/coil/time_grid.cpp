#include "host/coil/time_grid.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/limits.hpp"
#include "host/base/range.hpp"

namespace rohf {
namespace {

/// The two ends, and in order the distinct times between them.
std::vector<double> with_ends(double start, double end, std::vector<double> times) {
  std::sort(times.begin(), times.end());
  std::vector<double> result{start};
  for (const double time : times) {
    if (time > start && time < end && !same_time(time, result.back()) && !same_time(time, end)) {
      result.push_back(time);
    }
  }
  result.push_back(end);
  return result;
}

bool is_corner(const Waveform& waveform, std::size_t column, std::size_t sample, double step) {
  const std::vector<double>& times = waveform.times;
  const auto slope_after = [&](std::size_t i) {
    return (waveform.value(i + 1, column) - waveform.value(i, column)) / (times[i + 1] - times[i]);
  };
  const auto bend = [&](std::size_t i) {
    return i == 0 || i + 1 == times.size() ? HUGE_VAL
                                           : std::abs(slope_after(i) - slope_after(i - 1));
  };
  const double before = slope_after(sample - 1);
  const double after = slope_after(sample);
  const double steeper = std::max(std::abs(before), std::abs(after));
  if (bend(sample) <= 1e-9 * steeper) return false;
  const bool is_fine =
      times[sample] - times[sample - 1] < step && times[sample + 1] - times[sample] < step;
  // A kink between two samples bends both, so the smoother neighbour is the one to compare with.
  return !is_fine || before * after <= 0 ||
         bend(sample) > 4 * std::min(bend(sample - 1), bend(sample + 1)) || times.size() == 3;
}

}  // namespace

void require_step_limit(double steps) {
  if (steps > static_cast<double>(limits::steps)) {
    throw InputError(
        fmt::format("it makes {:.3g} steps, past the limit of {}", steps, limits::steps));
  }
}

std::vector<double> even_grid(double start, double end, double step, std::vector<double> kept) {
  const double steps = std::ceil((end - start) / step);
  require_step_limit(steps + static_cast<double>(kept.size()));
  const std::vector<double> fixed = with_ends(start, end, std::move(kept));
  // A grid time that all but meets a kept one gives way to it.
  const double sliver = 1e-6 * step;
  std::vector<double> grid{start};
  double count = 1;
  for (std::size_t next = 1; next < fixed.size(); ++next) {
    for (; start + count * step < fixed[next] - sliver; ++count) {
      const double time = start + count * step;
      if (time > grid.back() + sliver && !same_time(time, grid.back())) grid.push_back(time);
    }
    grid.push_back(fixed[next]);
  }
  return grid;
}

std::vector<double> corners(const Waveform& waveform, double step) {
  std::vector<double> kept{waveform.times.front(), waveform.times.back()};
  for (std::size_t sample = 1; sample + 1 < waveform.times.size(); ++sample) {
    for (std::size_t column = 0; column < waveform.width; ++column) {
      if (!is_corner(waveform, column, sample, step)) continue;
      kept.push_back(waveform.times[sample]);
      break;
    }
  }
  return kept;
}

std::vector<double> time_grid(const std::vector<const Waveform*>& waveforms, double start,
                              double end, double step) {
  std::vector<double> kept;
  for (const Waveform* waveform : waveforms) {
    if (waveform->is_constant()) continue;
    const std::vector<double> own = step > 0 ? corners(*waveform, step) : waveform->times;
    kept.insert(kept.end(), own.begin(), own.end());
  }
  if (step > 0) return even_grid(start, end, step, std::move(kept));
  kept = with_ends(start, end, std::move(kept));
  require_step_limit(static_cast<double>(kept.size() - 1));
  return kept;
}

std::vector<double> merged_times(std::vector<double> times, std::span<const double> more) {
  const double start = times.front();
  const double end = times.back();
  // The first list's own times stay as they are, where one of the second all but meets them.
  const std::size_t own = times.size();
  for (const double time : more) {
    const auto after = std::lower_bound(times.data(), times.data() + own, time);
    if (time > start && time < end && !same_time(time, *after) && !same_time(time, after[-1])) {
      times.push_back(time);
    }
  }
  return with_ends(start, end, std::move(times));
}

}  // namespace rohf
