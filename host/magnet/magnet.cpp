// Stepping a magnet.

#include <algorithm>
#include <utility>

#include "host/magnet/parts.hpp"

namespace rohf {
namespace {

using Parts = Magnet::Parts;

void require_currents(const Parts& parts, std::span<const double> currents) {
  const std::vector<std::string>& names = parts.sections.names;
  if (currents.size() != names.size()) {
    throw InputError(fmt::format(
        "there are {} currents, but the magnet needs {}: one for each of its sections ({})",
        currents.size(), names.size(), join(names)));
  }
  for (std::size_t s = 0; s < names.size(); ++s) {
    if (!ranges::current.contains(currents[s]))
      ranges::current.require(fmt::format("the current of section {}", cite(names[s])),
                              currents[s]);
  }
  const std::vector<double> weights = parts.inductance.field_weights(currents);
  if (std::ranges::any_of(weights, [&](double weight) {
        return std::abs(weight) * parts.largest_field > ranges::field.highest;
      })) {
    throw InputError(fmt::format("at {:g} A the field would pass {:g} T: check the current's unit",
                                 parts.inductance.effective(currents), ranges::field.highest));
  }
}

/// A solver that adds up its steps reaches a time only to within their roundings.
bool has_reached(double time, double mark) { return time >= mark * (1 - 1e-10); }

void force_normal(Parts& parts, std::span<const std::size_t> turns,
                  const std::optional<Spot>& spot) {
  parts.coil.make_normal(turns, spot);
  for (const std::size_t turn : turns) {
    parts.log.add_quench(turn, parts.time, parts.coil);
    parts.log.forced[turn] = 1;
  }
  parts.history.break_off();
  parts.tried.reset();
}

std::vector<std::size_t> resisting_turns(const Parts& parts,
                                         std::span<const std::int64_t> conductors) {
  std::vector<std::size_t> turns;
  for (const std::int64_t conductor : conductors) {
    const auto count = std::ranges::count(parts.turns, conductor, &MagnetTurn::conductor);
    if (count != 1)
      throw InputError(
          fmt::format("the coil has {} conductors of the number {}", count, conductor));
    turns.push_back(std::ranges::find(parts.turns, conductor, &MagnetTurn::conductor) -
                    parts.turns.begin());
    if (!parts.plan->can_resist(parts.plan->strand_of(parts.plan->coil.turns[turns.back()])))
      throw InputError(
          fmt::format("conductor {} cannot resist: that needs {}", conductor, needed_to_resist));
  }
  return turns;
}

/// Each turn has its own resistance and its own flux in air. The rest of its section's voltage,
/// from the iron and the moments, is shared as that flux is.
std::vector<double> turn_voltages(const Parts& parts, const TriedStep& step,
                                  std::vector<double> rest) {
  const std::vector<double>& start = parts.history.currents();
  std::vector<double> drops(parts.turns.size());
  for (std::size_t t = 0; t < drops.size(); ++t) {
    const std::size_t section = parts.turns[t].section;
    for (std::size_t s = 0; s < start.size(); ++s)
      drops[t] += parts.inductance.to_turn(t)[s] * (step.currents[s] - start[s]) / step.dt;
    drops[t] +=
        step.coil.turn_resistances[t].resistance * (start[section] + step.currents[section]) / 2;
    rest[section] -= drops[t];
  }
  for (std::size_t t = 0; t < drops.size(); ++t)
    drops[t] += rest[parts.turns[t].section] * parts.turns[t].flux_share;
  return drops;
}

void advise(const Magnet& magnet, const TriedStep& step, MagnetStep& result) {
  const Parts& parts = magnet.parts();
  const StepHistory::Verdict verdict = parts.history.judge(step);
  const double factor = step_factor(verdict.error);
  result.error = verdict.error;
  result.current_tolerance = parts.history.current_tolerance();
  result.next_step = step.dt * (verdict.error <= 1 ? std::max(factor, 1.0) : factor);
  if (verdict.error > 1) {
    const CoilPlace& place = step.coil.changing_at;
    result.trouble =
        fmt::format("{}, near {}", verdict.cause, parts.plan->coil.describe(place.site, place.z));
  }
  if (const double next = magnet.next_switch(); !has_reached(next, parts.time + step.dt)) {
    result.next_step = std::min(result.next_step, next - parts.time);
    if (verdict.error > 1) return;
    result.error = std::pow(step.dt / result.next_step, 2);
    result.trouble = fmt::format("a quench is due at {:g} s, within the step", next);
  }
}

/// Adds the committed step to the log, and starts the quenches that have fallen due.
void arrive(Parts& parts, const Parts::Trial& trial, std::span<const double> before) {
  const CoilResponse& coil = trial.step.coil;
  parts.hottest = coil.hottest;
  parts.turn_resistances = coil.turn_resistances;
  parts.hottest_site = static_cast<double>(coil.hottest_at.site);
  parts.hottest_z = coil.hottest_at.z;
  for (std::size_t turn = 0; turn < parts.turns.size(); ++turn) {
    if (coil.turn_quenched[turn])
      parts.log.add_quench(turn, parts.time - trial.step.dt / 2, parts.coil);
  }
  parts.log.add(parts.time, trial.step, before, trial.result);
  if (parts.margins) {
    const auto [margin, turn] =
        parts.margins->least(trial.step.currents[0], coil.heat.turn_hottest);
    parts.log.add_margin(margin, turn);
  }
  if (parts.plan->aperture) {
    const FieldErrors errors = parts.coil.field_errors(trial.step.currents);
    errors.append_to(parts.log.harmonics);
    if (!parts.plan->metal.empty())
      std::ranges::copy(errors.metal, std::back_inserter(parts.log.metal_harmonics));
  }
  for (const ForcedQuench& quench : parts.plan->quenches) {
    if (has_reached(parts.time, quench.at) && !has_reached(parts.quenches_until, quench.at))
      force_normal(parts, quench.turns, quench.spot);
  }
  parts.quenches_until = parts.time;
  parts.log.take_frame(parts.time, *parts.plan, parts.coil);
}

}  // namespace

double step_factor(double error) {
  return std::clamp(0.7 / std::sqrt(std::max(error, 1e-6)), 0.2, 1.6);
}

void Magnet::initialize(std::span<const double> currents) {
  Parts& parts = *parts_;
  require_currents(parts, currents);
  parts.tried.reset();
  Parts::Trial trial{{0, {currents.begin(), currents.end()}, parts.coil.start(currents)}};
  trial.result.voltage.resize(currents.size());
  trial.result.resistance = trial.step.coil.resistance;
  parts.coil.commit();
  parts.history.start(trial.step);
  parts.time = 0;
  parts.fired_at = parts.quenches_until = -1;
  parts.log = MagnetLog(*parts.plan, parts.sections);
  parts.log.at_start = energy().stored;
  parts.log.heaters_at_start = energy().in_heaters;
  arrive(parts, trial, trial.step.currents);
}

MagnetStep Magnet::trial(double dt, std::span<const double> currents) {
  Parts& parts = *parts_;
  parts.tried.reset();  // a refused trial must not leave an older one to be committed
  ranges::time_step.require("dt", dt);
  require_currents(parts, currents);
  const std::optional<double> clock =
      parts.fired_at >= 0 ? std::optional(parts.time - parts.fired_at) : std::nullopt;
  TriedStep step{dt,
                 {currents.begin(), currents.end()},
                 parts.coil.trial(dt, parts.history.currents(), currents, clock)};
  MagnetStep result{parts.history.terminals(step), parts.history.resistance_after(step)};
  result.turn_voltage = turn_voltages(parts, step, result.voltage);
  result.hottest = step.coil.hottest;
  result.power = step.coil.power;
  result.metal_power = step.coil.metal_power;
  advise(*this, step, result);
  parts.tried = {std::move(step), result};
  return result;
}

Terminals Magnet::estimate(double dt, std::span<const double> currents) const {
  ranges::time_step.require("dt", dt);
  require_currents(*parts_, currents);
  return parts_->history.estimate(dt, currents);
}

void Magnet::commit() {
  Parts& parts = *parts_;
  if (!parts.tried) throw InputError("there is no trial step to commit");
  if (std::isinf(parts.tried->result.error))
    throw InputError(fmt::format("the trial step has no finite result, so try a shorter one: {}",
                                 parts.tried->result.trouble));
  const Parts::Trial trial = *std::exchange(parts.tried, std::nullopt);
  const std::vector<double> before = currents();
  parts.coil.commit();
  parts.history.remember(trial.step);
  parts.time += trial.step.dt;
  arrive(parts, trial, before);
}

void Magnet::discard_trial() { parts_->tried.reset(); }
void Magnet::expect_switch() { parts_->history.break_off(); }

void Magnet::make_normal(std::span<const std::int64_t> conductors) {
  force_normal(*parts_, resisting_turns(*parts_, conductors), {});
}

void Magnet::make_normal(std::span<const std::int64_t> conductors, double position, double length) {
  if (parts_->coil.mesh() == nullptr) {
    throw InputError(
        "a spot needs cells along the turns: give the case's coil a cell_length, such as 0.025");
  }
  const Coil& coil = parts_->plan->coil;
  const std::vector<std::size_t> turns = resisting_turns(*parts_, conductors);
  const double scale = turns.empty() ? 1 : coil.scale_of(coil.turns[turns[0]]);
  const double whole = coil.mesh_length() * scale;
  Range{0, whole, "m"}.require("the spot's position", position);
  Range{Range::above_zero, whole, "m"}.require("the spot's length", length);
  force_normal(*parts_, turns, Spot::around(position / scale, length / scale, coil.mesh_length()));
}

void Magnet::fire_heaters() {
  if (parts_->fired_at >= 0) return;
  parts_->fired_at = parts_->time;
  parts_->tried.reset();
}

double Magnet::next_switch() const {
  double next = HUGE_VAL;
  for (const ForcedQuench& quench : parts_->plan->quenches) {
    if (!has_reached(parts_->time, quench.at)) next = std::min(next, quench.at);
  }
  return next;
}

void Magnet::note(const std::string& column, double value) {
  Series& series = parts_->log.series;
  if (column.empty() || column.find(',') != std::string::npos ||
      (column != "current" && column != "terminal_voltage" && series.has(column) &&
       series.index(column) < parts_->log.own_columns)) {
    throw InputError(fmt::format(
        "{} cannot name a column: it is empty, has a comma, or is the magnet's own", cite(column)));
  }
  Range{-1e300, 1e300}.require(column, value);
  if (!series.has(column)) series.add_column(column);
  series.numbers[(series.rows() - 1) * series.names.size() + series.index(column)] = value;
}

}  // namespace rohf
