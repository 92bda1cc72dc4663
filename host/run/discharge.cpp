#include "host/run/discharge.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/base/limits.hpp"

namespace rohf {
namespace {

constexpr double longest_wait = 1e5;       // s, for the current to go
constexpr double longest_detection = 100;  // s, for a trigger; a real one takes a second at most

}  // namespace

DischargedMagnet::DischargedMagnet(const std::shared_ptr<const RunPlan>& run,
                                   const Options& options, const Ranks& ranks)
    : cuts(*run->discharge, run->coil.turns.size()),
      magnet(make_magnet(run, cuts.sections, options, ranks)) {}

Discharge::Discharge(const std::shared_ptr<const RunPlan>& run, const Options& options,
                     const Ranks& ranks)
    : DischargedMagnet(run, options, ranks),
      MagnetRun(magnet),
      stepper_(*run->discharge, cuts, *run, magnet) {}

bool Discharge::finished() const {
  if (!failure_.empty()) return true;
  if (rows_done_ == 0 || time() < run_.discharge->duration) return false;
  const auto is_left = [&](double current) {
    return std::abs(current) > run_.discharge->until_current;
  };
  return time() >= longest_wait || std::ranges::none_of(magnet.currents(), is_left) ||
         waits_in_vain();
}

bool Discharge::waits_in_vain() const {
  const std::optional<Detection>& detection = run_.discharge->detection;
  const Detector& detector = stepper_.detector();
  if (!detection || detector.trigger >= 0 || std::isfinite(detector.due(*detection))) return false;
  // Any normal zone is far above this, and the power law of a coil at rest far below.
  const bool resists = detector.voltage > 1e-6 * detection->voltage;
  return !resists || time() >= run_.discharge->duration + longest_detection;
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
  if (const std::string failure = magnet.failure(); !failure.empty()) throw Stuck(failure);
  if (rows_done_ > limits::discharge_steps) {
    throw Stuck(
        fmt::format("at {:g} s the run passes the limit of {} steps, with steps of {:.1g} s",
                    time(), limits::discharge_steps, stepper_.next_dt()));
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
  for (std::size_t left = steps_at_once(); left > 0; --left) {
    try {
      take_step(limit);
    } catch (const Stuck& stuck) {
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
  account.shunts = record.heat.shunts;
  results.voltages = stepper_.winding().results();
  const Detector& detector = stepper_.detector();
  if (detector.threshold >= 0) results.threshold_time = detector.threshold;
  if (run_.discharge->detection && detector.trigger >= 0) results.trigger_time = detector.trigger;
  results.failure = failure_;
  return results;
}

}  // namespace rohf
