#include "host/run/fingerprint.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

namespace rohf {
namespace {

/// FNV-1a, a word at a time. It tells cases apart, and resists no forgery.
class Fingerprint {
public:
  template <class... Numbers>
  void add(Numbers... numbers) {
    for (const double number : {static_cast<double>(numbers)...}) {
      hash_ = std::rotl((hash_ ^ std::bit_cast<std::uint64_t>(number)) * 0x100000001b3, 29);
    }
  }
  void add_all(const Waveform& waveform) {
    for (const double time : waveform.times) add(time);
    for (const double value : waveform.values) add(value);
  }
  [[nodiscard]] std::string text() const { return fmt::format("{:016x}", hash_); }

private:
  std::uint64_t hash_ = 0xcbf29ce484222325;
};

/// What came after release 0.2.0 counts only where it is used, so that its checkpoints resume.
void add_protection(Fingerprint& print, const RunPlan& run, const Protection& circuit) {
  print.add(circuit.current, circuit.duration, circuit.resistance, run.heats, run.accuracy);
  for (const Dump& dump : circuit.dumps) {
    print.add(dump.resistance, dump.at);
    if (dump.exponent != 0) print.add(dump.exponent);
  }
  for (const Cliq& cliq : circuit.cliqs) {
    print.add(cliq.capacitance, cliq.voltage, cliq.resistance, cliq.at);
    for (const std::size_t turn : cliq.turns) print.add(turn);
  }
  if (circuit.inductance + circuit.diode_voltage > 0)
    print.add(circuit.inductance, circuit.diode_voltage);
  if (std::isfinite(circuit.until_current)) print.add(circuit.until_current);
  if (circuit.detection) print.add(circuit.detection->voltage, circuit.detection->validation);
  if (circuit.detection && circuit.detection->at) print.add(*circuit.detection->at);
}

void add_magnet(Fingerprint& print, const MagnetPlan& plan) {
  for (const ForcedQuench& quench : plan.quenches) {
    for (const std::size_t turn : quench.turns) print.add(turn, quench.at);
    if (quench.spot) print.add(quench.spot->from, quench.spot->to);
  }
  for (const std::size_t part : {0, 1}) {
    for (const auto& pair : plan.inductance_factor) print.add(pair[part]);
  }
  for (const std::size_t turn : plan.winding_order) print.add(turn);
  if (plan.cell_length > 0) print.add(plan.cell_length);
  for (const Heater& heater : plan.heaters) {
    print.add(heater.at, heater.voltage, heater.capacitance, heater.resistance, heater.width,
              heater.thickness, heater.length, heater.bare, heater.plated, heater.foil.size());
    if (heater.start != 0) print.add(heater.start);
    for (const std::size_t turn : heater.turns) print.add(turn);
    for (const auto* layers : {&heater.foil, &heater.backing}) {
      for (const Layer& layer : *layers)
        print.add(static_cast<int>(layer.material), layer.thickness);
    }
  }
}

}  // namespace

std::string case_fingerprint(const RunPlan& run, Precision precision) {
  Fingerprint print;
  const Coil& coil = run.coil;
  print.add(static_cast<int>(precision), coil.slices, static_cast<int>(run.temperature.by));
  for (std::size_t site = 0; site < coil.sites.size(); ++site) {
    print.add(coil.sites[site].length, coil.sites[site].current, coil.circuit(site));
  }
  // Fields are rounded: their last bits vary with libm.
  if (coil.background_weight > 0) print.add(coil.background_weight);
  for (const FieldTerm& term : coil.fields) {
    for (const Vector& field : term) {
      print.add(
          static_cast<float>(std::abs(field[0]) + 2 * std::abs(field[1]) + 3 * std::abs(field[2])));
    }
  }
  for (const double current : coil.map_currents) print.add(current);
  for (const Circuit& circuit : run.circuits) print.add_all(circuit.current);
  print.add_all(run.temperature.waveform);
  for (const double time : run.times) print.add(time);
  for (const double time : run.snapshots) print.add(nearest_sample(run.times, time));
  print.add(run.history_has(current_column), run.history_has(field_column),
            run.history_has(temperature_column));
  return print.text();
}

std::string further_fingerprint(const RunPlan& run) {
  Fingerprint print;
  print.add(run.coil.resistive_share, static_cast<int>(run.stepping));
  for (const double time : run.snapshots) print.add(time);
  for (const Block& block : run.coil.blocks) print.add(block.cable.value_or(SIZE_MAX));
  for (const Cable& cable : run.coil.cables) {
    print.add(cable.width, cable.thin_edge, cable.thick_edge, cable.radial_insulation,
              cable.azimuthal_insulation, cable.transposition_pitch, cable.crossing_resistance,
              cable.adjacent_resistance, cable.coupling_time.value_or(-1),
              static_cast<int>(cable.filler), static_cast<int>(cable.insulation));
    if (cable.helium > 0) print.add(cable.helium);
  }
  for (const char letter : run.newer_keys) print.add(letter);
  if (run.discharge) add_protection(print, run, *run.discharge);
  if (run.has_terminals) add_magnet(print, run);
  if (run.has_terminals && !run.discharge) {
    print.add(run.heats);
    for (const std::size_t section : run.sections.of_turn) print.add(section);
  }
  if (const auto& aperture = run.aperture)
    print.add(aperture->radius, aperture->x, aperture->y, aperture->yoke_radius);
  const std::size_t points = run.coil.points();
  const std::size_t at_once = 1 + (std::size_t{1} << 22) / points;
  for (const DriveColumn column : drive_columns) {
    const std::size_t samples = run.history_has(column) ? run.history->times().size() : 0;
    for (std::size_t first = 0; first < samples; first += at_once) {
      for (const double value :
           run.history->read(column, first, std::min(at_once, samples - first), 0, points))
        print.add(value);
    }
  }
  return print.text();
}

}  // namespace rohf
