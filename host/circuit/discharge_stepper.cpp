#include "host/circuit/discharge_stepper.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace rohf {
namespace {

constexpr double first_step = 1e-6;  // s, after a switch
constexpr double fewest_steps = 100;
constexpr int most_trials = 8;
/// The share of a step's error that the iteration may leave. The next step makes up for it.
constexpr double converged = 0.15;

double furthest(std::span<const double> a, std::span<const double> b) {
  double distance = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (!(std::abs(a[i] - b[i]) <= distance)) distance = std::abs(a[i] - b[i]);
  }
  return distance;
}

double resistive_voltage(std::span<const double> resistances, std::span<const double> currents) {
  return std::abs(
      std::inner_product(resistances.begin(), resistances.end(), currents.begin(), 0.0));
}

/// Whether some change of the currents meets next to no inductance.
bool lacks_inductance(const Terminals& magnet) {
  const std::size_t size = magnet.voltage.size();
  for (std::size_t a = 0; a < size; ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      const double product = magnet.dv_di[a * size + a] * magnet.dv_di[b * size + b];
      if (magnet.dv_di[a * size + b] * magnet.dv_di[b * size + a] >= product) return true;
    }
    if (magnet.dv_di[a * size + a] <= 0) return true;
  }
  return false;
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
  double wanted = next_dt_ > 0 ? next_dt_ : std::min(first_step, longest);

  for (bool was_refused = false;; was_refused = true) {
    // Two equal steps reach a limit in place of a long one and a sliver, or of one that would
    // miss it by a rounding.
    const double left = limit - time;
    const double dt = left <= wanted && time + left == limit ? left : std::min(wanted, left / 2);
    const CircuitStep circuit(protection_, cuts_, circuit_, magnet_.currents(), time,
                              detector_.trigger, dt);
    Attempt attempt = solve(circuit, dt);
    const Verdict verdict = judge(attempt, dt);
    if (verdict.accepts) {
      const double factor = was_refused ? std::min(verdict.factor, 1.0) : verdict.factor;
      next_dt_ = std::min(longest, std::max(dt * factor, factor >= 1 ? wanted : 0));
      accept(attempt, circuit);
      break;
    }
    wanted = dt * verdict.factor;
    if (wanted >= std::max(1e-13, 1e-13 * time)) continue;
    throw Stuck(fmt::format("at {:g} s no step converges, down to one of {:.1g} s: {}", time, dt,
                            attempt.magnet.trouble));
  }
  if (std::ranges::count(times, magnet_.time()) > 0) next_dt_ = 0;
  trigger_if_due();
  if (next_dt_ == 0) magnet_.expect_switch();
}

/// Newton's method, from the magnet's own guess. The first trial is mostly the last.
DischargeStepper::Attempt DischargeStepper::solve(const CircuitStep& circuit, double dt) {
  Attempt attempt{{.currents = magnet_.currents()}};
  const auto give_up = [&](std::string_view cause) {
    attempt.magnet.error = std::max(attempt.magnet.error, 4.0);
    attempt.magnet.trouble =
        fmt::format("{}, with the coil hottest in {}", cause, magnet_.hottest_place());
    return attempt;
  };
  try {
    for (int guess = 0; guess < 3; ++guess) {  // for the iron
      const std::vector<double> around = attempt.solution.currents;
      attempt.solution = circuit.solve(magnet_.estimate(dt, around), around);
    }
    for (int trial = 0; trial < most_trials; ++trial) {
      attempt.magnet = magnet_.trial(dt, attempt.solution.currents);
      if (lacks_inductance(attempt.magnet)) {
        return give_up(
            "the strands' moments cancel the winding's inductance, since this model's strands do "
            "not screen one another");
      }
      const CircuitStep::Solution next = circuit.solve(attempt.magnet, attempt.solution.currents);
      const double miss =
          furthest(next.currents, attempt.solution.currents) / attempt.magnet.current_tolerance;
      // What the iteration has left can add only so much to the error.
      if (miss <= converged || attempt.magnet.error > 1 + miss) return attempt;
      attempt.solution = next;
    }
  } catch (const InputError& refusal) {
    return give_up(fmt::format("the iteration runs away ({})", refusal.what()));
  }
  return give_up("the currents do not settle");
}

DischargeStepper::Verdict DischargeStepper::judge(Attempt& attempt, double dt) const {
  attempt.detector = detector_;
  if (attempt.magnet.error > 1) return {false, step_factor(attempt.magnet.error)};
  if (protection_.detection) {
    const double time = magnet_.time();
    attempt.detector =
        detector_.after(*protection_.detection, time, dt,
                        resistive_voltage(attempt.magnet.resistance, attempt.solution.currents));
    // A step that shows the trigger to lie within it is taken again, to end there.
    const double due = attempt.detector.due(*protection_.detection);
    if (time + dt - due > first_step)
      return {false, std::max(due - time, 0.0) / dt + first_step / (2 * dt)};
  }
  return {true, step_factor(attempt.magnet.error)};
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
  note_currents(find_ground_voltages(attempt.magnet, voltages));
}

void DischargeStepper::trigger_if_due() {
  if (!protection_.detection || magnet_.time() < detector_.due(*protection_.detection)) return;
  detector_.trigger = magnet_.time();
  magnet_.fire_heaters();
  next_dt_ = 0;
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
          {"next_dt", &next_dt_},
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
