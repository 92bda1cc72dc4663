#include "host/circuit/discharge_stepper.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace rohf {
namespace {

constexpr double fewest_steps = 100;

}  // namespace

DischargeStepper::DischargeStepper(const Protection& protection, const CliqCuts& cuts,
                                   const MagnetPlan& plan, Magnet& magnet)
    : protection_(protection),
      cuts_(cuts),
      magnet_(magnet),
      winding_(protection, plan),
      has_heaters_(!plan.heaters.empty()) {
  magnet.initialize(std::vector(magnet.sections().size(), protection.current));
  circuit_.arrears = circuit_.loops =
      std::vector<double>(1 + protection.cliqs.size() + protection.shunts.size());
  circuit_.loops[0] = protection.current;
  for (const Cliq& unit : protection.cliqs) circuit_.capacitors.push_back(unit.voltage);
  record_.capacitors_at_start = capacitor_energy();
  record_.inductor_at_start = inductor_energy();
  if (!protection.detection) {
    detector_.trigger = 0;
    magnet.fire_heaters();
  }
  note_columns(std::vector<double>(magnet.turns().size()), {});
}

double DischargeStepper::capacitor_energy() const {
  double energy = 0;
  for (std::size_t unit = 0; unit < circuit_.capacitors.size(); ++unit)
    energy += protection_.cliqs[unit].capacitance * std::pow(circuit_.capacitors[unit], 2) / 2;
  return energy;
}

double DischargeStepper::inductor_energy() const {
  return protection_.inductance * std::pow(circuit_.loops[0], 2) / 2;
}

std::vector<double> DischargeStepper::switches() const {
  std::vector times{magnet_.next_switch()};
  if (detector_.trigger < 0) {
    times.push_back(detector_.due(*protection_.detection));
    return times;
  }
  for (const Dump& dump : protection_.dumps) times.push_back(detector_.trigger + dump.at);
  for (const Cliq& unit : protection_.cliqs) times.push_back(detector_.trigger + unit.at);
  return times;
}

void DischargeStepper::step(double limit) {
  const double time = magnet_.time();
  const std::vector<double> times = switches();
  for (const double next : times) limit = next > time ? std::min(limit, next) : limit;
  const double longest = std::max(protection_.duration, magnet_.time()) / fewest_steps;
  stepper_.step(time, limit, longest, [&](double dt) {
    const CircuitStep circuit(protection_, cuts_, circuit_, magnet_.currents(), time,
                              detector_.trigger, dt);
    Attempt attempt;
    attempt.magnet = settle(magnet_, dt, attempt.solution,
                            [&](const Terminals& terminals, std::span<const double> around) {
                              return circuit.solve(terminals, around);
                            });
    Stepper::Verdict verdict = judge(attempt, dt);
    if (verdict.accepts) accept(attempt, circuit);
    return verdict;
  });
  if (std::ranges::count(times, magnet_.time()) > 0) stepper_.next_dt = 0;
  trigger_if_due();
  if (stepper_.next_dt == 0) magnet_.expect_switch();
}

double DischargeStepper::detected_voltage(const Attempt& attempt) const {
  const MagnetStep& step = attempt.magnet;
  if (const std::vector<Tap>& bridge = protection_.detection->bridge; !bridge.empty())
    return std::abs(bridge[0].voltage(step.turn_voltage) - bridge[1].voltage(step.turn_voltage));
  return std::abs(std::inner_product(step.resistance.begin(), step.resistance.end(),
                                     attempt.solution.currents.begin(), 0.0));
}

Stepper::Verdict DischargeStepper::judge(Attempt& attempt, double dt) const {
  attempt.detector = detector_;
  if (protection_.detection && attempt.magnet.error <= 1) {
    const double time = magnet_.time();
    attempt.detector = detector_.after(*protection_.detection, time, dt, detected_voltage(attempt));
    // A step that shows the trigger to lie within it is taken again, to end there.
    const double due = attempt.detector.due(*protection_.detection);
    if (time + dt - due > Stepper::first_step)
      return {false, std::max(due - time, 0.0) / dt + Stepper::first_step / (2 * dt)};
  }
  return Stepper::Verdict::of(attempt.magnet);
}

void DischargeStepper::accept(const Attempt& attempt, const CircuitStep& circuit) {
  const CircuitHeat heat = circuit.heat(attempt.solution, attempt.magnet);
  const std::vector<double> voltages = circuit.section_voltages(attempt.solution, attempt.magnet);
  std::vector<double> currents;
  for (const MagnetTurn& turn : magnet_.turns())
    currents.push_back(
        std::midpoint(magnet_.currents()[turn.section], attempt.solution.currents[turn.section]));
  magnet_.commit();
  circuit_ = circuit.end_at(attempt.solution, attempt.magnet);
  detector_ = attempt.detector;
  for (const auto part : {&CircuitHeat::dump, &CircuitHeat::loop, &CircuitHeat::cliq,
                          &CircuitHeat::diode, &CircuitHeat::supply, &CircuitHeat::shunts})
    record_.heat.*part += heat.*part;
  for (std::size_t loop = 0; loop < circuit_.loops.size(); ++loop) {
    double sum = 0;
    for (std::size_t s = 0; s < voltages.size(); ++s)
      sum += loop == 0 || cuts_.under[s][loop - 1] ? voltages[s] : 0;
    record_.peak_voltage = std::max(record_.peak_voltage, std::abs(sum));
  }
  magnet_.note("terminal_voltage", std::accumulate(voltages.begin(), voltages.end(), 0.0));
  const std::vector<double> drops = turn_drops(attempt.magnet, voltages);
  note_columns(drops, winding_.add(magnet_, drops, currents));
}

void DischargeStepper::trigger_if_due() {
  if (!protection_.detection || magnet_.time() < detector_.due(*protection_.detection)) return;
  detector_.trigger = magnet_.time();
  magnet_.fire_heaters();
  stepper_.next_dt = 0;
}

std::vector<double> DischargeStepper::turn_drops(const MagnetStep& magnet,
                                                 std::span<const double> section_voltages) const {
  std::vector<double> drops = magnet.turn_voltage;
  for (std::size_t turn = 0; turn < drops.size(); ++turn) {
    const MagnetTurn& own = magnet_.turns()[turn];
    drops[turn] += own.flux_share * (section_voltages[own.section] - magnet.voltage[own.section]);
  }
  return drops;
}

void DischargeStepper::note_columns(std::span<const double> drops,
                                    const WindingVoltages::Highest& highest) {
  const std::vector<double>& loops = circuit_.loops;
  const std::size_t units = protection_.cliqs.size();
  magnet_.note("current", loops[0]);
  magnet_.note("current_cliq", units > 0 ? loops[1] : 0);
  for (std::size_t unit = 2; unit <= units; ++unit)
    magnet_.note(fmt::format("current_cliq_{}", unit), loops[unit]);
  // A shunt's loop runs the coil's way through its turns, and so against it through the shunt.
  for (std::size_t shunt = 1; shunt <= protection_.shunts.size(); ++shunt)
    magnet_.note(fmt::format("current_shunt_{}", shunt), 0 - loops[units + shunt]);
  if (!protection_.winding_order.empty()) {
    magnet_.note("voltage_to_ground", highest.to_ground);
    if (winding_.has_pairs()) magnet_.note("voltage_turn_to_turn", highest.turn_to_turn);
    if (has_heaters_) magnet_.note("voltage_to_heaters", highest.to_heaters);
  }
  for (const Tap& tap : protection_.taps) magnet_.note(tap.column(), tap.voltage(drops));
}

std::vector<Carried> DischargeStepper::carried() {
  std::vector<Carried> all = winding_.carried();
  all.insert(all.end(), {{"loops", &circuit_.loops},
                         {"capacitors", &circuit_.capacitors},
                         {"arrears", &circuit_.arrears},
                         {"resistive_voltage", &detector_.voltage},
                         {"threshold_time", &detector_.threshold},
                         {"trigger_time", &detector_.trigger},
                         {"next_dt", &stepper_.next_dt},
                         {"dump_heat", &record_.heat.dump},
                         {"loop_heat", &record_.heat.loop},
                         {"cliq_heat", &record_.heat.cliq},
                         {"diode_heat", &record_.heat.diode},
                         {"supply_work", &record_.heat.supply},
                         {"peak_voltage", &record_.peak_voltage},
                         {.name = "shunt_heat", .place = &record_.heat.shunts, .may_lack = true}});
  return all;
}

}  // namespace rohf
