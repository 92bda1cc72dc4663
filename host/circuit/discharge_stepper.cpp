#include "host/circuit/discharge_stepper.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rohf {
namespace {

/// How far a step's result may lie from the straight line through the steps before it.
namespace tolerance {
constexpr double current = 1.5e-4;            ///< of the current
constexpr double typical_temperature = 3e-3;  ///< of the turns' temperatures
constexpr double largest_temperature = 2e-2;  ///< of any one turn's
constexpr double loss = 1e-3;                 ///< of the loss so far
/// The chains' implicit steps damp of themselves: of the energy that the step turns into heat.
constexpr double damping = 2e-3;
}  // namespace tolerance

double dot(const BySection& a, const BySection& b) { return a[0] * b[0] + a[1] * b[1]; }
BySection difference(const BySection& a, const BySection& b, double divisor = 1) {
  return {(a[0] - b[0]) / divisor, (a[1] - b[1]) / divisor};
}
BySection ahead(const BySection& value, const BySection& rate, double dt) {
  return {value[0] + dt * rate[0], value[1] + dt * rate[1]};
}
double largest(const BySection& values) {
  return std::max(std::abs(values[0]), std::abs(values[1]));
}

/// The flux that a change of the currents drew from the strands, over that of the inductance.
double flux_share(const BySection& currents, const BySection& flux,
                  const std::array<BySection, 2>& inductance) {
  return dot(flux, currents) /
         dot(currents, {dot(inductance[0], currents), dot(inductance[1], currents)});
}

/// Broyden's update.
void learn_slope(std::array<BySection, 2>& slope, const BySection& currents,
                 const BySection& flux) {
  for (std::size_t s = 0; s < 2; ++s) {
    slope[s] =
        ahead(slope[s], currents, (flux[s] - dot(slope[s], currents)) / dot(currents, currents));
  }
}

double field_power(const Ledger& power) { return power.total() - power[Quantity::p_joule]; }

}  // namespace

struct DischargeStepper::Attempt {
  BySection currents{};
  CoilResponse coil{};
  WindingTerms terms{};
  double error = 0;  ///< over what is allowed
  std::string_view cause{};

  void note(double own, std::string_view what) {
    if (own <= error) return;
    error = std::isnan(own) ? HUGE_VAL : own;
    cause = what;
  }
};

DischargeStepper::DischargeStepper(const Case& run, const Inductance& inductance, HeatedCoil& coil)
    : run_(run), protection_(*run.discharge), inductance_(inductance), coil_(coil), switches_{0} {
  if (protection_.dump) switches_.push_back(protection_.dump->at);
  if (protection_.cliq) switches_.push_back(protection_.cliq->at);
  for (const ForcedQuench& quench : protection_.quenches) switches_.push_back(quench.at);
  std::ranges::sort(switches_);
}

double DischargeStepper::magnet_energy() const {
  const BySection& currents = memory_.circuit.currents;
  return inductance_.energy(currents) + dot(currents, memory_.moment_flux) + memory_.stored_energy;
}

double DischargeStepper::capacitor_energy() const {
  const double voltage = memory_.circuit.capacitor;
  return protection_.cliq ? protection_.cliq->capacitance * voltage * voltage / 2 : 0;
}

CoilResponse DischargeStepper::start() {
  const BySection currents{protection_.current, protection_.current};
  CoilResponse coil = coil_.trial(0, currents, currents);
  coil_.commit();
  memory_ = {.circuit = {currents, protection_.cliq ? protection_.cliq->voltage : 0},
             .moment_flux = coil.moment_flux,
             .resistance = coil.resistance,
             .stored_energy = coil.stored_energy};
  memory_.energy_at_start = magnet_energy() + capacitor_energy();
  return coil;
}

void DischargeStepper::force_quenches() {
  std::vector<bool> normal(run_.coil.turns.size());
  for (const ForcedQuench& quench : protection_.quenches) {
    for (const std::size_t turn : quench.turns)
      normal[turn] = normal[turn] || memory_.time >= quench.at;
  }
  if (std::ranges::count(normal, true) > 0) coil_.make_normal(normal);
}

double DischargeStepper::current_tolerance() const {
  const double at_start = std::sqrt(2 * memory_.energy_at_start / inductance_.in_air());
  return tolerance::current / protection_.accuracy *
         std::max(largest(memory_.circuit.currents), 0.2 * at_start);
}

double DischargeStepper::heat_error(const CoilResponse& coil) const {
  return protection_.accuracy * std::max(coil.typical_change / tolerance::typical_temperature,
                                         coil.largest_change / tolerance::largest_temperature);
}

/// The circuit and the winding take turns, each with the other's last result, until neither moves.
DischargeStepper::Attempt DischargeStepper::attempt(const CircuitStep& circuit, double dt) {
  constexpr int most_trials = 8;
  Memory& m = memory_;
  Attempt now;
  now.terms = {ahead({}, m.flux_rate, dt),
               ahead(m.resistance, m.resistance_rate, (dt + m.last_dt) / 2)};
  for (double& resistance : now.terms.resistance) resistance = std::max(resistance, 0.0);
  BySection next =
      circuit.solve(now.terms, ahead(m.circuit.currents, m.current_rate, dt), m.winding_slope);
  coil_.predict(dt);
  bool is_cancelled = false;
  for (int trial = 0; trial < most_trials; ++trial) {
    if (!(largest(next) < 1e3 * current_tolerance() / tolerance::current * protection_.accuracy))
      break;
    const Attempt before{now.currents, {}, now.terms};
    now.currents = next;
    now.coil = coil_.trial(dt, m.circuit.currents, now.currents);
    now.terms = {ahead(difference(now.coil.moment_flux, m.moment_flux), now.coil.own_voltage, dt),
                 now.coil.resistance};
    if (trial == 0) {
      now.note(heat_error(now.coil), "the temperature changes too abruptly");
      if (now.error > 1) return now;
    } else if (largest(difference(now.currents, before.currents)) > 0.02 * current_tolerance()) {
      const BySection currents = difference(now.currents, before.currents);
      const BySection flux = difference(now.terms.flux_change, before.terms.flux_change);
      const double share = flux_share(currents, flux, inductance_.slope(now.currents));
      // More than that comes from heating, or else leaves the circuit with no inductance.
      if (std::abs(share) < 0.9) learn_slope(m.winding_slope, currents, flux);
      is_cancelled = share <= -0.9;
    }
    next = circuit.solve(now.terms, now.currents, m.winding_slope);
    if (largest(difference(next, now.currents)) <= 0.05 * current_tolerance() &&
        heat_error(now.coil) <= 0.4) {
      estimate_error(now, dt);
      return now;
    }
  }
  m.winding_slope = {};
  now.note(4, is_cancelled ? "the strands' moments cancel the winding's inductance, since this "
                             "model's strands do not screen one another"
                           : "the currents and the temperatures do not settle");
  return now;
}

void DischargeStepper::estimate_error(Attempt& attempt, double dt) const {
  const Memory& m = memory_;
  const BySection& start = m.circuit.currents;
  const BySection& end = attempt.currents;
  // With no step to extrapolate from, the whole change counts, against a wider bound.
  const double weight = m.last_dt > 0 ? dt / (dt + m.last_dt) : 0.1;
  attempt.note(
      weight * largest(difference(end, ahead(start, m.current_rate, dt))) / current_tolerance(),
      "the current changes too abruptly");

  const double power = field_power(attempt.coil.power);
  const double scale = m.lost_energy + dt * power + 1e-4 * m.energy_at_start;
  attempt.note(
      protection_.accuracy * dt / 2 * std::abs(power - m.power) / (tolerance::loss * scale),
      "the loss changes too abruptly");

  const BySection mean = ahead(start, difference(end, start), 0.5);
  const double stored = dot(end, attempt.coil.moment_flux) + attempt.coil.stored_energy -
                        dot(start, m.moment_flux) - m.stored_energy;
  const double damped = dot(mean, attempt.terms.flux_change) - stored - dt * power;
  const double released = std::max(dt * attempt.coil.power.total(),
                                   inductance_.energy(start) - inductance_.energy(end));
  attempt.note(
      protection_.accuracy * damped / (tolerance::damping * released + 5e-7 * m.energy_at_start),
      "the strands' magnetisation changes too abruptly");
}

void DischargeStepper::remember(const Attempt& attempt, const CircuitStep& circuit, double dt) {
  Memory& m = memory_;
  const CoilResponse& coil = attempt.coil;
  m.current_rate = difference(attempt.currents, m.circuit.currents, dt);
  m.circuit = circuit.end_at(attempt.currents, attempt.terms);
  m.flux_rate = difference(attempt.terms.flux_change, {}, dt);
  m.resistance_rate =
      m.last_dt > 0 ? difference(coil.resistance, m.resistance, (dt + m.last_dt) / 2) : BySection();
  m.resistance = coil.resistance;
  m.moment_flux = coil.moment_flux;
  m.stored_energy = coil.stored_energy;
  m.power = field_power(coil.power);
  m.lost_energy += dt * m.power;
  m.last_dt = dt;
}

DischargeStepper::Taken DischargeStepper::step(double limit) {
  Memory& m = memory_;
  const double longest = protection_.duration / 100;
  if (std::ranges::binary_search(switches_, m.time)) {
    force_quenches();
    m.last_dt = 0;
    m.next_dt = std::min(1e-6, longest);
  }
  if (const auto next = std::ranges::upper_bound(switches_, m.time); next != switches_.end())
    limit = std::min(limit, *next);

  for (bool was_refused = false;; was_refused = true) {
    // Two equal steps reach a limit in place of a long one and a sliver.
    const double left = limit - m.time;
    const double dt = left <= m.next_dt ? left : std::min(m.next_dt, left / 2);
    const CircuitStep circuit(protection_, inductance_, m.circuit, m.time, dt);
    Attempt tried = attempt(circuit, dt);
    // The errors go with the square of the step.
    const double factor =
        std::clamp(0.7 / std::sqrt(std::max(tried.error, 1e-6)), 0.2, was_refused ? 1 : 1.6);
    if (tried.error <= 1) {
      Taken taken{dt,
                  m.circuit.currents,
                  {},
                  circuit.heat(tried.currents),
                  circuit.section_voltages(tried.currents, tried.terms),
                  circuit.coil_voltage(tried.currents)};
      coil_.commit();
      remember(tried, circuit, dt);
      m.time = dt == left ? limit : m.time + dt;
      m.next_dt = std::min(longest, std::max(dt * factor, factor >= 1 ? m.next_dt : 0));
      taken.coil = std::move(tried.coil);
      return taken;
    }
    m.next_dt = dt * factor;
    if (m.next_dt >= std::max(1e-13, 1e-13 * m.time)) continue;
    const std::size_t point =
        tried.coil.largest_change > 0 ? tried.coil.changing_point : tried.coil.peak_point;
    throw Stuck(fmt::format("at {:g} s no step converges, down to one of {:.1g} s: {}, near {}",
                            m.time, dt, tried.cause, run_.coil.describe(point)));
  }
}

}  // namespace rohf
