#include "host/run/heated_ramp.hpp"

#include "host/run/sample_rows.hpp"

namespace rohf {
namespace {

enum class Over { mean, highest, lowest };

/// A value for each sample, from one for each step. A mean is over its step, and the others are at
/// its end.
std::vector<double> by_sample(const Waveform& steps, std::span<const double> samples, Over over) {
  const std::vector<double>& times = steps.times;
  std::vector<double> values{steps.values[0]};
  for (std::size_t sample = 1, first = 1; sample < samples.size(); ++sample) {
    const double from = samples[sample - 1];
    const double to = samples[sample];
    double& value = values.emplace_back(over == Over::mean ? 0 : steps.at(to));
    while (times[first] <= from) ++first;
    for (std::size_t step = first; step < times.size() && times[step - 1] < to; ++step) {
      const double own = steps.values[step];
      if (over == Over::mean) {
        value += own * (std::min(times[step], to) - std::max(times[step - 1], from)) / (to - from);
      } else if (times[step] < to) {
        value = over == Over::highest ? std::max(value, own) : std::min(value, own);
      }
    }
  }
  return values;
}

}  // namespace

HeatedRamp::HeatedRamp(const std::shared_ptr<const RunPlan>& run, StepPlan plan,
                       const Options& options, const Ranks& ranks)
    : RampedMagnet{make_magnet(run, Sections::whole(run->coil), options, ranks)},
      MagnetRun(magnet),
      planned_(std::move(plan.times)),
      times_{planned_[0]},
      course_(std::move(plan.course)),
      stepper_{run->horizon} {
  magnet.initialize(std::array{run->circuits[0].current.at(times_[0])});
}

std::size_t HeatedRamp::steps_in_all() const {
  return times_.size() - 1 + (planned_.end() - std::ranges::upper_bound(planned_, time()));
}

void HeatedRamp::take_step() {
  const double start = time();
  const double limit = *std::ranges::upper_bound(planned_, start);
  stepper_.step(start, limit, run_.horizon, [&](double dt) {
    const MagnetStep step = magnet.trial(dt, std::array{run_.circuits[0].current.at(start + dt)});
    if (step.error <= 1) {
      magnet.commit();
      times_.push_back(start + dt);
      ++rows_done_;
    }
    return Stepper::Verdict::of(step);
  });
  if (const std::string failure = magnet.failure(); !failure.empty()) throw Stuck(failure);
}

void HeatedRamp::advance(std::size_t every) {
  if (rows_done_ == 0) {
    rows_done_ = 1;  // the initial state has been made
    return;
  }
  for (std::size_t left = steps_at_once(); left > 0; --left) {
    try {
      take_step();
    } catch (const Stuck& stuck) {
      if (!run_.heats) throw;
      failure_ = stuck.what();
    }
    if (finished() || std::ranges::binary_search(run_.snapshots, time()) ||
        (every > 0 && (rows_done_ - 1) % every == 0))
      return;
  }
}

std::vector<double> HeatedRamp::sample_times() const {
  std::vector samples(run_.times.begin(), std::ranges::lower_bound(run_.times, time()));
  samples.push_back(time());
  return samples;
}

Series HeatedRamp::samples() const {
  const std::vector<double> samples = sample_times();
  Series rows = rows_by_sample(run_, samples, times_, steps(), course_);
  for (const auto& [name, over] : {std::pair{"hottest", Over::highest},
                                   {"mean_temperature", Over::mean},
                                   {"p_bath", Over::mean},
                                   {"temperature_margin", Over::lowest},
                                   {"p_metal", Over::mean}}) {
    if (!steps().has(name) || (!run_.heats && over == Over::highest)) continue;
    rows.add_column(name, by_sample({times_, 1, steps().column(name)}, samples, over));
    ++rows.later_columns;
  }
  return rows;
}

std::vector<double> HeatedRamp::field_errors() const {
  if (!run_.aperture) return {};
  const std::vector<double> by_step = MagnetRun::field_errors();
  Waveform moments{times_, 2 * Multipoles().size()};
  for (std::size_t step = 0; step < by_step.size() / FieldErrors::size; ++step) {
    const FieldErrors own = FieldErrors::at(by_step, step);
    for (const Multipoles& cause : {own.magnetization, own.interstrand})
      std::ranges::copy(cause, std::back_inserter(moments.values));
  }
  return harmonics_by_sample(run_, sample_times(), Harmonics(run_), moments, course_);
}

std::optional<HeatResults> HeatedRamp::heat_results() const {
  if (!run_.heats) return std::nullopt;
  HeatResults heat = heat_so_far();
  heat.hottest_time += times_[0];
  for (Frame& frame : heat.frames) frame.time += times_[0];
  heat.failure = failure_;
  return heat;
}

std::vector<Carried> HeatedRamp::carried() {
  std::vector<Carried> all = MagnetRun::carried();
  carry(all, "ramp",
        {{"planned", &planned_, true}, {"times", &times_, true}, {"next_dt", &stepper_.next_dt}});
  return all;
}

}  // namespace rohf
