#include "host/magnet/magnet_log.hpp"

#include <numeric>
#include <utility>

namespace rohf {
namespace {

constexpr std::size_t frames_in_horizon = 40;
constexpr std::size_t most_frames = 60;

}  // namespace

std::size_t picture_bins(const MagnetPlan& plan) {
  if (plan.cell_length == 0) return 0;
  const auto cells =
      static_cast<std::size_t>(std::ceil(plan.coil.sites[0].length / plan.cell_length));
  return std::min(cells, std::clamp<std::size_t>(48'000 / plan.coil.turns.size(), 10, 300));
}

MagnetLog::MagnetLog(const MagnetPlan& plan, const Sections& sections)
    : series{Series::names_of_balance()},
      quench_integrals(sections.size()),
      quench_times(plan.coil.turns.size(), -1),
      frame_spacing(std::sqrt(plan.horizon) / frames_in_horizon) {
  series.names.insert(series.names.end(),
                      {"time", "current", "resistance", "hottest", "terminal_voltage"});
  for (std::size_t s = 0; s < sections.size() && sections.size() > 1; ++s)
    series.names.push_back("current_" + sections.names[s]);
  own_columns = series.names.size();
}

void MagnetLog::add(double time, const TriedStep& step, std::span<const double> before,
                    const MagnetStep& terminals) {
  const CoilResponse& coil = step.coil;
  for (std::size_t turn = 0; turn < quench_times.size(); ++turn) {
    if (quench_times[turn] < 0 && coil.turn_quenched[turn]) quench_times[turn] = time - step.dt / 2;
  }
  if (coil.hottest > hottest) {
    hottest = coil.hottest;
    hottest_time = time;
    hottest_site = static_cast<double>(coil.hottest_at.site);
    hottest_z = coil.hottest_at.z;
  }
  double in_strands = 0;
  for (std::size_t s = 0; s < before.size(); ++s) {
    const double mean = (before[s] + step.currents[s]) / 2;
    in_strands += coil.own_voltage[s] + coil.resistance[s] * mean;
    quench_integrals[s] += step.dt * mean * mean;
    supplied += step.dt * mean * terminals.voltage[s];
  }
  const auto sum = [](const std::vector<double>& values) {
    return std::accumulate(values.begin(), values.end(), 0.0);
  };
  const std::size_t end = series.numbers.size() + series.names.size();
  series.append(
      {in_strands, coil.power, coil.peak_load, static_cast<std::int64_t>(coil.peak_point)});
  series.numbers.insert(series.numbers.end(), {time, step.currents[0], sum(terminals.resistance),
                                               coil.hottest, sum(terminals.voltage)});
  if (before.size() > 1)
    series.numbers.insert(series.numbers.end(), step.currents.begin(), step.currents.end());
  series.numbers.resize(end);  // for the solver's own columns
}

std::vector<double> MagnetLog::frame(double time, const MagnetPlan& plan, const HeatedCoil& coil) {
  std::vector<double> frame = coil.hottest_by_site();
  frame.insert(frame.begin(), time);
  if (coil.lengthwise() != nullptr)
    std::ranges::copy(coil.lengthwise()->picture(picture_bins(plan)), std::back_inserter(frame));
  frame.resize(1 + plan.coil.sites.size() +
               plan.coil.turns.size() * picture_bins(plan));  // on any rank
  return frame;
}

void MagnetLog::take_frame(double time, const MagnetPlan& plan, const HeatedCoil& coil) {
  const auto due = [&] { return std::floor(std::sqrt(time) / frame_spacing) + 1; };
  if (due() <= frames_due) return;
  const std::vector<double> own = frame(time, plan, coil);
  frames.insert(frames.end(), own.begin(), own.end());
  while (frames.size() > most_frames * own.size()) {
    frame_spacing *= 1.5;
    std::vector<double> kept;
    double last = -1;
    for (const double* at = frames.data(); at < frames.data() + frames.size(); at += own.size()) {
      const double slot = std::floor(std::sqrt(*at) / frame_spacing);
      if (slot > std::exchange(last, slot)) kept.insert(kept.end(), at, at + own.size());
    }
    frames = std::move(kept);
  }
  frames_due = due();
}

std::vector<Carried> MagnetLog::carried() {
  return {{"harmonics", &harmonics, true}, {"quench_integrals", &quench_integrals},
          {"quench_times", &quench_times}, {"hottest", &hottest},
          {"hottest_time", &hottest_time}, {"hottest_site", &hottest_site},
          {"hottest_z", &hottest_z},       {"supplied", &supplied},
          {"at_start", &at_start},         {"heaters_at_start", &heaters_at_start},
          {"frames", &frames, true},       {"frame_spacing", &frame_spacing},
          {"frames_due", &frames_due}};
}

}  // namespace rohf
