#include "host/run/discharge.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/magnet/parts.hpp"
#include "host/run/share.hpp"

namespace rohf {
namespace {

/// Far past the melting of any solder, and near the end of the materials' laws.
constexpr double hottest_believed = 1300;  // K
constexpr double longest_wait = 1e5;       // s, for the current to go
constexpr std::size_t most_steps = 2'000'000;

DischargedMagnet cut_magnet(const Case& run, const Options& options, const Ranks& ranks) {
  CliqCuts cuts(run.discharge->cliqs, run.coil.turns.size());
  std::optional<Magnet> magnet;
  ranks.together([&] {
    magnet = make_magnet({std::shared_ptr<void>(), &run}, cuts.sections, options, ranks);
  });
  return {std::move(cuts), std::move(*magnet)};
}

}  // namespace

Discharge::Discharge(const Case& run, const Options& options, const Ranks& ranks)
    : DischargedMagnet(cut_magnet(run, options, ranks)),
      MagnetRun(magnet),
      stepper_(*run.discharge, cuts, magnet) {}

double Discharge::bytes_needed(const Case& run, const Options& options) {
  return magnet_bytes(run, 1 + run.discharge->cliqs.size(), regions_of(run), options);
}

bool Discharge::finished() const {
  if (!failure_.empty()) return true;
  if (rows_done_ == 0 || time() < run_.discharge->duration) return false;
  const auto is_left = [&](double current) {
    return std::abs(current) > run_.discharge->until_current;
  };
  const bool is_supplied = run_.discharge->detection && stepper_.detector().trigger < 0;
  return is_supplied || time() >= longest_wait || std::ranges::none_of(magnet.currents(), is_left);
}

std::size_t Discharge::steps_in_all() const {
  const double left =
      stepper_.next_dt() > 0 ? (run_.discharge->duration - time()) / stepper_.next_dt() : 1e3;
  // Steps grow as the current falls.
  return rows_done_ - 1 + static_cast<std::size_t>(std::ceil(left < 0 ? 1 : std::min(left, 1e3)));
}

void Discharge::take_step(double limit) {
  stepper_.step(limit);
  ++rows_done_;
  if (magnet.hottest() > hottest_believed) {
    throw DischargeStepper::Stuck(
        fmt::format("at {:g} s the coil burns: the temperature passes {:g} K, beyond the "
                    "materials' laws, in {}",
                    time(), hottest_believed, magnet.hottest_place()));
  }
  if (rows_done_ > most_steps) {
    throw DischargeStepper::Stuck(
        fmt::format("at {:g} s the run passes the limit of {} steps, with steps of {:.1g} s",
                    time(), most_steps, stepper_.next_dt()));
  }
}

void Discharge::advance(std::size_t every) {
  if (rows_done_ == 0) {
    rows_done_ = 1;  // the stepper has made the initial state
    return;
  }
  const auto snapshot = std::ranges::upper_bound(run_.snapshots, time());
  const double end = time() < run_.discharge->duration ? run_.discharge->duration : longest_wait;
  const double limit = snapshot != run_.snapshots.end() ? *snapshot : end;
  for (std::size_t left =
           1 + (std::size_t{1} << 21) / std::max<std::size_t>(run_.coil.points(), 4096);
       left > 0; --left) {
    try {
      take_step(limit);
    } catch (const DischargeStepper::Stuck& stuck) {
      failure_ = stuck.what();
    }
    if (finished() || time() >= limit || (every > 0 && (rows_done_ - 1) % every == 0)) return;
  }
}

std::vector<Carried> Discharge::carried() {
  std::vector<Carried> all = MagnetRun::carried();
  carry(all, "circuit", stepper_.carried());
  return all;
}

std::optional<DischargeResults> Discharge::discharge_results() const {
  DischargeResults results = *MagnetRun::discharge_results();
  const DischargeStepper::Record& record = stepper_.record();
  EnergyAccount& account = results.account;
  account.capacitor_at_start = record.capacitors_at_start;
  account.capacitor_left = stepper_.capacitor_energy();
  account.inductor_at_start = record.inductor_at_start;
  account.inductor_left = stepper_.inductor_energy();
  account.supply = record.heat.supply;
  account.dump = record.heat.dump;
  account.cliq_resistor = record.heat.cliq;
  account.loop_resistor = record.heat.loop;
  account.diode = record.heat.diode;
  results.peak_voltage = record.peak_voltage;
  results.ground_voltages = record.ground_voltages;
  results.ground_time = record.ground_time;
  const Detector& detector = stepper_.detector();
  if (detector.threshold >= 0) results.threshold_time = detector.threshold;
  if (run_.discharge->detection && detector.trigger >= 0) results.trigger_time = detector.trigger;
  results.failure = failure_;
  return results;
}

}  // namespace rohf
