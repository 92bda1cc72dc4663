#include "host/run/time_steps.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "host/base/limits.hpp"
#include "host/magnet/cable_losses.hpp"
#include "host/run/feed.hpp"

namespace rohf {
namespace {

/// The loss is promised to 0.5 %. These leave room for the estimate's own error.
constexpr double error_kept = 0.0047;
constexpr double error_sought = 0.0042;

/// Some of a case's points, which stand for all of them.
class Sample {
public:
  Sample(const Case& run, std::size_t points, const Options& options)
      : run_(run),
        order_(PointOrder::for_speed(run)),
        share_(choose(points)),
        feed_(run, share_, options) {
    for (std::size_t i = 0; i < share_.count; ++i) {
      length_ += run.coil.sites[share_.point(i) / run.coil.slices].length /
                 static_cast<double>(run.coil.slices);
    }
    if (run.history) measure_history();
  }

  [[nodiscard]] std::size_t points() const { return share_.count; }

  /// The largest share of its range that any input changes by between two times.
  [[nodiscard]] std::vector<double> changes(std::span<const double> times) const {
    std::vector<double> largest(times.size() - 1);
    // With no least range, the waveform is in ranges already.
    const auto note = [&](const Waveform& waveform, double least_range) {
      if (waveform.is_constant()) return;
      const double range = least_range > 0 ? std::max(waveform.span(), least_range) : 1;
      for (std::size_t column = 0; column < waveform.width; column += 1 + waveform.width / 64) {
        double before = waveform.at(times[0], column);
        for (std::size_t i = 0; i < largest.size(); ++i) {
          const double after = waveform.at(times[i + 1], column);
          largest[i] = std::max(largest[i], std::abs(after - before) / range);
          before = after;
        }
      }
    };
    for (const Circuit& circuit : run_.circuits) note(circuit.current, 1e-12);
    note(run_.temperature.waveform, 1);
    if (run_.history) note(history_travel_, 0);
    return largest;
  }

  Ledger loss(std::span<const double> times, Sampling sampling) {
    const std::size_t length = std::min<std::size_t>(1024, Feed::longest_batch(run_, share_.count));
    Engine& engine = feed_.engine();
    // The cables are cheap enough to take whole, and are scaled to the sample's length.
    std::optional<CableLosses> cables;
    if (run_.losses.interstrand && !run_.history_has(field_column))
      cables.emplace(run_.coil, run_.coil.fields);
    double cable_loss = 0;
    for (std::size_t first = 0; first < times.size(); first += first == 0 ? 1 : length) {
      const Batch batch = feed_.batch(
          times, first, first == 0 ? 1 : std::min(length, times.size() - first), sampling);
      if (first == 0) {
        engine.initialize(feed_.inputs(batch));
      } else {
        engine.advance(batch.dts, feed_.inputs(batch));
      }
      const std::size_t terms = run_.coil.fields.size();
      for (std::size_t i = 0; i < batch.dts.size() && cables; ++i) {
        cable_loss += batch.dts[i] *
                      cables->trial(batch.dts[i],
                                    std::span(batch.rows[field_column]).subspan(i * terms, terms));
        cables->commit();
      }
    }
    Ledger total = engine.total_ledger();
    const double all = std::transform_reduce(run_.coil.sites.begin(), run_.coil.sites.end(), 0.0,
                                             std::plus(), std::mem_fn(&Site::length));
    if (cables) total[Quantity::p_interstrand] = cable_loss * length_ / all;
    return total;
  }

private:
  [[nodiscard]] Share choose(std::size_t points) const {
    const Coil& coil = run_.coil;
    if (run_.history) {  // which is held in memory
      points =
          std::clamp<std::size_t>((std::size_t{1} << 23) / run_.history->times().size(), 1, points);
    }
    std::size_t stride = (coil.points() + points - 1) / points;
    // Or some slices, or some places in the cables, would never be met.
    const auto shares_a_factor = [&] {
      return std::gcd(stride, coil.slices) > 1 ||
             std::ranges::any_of(coil.turns, [&](const Turn& turn) {
               return std::gcd(stride, turn.sites.size()) > 1;
             });
    };
    while (shares_a_factor()) ++stride;
    return {&order_, 0, (coil.points() + stride - 1) / stride, stride};
  }

  /// Makes a curve whose change over a time, against a range of 1, is the history's.
  void measure_history() {
    const std::vector<double>& times = run_.history->times();
    std::vector<double> steps(times.size());
    for (const DriveColumn column : drive_columns) {
      const std::vector<double>& values = feed_.keep_history()[column];
      if (values.empty()) continue;
      std::vector<double> lowest(values.data(), values.data() + share_.count);
      std::vector<double> highest = lowest;
      double range = column == temperature_column ? 1 : 1e-12;
      for (std::size_t i = 0; i < values.size(); ++i) {
        const std::size_t point = i % share_.count;
        lowest[point] = std::min(lowest[point], values[i]);
        highest[point] = std::max(highest[point], values[i]);
        range = std::max(range, highest[point] - lowest[point]);
      }
      for (std::size_t i = share_.count; i < values.size(); ++i) {
        double& step = steps[i / share_.count];
        step = std::max(step, std::abs(values[i] - values[i - share_.count]) / range);
      }
    }
    std::partial_sum(steps.begin(), steps.end(), steps.begin());
    history_travel_ = {times, 1, steps};
  }

  const Case& run_;
  PointOrder order_;
  Share share_;
  Feed feed_;
  double length_ = 0;
  Waveform history_travel_;
};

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

/// The loss as the steps shrink to nothing. The scheme is of first order, so halving the steps
/// halves the error: `times` are halved until that changes the loss by less than `tolerance`.
double converged_loss(Sample& sample, std::vector<double> times, double coarse, double tolerance) {
  constexpr std::size_t most_steps = 1 << 21;
  for (int halving = 0;; ++halving) {
    times = halved(times);
    const double fine = sample.loss(times, Sampling::finest).total();
    if (std::abs(fine - coarse) <= tolerance * std::abs(fine) || halving == 7 ||
        times.size() > most_steps) {
      return 2 * fine - coarse;
    }
    coarse = fine;
  }
}

/// A hundredth of the run's work, or more while that takes no time to speak of.
std::size_t sample_size(const Case& run) {
  const std::size_t quick = 2'000'000 / std::max<std::size_t>(run.times.size(), 500);
  return std::clamp<std::size_t>(std::max(run.coil.points() / 128, quick), 128, 4096);
}

}  // namespace

std::string StepCheck::describe() const {
  return fmt::format("Half the time step changes the loss of {} sampled points by {:+.3g} %.",
                     points, 100 * change());
}

StepPlan plan_steps(const Case& run, const Options& options, std::optional<double> resolution) {
  // On the CPU and in double precision, so that every back end takes the same steps.
  Options exact = options;
  exact.backend = Backend::cpu;
  exact.precision = Precision::double_precision;
  Sample sample(run, sample_size(run), exact);
  const std::vector<double> changes = sample.changes(run.times);
  const bool chooses = run.stepping == Stepping::automatic && !resolution;

  StepPlan plan{subdivide(run.times, changes, resolution.value_or(0)), resolution.value_or(0)};
  double loss = sample.loss(plan.times, Sampling::as_run).total();
  const std::vector<double> fine = subdivide(run.times, changes, 1.0 / 200);
  const double converged = converged_loss(
      sample, fine, fine == plan.times ? loss : sample.loss(fine, Sampling::finest).total(),
      chooses ? 0.004 : 0.01);
  const auto error_of = [&](double found) { return converged > 0 ? found / converged - 1 : 0; };
  plan.error = error_of(loss);

  double next = std::min(0.5, std::ranges::max(changes) / 1.5);
  for (double sought = error_kept; chooses && std::abs(plan.error) > sought && next > 1e-7;
       sought = error_sought) {
    std::vector<double> times = subdivide(run.times, changes, next);
    if (times.size() > limits::steps) break;
    loss = sample.loss(times, Sampling::as_run).total();
    plan = {std::move(times), next, error_of(loss)};
    next *= std::clamp(0.9 * error_sought / std::abs(plan.error), 0.3, 0.85);
  }
  if (options.precision != Precision::double_precision && loss > 0) {
    exact.precision = options.precision;
    plan.precision_error =
        Sample(run, sample_size(run), exact).loss(plan.times, Sampling::as_run).total() / loss - 1;
  }
  return plan;
}

StepCheck check_step(const Case& run, const std::vector<double>& times, const Options& options) {
  Sample sample(run, 4096, options);
  return {sample.points(), sample.loss(times, Sampling::as_run),
          sample.loss(halved(times), Sampling::finest)};
}

}  // namespace rohf
