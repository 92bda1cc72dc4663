#include "host/run/time_steps.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "host/base/limits.hpp"
#include "host/coil/time_grid.hpp"
#include "host/run/step_choice.hpp"

namespace rohf {
namespace {

/// Cuts the intervals so that no input changes by more than `resolution` of its range in a step.
/// After a quick change the steps grow only gradually, since the strands take time to relax.
std::vector<double> subdivide(std::span<const double> times, std::span<const double> changes,
                              double resolution) {
  if (resolution == 0) return {times.begin(), times.end()};
  const double growth = std::min(1.0, 8 * resolution);
  std::vector<double> steps{times[0]};
  double allowed = HUGE_VAL;  // the longest step, after those so far
  for (std::size_t i = 0; i < changes.size(); ++i) {
    const double end = times[i + 1];
    const double longest = changes[i] > 0 ? (end - times[i]) * resolution / changes[i] : HUGE_VAL;
    while (steps.back() < end && steps.size() <= limits::steps) {
      allowed = std::min(allowed, longest);
      const double left = end - steps.back();
      const double count = std::ceil(left / allowed * (1 - 1e-9));
      const double next = steps.back() + left / count;
      const bool is_last = count <= 1 || same_time(next, steps.back()) || same_time(next, end);
      allowed += growth * (is_last ? left : left / count);
      steps.push_back(is_last ? end : next);
    }
    if (steps.back() < end) steps.push_back(end);
  }
  return steps;
}

std::vector<double> halved(std::span<const double> times) {
  std::vector<double> steps{times[0]};
  for (const double time : times.subspan(1)) {
    if (const double middle = std::midpoint(steps.back(), time); !same_time(middle, time))
      steps.push_back(middle);
    steps.push_back(time);
  }
  return steps;
}

/// Runs of the sample on a grid, and on one of half its steps.
struct Refinement {
  std::vector<double> times;
  Trace coarse, fine;
};

/// Halves a grid until `is_fine(the refinement)`, or until it can be halved no more.
template <class IsFine>
Refinement refine(PointSample& sample, std::vector<double> times, PointSample::Detail detail,
                  const IsFine& is_fine) {
  constexpr std::size_t most_steps = 1 << 21;
  const auto trace = [&](const std::vector<double>& grid) {
    return sample.trace(grid, Sampling::finest,
                        grid.size() <= most_steps ? detail : PointSample::Detail::none);
  };
  Refinement now{times, trace(times)};
  for (int halving = 0;; ++halving) {
    times = halved(times);
    now.fine = trace(times);
    if (is_fine(now) || halving == 7 || times.size() > most_steps) return now;
    now = {times, std::move(now.fine)};
  }
}

/// Enough for a sum's error, but a small share of the run's work, or more while that takes no time.
std::size_t sample_size(const RunPlan& run, std::size_t one_in) {
  const std::size_t quick = 2'000'000 / std::max<std::size_t>(run.times.size(), 500);
  return std::clamp<std::size_t>(std::max(run.coil.points() / one_in, quick), 128, 4096);
}

/// On the CPU and in double precision, so that every back end takes the same steps.
Options exact(Options options) {
  options.backend = Backend::cpu;
  options.precision = Precision::double_precision;
  return options;
}

double error_of(const Ledger& found, const Trace& limit) {
  return limit.loss.total() > 0 ? found.total() / limit.loss.total() - 1 : 0;
}

/// A step's power is its mean, so that to a snapshot is kept short.
std::vector<double> snapshot_steps(const RunPlan& run) {
  std::vector<double> times;
  for (const double time : run.snapshots) {
    const double before = time - 1e-3 * (run.times.back() - run.times.front());
    if (before > (times.empty() ? run.times.front() : times.back())) times.push_back(before);
    times.push_back(time);
  }
  return times;
}

/// Steps may pass over samples where one current drives all, and the sample has shown what lies
/// between them at a small share of the cost.
bool may_skip_samples(const RunPlan& run, const PointSample& sample) {
  return run.circuits.size() == 1 && !run.history && run.coil.points() >= 4 * sample.points();
}

StepPlan choose_steps(const RunPlan& run, PointSample& sample) {
  const std::vector<double> marks = snapshot_steps(run);
  const std::vector<double> samples = merged_times(run.times, marks);
  const bool skips = may_skip_samples(run, sample);
  Refinement grid =
      refine(sample, subdivide(samples, sample.changes(samples), 1.0 / 200),
             skips && run.aperture ? PointSample::Detail::harmonics : PointSample::Detail::course,
             [](const Refinement& now) {
               return miss(now.coarse, extrapolated(now.coarse, now.fine)) <= 1;
             });
  const Trace limit = extrapolated(grid.coarse, grid.fine);
  if (limit.course.times.empty()) return {std::move(grid.times), error_of(grid.coarse.loss, limit)};

  std::vector<double> needed = samples;
  if (skips) {
    // The sample has no metal, whose loss follows the square of the current's rate.
    needed = merged_times(outline(run.circuits[0].current, run.metal.empty() ? 1e-2 : 5e-4), marks);
    needed = merged_times(merged_times({samples.front(), samples.back()}, needed),
                          run.temperature.waveform.times);
  }
  auto [times, loss] = fewest_steps(sample, limit, needed);
  return {std::move(times), error_of(loss, limit), 0,
          skips ? std::move(grid.fine.course) : Waveform()};
}

StepPlan judge_steps(const RunPlan& run, PointSample& sample, std::vector<double> times) {
  const Refinement grid = refine(
      sample, subdivide(run.times, sample.changes(run.times), 1.0 / 200), PointSample::Detail::none,
      [](const Refinement& now) { return std::abs(error_of(now.coarse.loss, now.fine)) <= 0.01; });
  const double error =
      error_of(sample.trace(times, Sampling::as_run).loss, extrapolated(grid.coarse, grid.fine));
  return {std::move(times), error};
}

}  // namespace

std::string StepCheck::describe() const {
  return fmt::format("Half the time step changes the loss of {} sampled points by {:+.3g} %.",
                     points, 100 * change());
}

StepPlan plan_steps(const RunPlan& run, const Options& options, std::optional<double> resolution) {
  // Release 0.2.0 took this larger sample, and its steps can depend on that.
  const std::size_t size = sample_size(run, resolution ? 128 : 1024);
  PointSample sample(run, size, exact(options));
  StepPlan plan =
      run.stepping == Stepping::automatic && !resolution
          ? choose_steps(run, sample)
          : judge_steps(run, sample,
                        subdivide(run.times, sample.changes(run.times), resolution.value_or(0)));
  if (options.precision != Precision::double_precision) {
    Options single = exact(options);
    single.precision = options.precision;
    plan.precision_error =
        error_of(PointSample(run, size, single).trace(plan.times, Sampling::as_run).loss,
                 sample.trace(plan.times, Sampling::as_run));
  }
  return plan;
}

double sampled_loss(const RunPlan& run) {
  return PointSample(run, sample_size(run, 1024), exact({}))
      .trace(run.times, Sampling::as_run)
      .loss.total();
}

StepCheck check_step(const RunPlan& run, const std::vector<double>& times, const Options& options) {
  PointSample sample(run, 4096, options);
  return {sample.points(), sample.trace(times, Sampling::as_run).loss * sample.share_of_coil(),
          sample.trace(halved(times), Sampling::finest).loss * sample.share_of_coil()};
}

}  // namespace rohf
