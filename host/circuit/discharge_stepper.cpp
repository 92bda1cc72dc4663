#include "host/circuit/discharge_stepper.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace rohf {
namespace {

constexpr double fewest_steps = 100;

double resistive_voltage(std::span<const double> resistances, std::span<const double> currents) {
  return std::abs(
      std::inner_product(resistances.begin(), resistances.end(), currents.begin(), 0.0));
}

}  // namespace

DischargeStepper::DischargeStepper(const Protection& protection, const CliqCuts& cuts,
                                   Magnet& magnet)
    : protection_(protection), cuts_(cuts), magnet_(magnet) {
  magnet.initialize(std::vector(magnet.sections().size(), protection.current));
  circuit_.arrears = circuit_.loops = std::vector<double>(1 + protection.cliqs.size());
  circuit_.loops[0] = protection.current;
  for (const Cliq& unit : protection.cliqs) circuit_.capacitors.push_back(unit.voltage);
  record_.capacitors_at_start = capacitor_energy();
  record_.inductor_at_start = inductor_energy();
  if (!protection.detection) {
    detector_.trigger = 0;
    magnet.fire_heaters();
  }
  note_currents(0);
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

Stepper::Verdict DischargeStepper::judge(Attempt& attempt, double dt) const {
  attempt.detector = detector_;
  if (protection_.detection && attempt.magnet.error <= 1) {
    const double time = magnet_.time();
    attempt.detector =
        detector_.after(*protection_.detection, time, dt,
                        resistive_voltage(attempt.magnet.resistance, attempt.solution.currents));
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
  magnet_.commit();
  circuit_ = circuit.end_at(attempt.solution, attempt.magnet);
  detector_ = attempt.detector;
  for (const auto part : {&CircuitHeat::dump, &CircuitHeat::loop, &CircuitHeat::cliq,
                          &CircuitHeat::diode, &CircuitHeat::supply})
    record_.heat.*part += heat.*part;
  for (std::size_t loop = 0; loop < circuit_.loops.size(); ++loop) {
    double sum = 0;
    for (std::size_t s = 0; s < voltages.size(); ++s)
      sum += loop == 0 || cuts_.under[s][loop - 1] ? voltages[s] : 0;
    record_.peak_voltage = std::max(record_.peak_voltage, std::abs(sum));
  }
  magnet_.note("terminal_voltage", std::accumulate(voltages.begin(), voltages.end(), 0.0));
  note_currents(find_ground_voltages(attempt.magnet, voltages));
}

void DischargeStepper::trigger_if_due() {
  if (!protection_.detection || magnet_.time() < detector_.due(*protection_.detection)) return;
  detector_.trigger = magnet_.time();
  magnet_.fire_heaters();
  stepper_.next_dt = 0;
}

/// The coil's two ends lie evenly about the ground, as with a dump resistor whose middle is
/// grounded.
double DischargeStepper::find_ground_voltages(const MagnetStep& magnet,
                                              std::span<const double> section_voltages) {
  if (protection_.winding_order.empty()) return 0;
  std::vector voltages{std::accumulate(section_voltages.begin(), section_voltages.end(), 0.0) / 2};
  for (const std::size_t turn : protection_.winding_order) {
    const MagnetTurn& own = magnet_.turns()[turn];
    voltages.push_back(voltages.back() - magnet.turn_voltage[turn] -
                       own.flux_share *
                           (section_voltages[own.section] - magnet.voltage[own.section]));
  }
  const std::vector<double> ground(voltages.size());
  const double highest = furthest(voltages, ground);
  if (record_.ground_voltages.empty() || highest > furthest(record_.ground_voltages, ground)) {
    record_.ground_voltages = std::move(voltages);
    record_.ground_time = magnet_.time();
  }
  return highest;
}

void DischargeStepper::note_currents(double ground_voltage) {
  const std::vector<double>& loops = circuit_.loops;
  magnet_.note("current", loops[0]);
  magnet_.note("current_cliq", loops.size() > 1 ? loops[1] : 0);
  for (std::size_t loop = 2; loop < loops.size(); ++loop)
    magnet_.note(fmt::format("current_cliq_{}", loop), loops[loop]);
  if (!protection_.winding_order.empty()) magnet_.note("voltage_to_ground", ground_voltage);
}

std::vector<Carried> DischargeStepper::carried() {
  return {{"loops", &circuit_.loops},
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
          {"ground_voltages", &record_.ground_voltages, true},
          {"ground_time", &record_.ground_time}};
}

}  // namespace rohf
