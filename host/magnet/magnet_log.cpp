#include "host/magnet/magnet_log.hpp"

#include <numeric>
#include <utility>

namespace rohf {
namespace {

constexpr std::size_t frames_in_horizon = 40;
constexpr std::size_t most_frames = 60;
/// That of a step of five times the advised length. Up to there a hot spot moves by a few per cent.
constexpr double hasty_error = 25;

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
      heater_thresholds(quench_times.size()),
      unaided(quench_times.size()),
      forced(quench_times.size()),
      frame_spacing(std::sqrt(plan.horizon) / frames_in_horizon) {
  series.names.insert(series.names.end(),
                      {"time", "current", "resistance", "hottest", "terminal_voltage"});
  for (std::size_t s = 0; s < sections.size() && sections.size() > 1; ++s)
    series.names.push_back("current_" + sections.names[s]);
  if (plan.has_bath()) series.names.insert(series.names.end(), {"mean_temperature", "p_bath"});
  if (!plan.metal.empty()) series.names.emplace_back("p_metal");
  if (plan.imposed_currents && plan.heats) series.names.emplace_back("temperature_margin");
  own_columns = series.names.size();
}

void MagnetLog::add_quench(std::size_t turn, double time, const HeatedCoil& coil) {
  if (quench_times[turn] >= 0) return;
  quench_times[turn] = time;
  const Lengthwise* cells = coil.lengthwise();
  if (cells == nullptr || cells->heaters().strips_a_turn() == 0) return;
  // Other losses may have brought it most of the way. A dead heater is short by orders of
  // magnitude.
  constexpr double telling_share = 0.25;
  heater_thresholds[turn] = telling_share * cells->heat_to_quench(turn);
  unaided[turn] = cells->heaters().delivered(turn) < heater_thresholds[turn] ? 1 : 0;
}

void MagnetLog::add(double time, const TriedStep& step, std::span<const double> before,
                    const MagnetStep& terminals) {
  const CoilResponse& coil = step.coil;
  if (coil.hottest > hottest) {
    hottest = coil.hottest;
    hottest_time = time;
    hottest_site = static_cast<double>(coil.hottest_at.site);
    hottest_z = coil.hottest_at.z;
  }
  double in_strands = 0;
  double largest = 0;
  for (std::size_t s = 0; s < before.size(); ++s) {
    const double mean = (before[s] + step.currents[s]) / 2;
    in_strands += coil.own_voltage[s] + coil.resistance[s] * mean;
    quench_integrals[s] += step.dt * mean * mean;
    supplied += step.dt * mean * terminals.voltage[s];
    largest = std::max(largest, mean * mean);
  }
  if (terminals.error > hasty_error) {
    hasty_loss += step.dt * coil.power.total();
    if (std::ranges::max(quench_times) >= 0) hasty_integral += step.dt * largest;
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
  if (coil.heat.mean_temperature > 0)
    series.numbers.insert(series.numbers.end(), {coil.heat.mean_temperature, coil.heat.to_bath});
  if (series.has("p_metal")) series.numbers.push_back(coil.metal_power);
  series.numbers.resize(end);  // for the margin, and the solver's own columns
  heat_made += step.dt * coil.heat.made;
  to_bath += step.dt * coil.heat.to_bath;
  absorbed += step.dt * coil.heat.absorbed;
}

void MagnetLog::add_margin(double margin, std::size_t turn) {
  series.numbers[(series.rows() - 1) * series.names.size() + own_columns - 1] = margin;
  if (margin >= least_margin) return;
  least_margin = margin;
  margin_turn = static_cast<double>(turn);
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
  std::vector<Carried> all{
      {"harmonics", &harmonics, true},
      {"quench_integrals", &quench_integrals},
      {"quench_times", &quench_times},
      {"hottest", &hottest},
      {"hottest_time", &hottest_time},
      {"hottest_site", &hottest_site},
      {"hottest_z", &hottest_z},
      {"supplied", &supplied},
      {"at_start", &at_start},
      {"heaters_at_start", &heaters_at_start},
      {"frames", &frames, true},
      {"frame_spacing", &frame_spacing},
      {"frames_due", &frames_due},
      {.name = "heater_thresholds", .place = &heater_thresholds, .may_lack = true},
      {.name = "unaided", .place = &unaided, .may_lack = true},
      {.name = "forced", .place = &forced, .may_lack = true},
      {.name = "hasty_loss", .place = &hasty_loss, .may_lack = true},
      {.name = "hasty_integral", .place = &hasty_integral, .may_lack = true}};
  if (series.has("p_bath"))
    all.insert(all.end(),
               {{"heat_made", &heat_made}, {"to_bath", &to_bath}, {"absorbed", &absorbed}});
  if (series.has("p_metal")) all.push_back({"metal_harmonics", &metal_harmonics, true});
  if (series.has("temperature_margin"))
    all.insert(all.end(), {{"least_margin", &least_margin}, {"margin_turn", &margin_turn}});
  return all;
}

}  // namespace rohf
