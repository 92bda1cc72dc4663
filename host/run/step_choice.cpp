#include "host/run/step_choice.hpp"

#include <algorithm>
#include <numeric>
#include <set>

namespace rohf {
namespace {

/// The promise is 0.5 %, 1 % for each kind over 1 % of the total, and 2 % for each site over a
/// tenth of the highest. These leave room for the sample's own error.
namespace allowed {
constexpr double total = 0.0038, kind = 0.0075, point = 0.014;
constexpr double least_kind = 0.006, least_point = 0.07;
/// Of the steps' errors added up without their signs, so that the total is not right by luck.
constexpr double unsigned_total = 0.03;
}  // namespace allowed

bool is_large(const Ledger& loss, int kind) {
  return loss.values[kind] > allowed::least_kind * loss.total();
}

/// Of each step: its errors in the large kinds, each over what the whole run may have. Also adds up
/// the sizes of their errors in the total.
std::vector<double> step_errors(const Trace& found, const Trace& limit,
                                std::span<const std::size_t> nodes, double& unsigned_error) {
  std::vector<double> errors(nodes.size() - 1);
  for (std::size_t i = 0; i < errors.size(); ++i) {
    double total = 0;
    for (int kind = 0; kind < loss_count; ++kind) {
      const double error =
          found.course.value(i + 1, kind) - found.course.value(i, kind) -
          (limit.course.value(nodes[i + 1], kind) - limit.course.value(nodes[i], kind));
      total += error;
      if (is_large(limit.loss, kind))
        errors[i] += std::abs(error) / (allowed::kind * limit.loss.values[kind]);
    }
    unsigned_error += std::abs(total) / limit.loss.total();
  }
  return errors;
}

/// Halves the steps that err most, until those make a share of all that can be halved. Returns
/// whether there were any.
bool split_worst(std::vector<std::size_t>& nodes, std::span<const double> errors, double share) {
  std::vector<std::size_t> steps;
  double all = 0;
  for (std::size_t i = 0; i < errors.size(); ++i) {
    if (nodes[i + 1] - nodes[i] < 2) continue;
    steps.push_back(i);
    all += errors[i];
  }
  std::ranges::stable_sort(steps, std::greater(), [&](std::size_t i) { return errors[i]; });
  const std::size_t fewest = 1 + steps.size() / 20;  // so that the search ends soon
  double taken = 0;
  for (std::size_t n = 0; n < steps.size() && (n < fewest || taken < share * all); ++n) {
    taken += errors[steps[n]];
    nodes.push_back(std::midpoint(nodes[steps[n]], nodes[steps[n] + 1]));
  }
  std::ranges::sort(nodes);
  return !steps.empty();
}

}  // namespace

Trace extrapolated(const Trace& coarse, const Trace& fine) {
  Trace limit{fine.loss * 2, fine.of_points,
              fine.course.times.empty() ? Waveform() : coarse.course};
  limit.loss += coarse.loss * -1;
  for (std::size_t i = 0; i < limit.of_points.size(); ++i)
    limit.of_points[i] += fine.of_points[i] - coarse.of_points[i];
  Waveform& course = limit.course;
  for (std::size_t row = 0, own = 0; row < course.times.size(); ++row) {
    while (fine.course.times[own] < course.times[row]) ++own;
    for (int kind = 0; kind < loss_count; ++kind)
      course.values[row * course.width + kind] =
          2 * fine.course.value(own, kind) - course.value(row, kind);
  }
  return limit;
}

double miss(const Trace& found, const Trace& limit) {
  if (!(limit.loss.total() > 0)) return 0;
  double worst = std::abs(found.loss.total() / limit.loss.total() - 1) / allowed::total;
  for (int kind = 0; kind < loss_count; ++kind) {
    if (is_large(limit.loss, kind))
      worst = std::max(
          worst, std::abs(found.loss.values[kind] / limit.loss.values[kind] - 1) / allowed::kind);
  }
  const double least = allowed::least_point * std::ranges::max(limit.of_points);
  for (std::size_t i = 0; i < limit.of_points.size(); ++i) {
    if (limit.of_points[i] > least)
      worst =
          std::max(worst, std::abs(found.of_points[i] / limit.of_points[i] - 1) / allowed::point);
  }
  return worst;
}

/// By the method of Ramer, Douglas and Peucker.
std::vector<double> outline(const Waveform& waveform, double within) {
  const std::vector<double>& times = waveform.times;
  const std::vector<double>& values = waveform.values;
  const auto [lowest, highest] = std::ranges::minmax_element(values);
  const std::set<std::size_t> fixed{0, times.size() - 1,
                                    static_cast<std::size_t>(lowest - values.begin()),
                                    static_cast<std::size_t>(highest - values.begin())};
  std::vector<std::size_t> ahead(fixed.rbegin(), fixed.rend());
  std::vector<double> kept;
  while (ahead.size() > 1) {
    const std::size_t first = ahead.back();
    const std::size_t last = ahead[ahead.size() - 2];
    std::size_t furthest = first;
    double distance = within * (*highest - *lowest);
    for (std::size_t i = first + 1; i < last; ++i) {
      const double line = std::lerp(values[first], values[last],
                                    (times[i] - times[first]) / (times[last] - times[first]));
      if (std::abs(values[i] - line) <= distance) continue;
      distance = std::abs(values[i] - line);
      furthest = i;
    }
    if (furthest != first) {
      ahead.insert(ahead.end() - 1, furthest);
    } else {
      kept.push_back(times[first]);
      ahead.pop_back();
    }
  }
  kept.push_back(times.back());
  return kept;
}

ChosenSteps fewest_steps(PointSample& sample, const Trace& limit, std::span<const double> needed) {
  const std::vector<double>& grid = limit.course.times;
  std::vector<std::size_t> nodes;
  for (const double time : needed) nodes.push_back(nearest_sample(grid, time));
  // The load peaks, and first passes 1, in a short step, whose time is then the true one.
  const std::vector<double> loads = limit.course.column(Trace::load);
  nodes.push_back(std::ranges::max_element(loads) - loads.begin());
  const std::size_t above =
      std::ranges::find_if(loads, [](double load) { return load > 1; }) - loads.begin();
  if (above > 0 && above < loads.size()) nodes.insert(nodes.end(), {above - 1, above});
  std::ranges::sort(nodes);
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());

  for (;;) {
    std::vector<double> times(nodes.size());
    std::ranges::transform(nodes, times.begin(), [&](std::size_t node) { return grid[node]; });
    const Trace found = sample.trace(times, Sampling::as_run, PointSample::Detail::course);
    if (!(limit.loss.total() > 0)) return {std::move(times), found.loss};
    double unsigned_error = 0;
    const std::vector<double> errors = step_errors(found, limit, nodes, unsigned_error);
    const double off = std::max(miss(found, limit), unsigned_error / allowed::unsigned_total);
    // Halving a step halves its error, so this share of them would just do.
    if (off <= 1 || !split_worst(nodes, errors, std::clamp(1 - 1 / off, 0.1, 0.7)))
      return {std::move(times), found.loss};
  }
}

}  // namespace rohf
