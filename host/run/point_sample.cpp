#include "host/run/point_sample.hpp"

#include <algorithm>
#include <numeric>

#include "host/magnet/cable_losses.hpp"
#include "host/magnet/rank_sums.hpp"

namespace rohf {

PointSample::PointSample(const RunPlan& run, std::size_t points, const Options& options)
    : run_(run),
      order_(PointOrder::for_speed(run)),
      share_(choose(points)),
      feed_(run, share_, options) {
  const Coil& coil = run.coil;
  const double all = std::transform_reduce(coil.sites.begin(), coil.sites.end(), 0.0, std::plus(),
                                           std::mem_fn(&Site::length));
  for (std::size_t i = 0; i < share_.count; ++i)
    share_of_coil_ +=
        coil.sites[share_.point(i) / coil.slices].length / static_cast<double>(coil.slices) / all;
  if (!(share_of_coil_ > 0)) share_of_coil_ = 1;
  if (run.history) measure_history();
}

std::vector<double> PointSample::changes(std::span<const double> times) const {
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

Share PointSample::choose(std::size_t points) const {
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
void PointSample::measure_history() {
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

void PointSample::watch_moments(std::size_t steps) {
  if (harmonics_) return;
  harmonics_.emplace(run_);
  if (run_.losses.magnetization)
    moment_sums_.emplace(feed_.engine(), share_.sites(run_.coil), harmonics_->of_points(), steps);
}

Trace PointSample::trace(std::span<const double> times, Sampling sampling, Detail detail) {
  const std::size_t length = std::min<std::size_t>(256, Feed::longest_batch(run_, share_.count));
  const std::size_t terms = run_.coil.fields.size();
  const double scale = 1 / share_of_coil_;
  if (detail == Detail::harmonics) watch_moments(length);
  Engine& engine = feed_.engine();
  // The cables are cheap enough to take whole.
  std::optional<CableLosses> cables;
  if (run_.losses.interstrand && !run_.history_has(field_column))
    cables.emplace(run_.coil, run_.coil.fields);

  Trace trace;
  Waveform& course = trace.course;
  course.width =
      Trace::first_harmonic + (detail == Detail::harmonics ? 2 * Multipoles().size() : 0);
  if (detail != Detail::none) course.times.assign(times.begin(), times.end());
  double flux = 0;
  for (std::size_t first = 0; first < times.size(); first += first == 0 ? 1 : length) {
    const Batch batch = feed_.batch(
        times, first, first == 0 ? 1 : std::min(length, times.size() - first), sampling);
    std::vector<Balance> balances(batch.dts.size());
    if (first == 0) {
      engine.initialize(feed_.inputs(batch), balances[0]);
    } else {
      engine.account(batch.dts, feed_.inputs(batch), balances);
    }
    const bool has_moments = detail == Detail::harmonics && moment_sums_;
    const auto moments =
        has_moments
            ? add_over_ranks(Ranks(), moment_sums_->of_batch(balances.size()), balances.size())
            : std::vector<Multipoles>(balances.size());
    for (std::size_t i = 0; i < balances.size(); ++i) {
      const double dt = batch.dts[i];
      trace.loss += balances[i].power * (scale * dt);
      flux += balances[i].voltage * scale * dt;
      if (cables) {
        trace.loss[Quantity::p_interstrand] +=
            dt * cables->trial(dt, std::span(batch.rows[field_column]).subspan(i * terms, terms));
        cables->commit();
      }
      if (detail == Detail::none) continue;
      std::ranges::copy(trace.loss.values, std::back_inserter(course.values));
      course.values.insert(course.values.end(), {flux, balances[i].peak_load});
      if (detail != Detail::harmonics) continue;
      for (const double part : moments[i]) course.values.push_back(scale * part);
      std::ranges::copy(cables ? cables->multipoles(*harmonics_) : Multipoles(),
                        std::back_inserter(course.values));
    }
  }
  std::vector<Ledger> ledgers(share_.count);
  engine.read_ledgers(0, ledgers);
  for (const Ledger& ledger : ledgers) trace.of_points.push_back(ledger.total());
  return trace;
}

}  // namespace rohf
