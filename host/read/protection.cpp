#include <algorithm>
#include <cmath>

#include "host/base/limits.hpp"
#include "host/read/block_names.hpp"
#include "host/read/case_file.hpp"

namespace rohf {
namespace {

constexpr Range resistance{0, 1e4, "Ohm"};

Cliq parse_cliq(const Yaml& yaml, const Coil& coil, const Range& during) {
  yaml.allow({"capacitance", "voltage", "resistance", "blocks", "conductors", "at"});
  Cliq cliq{parse_turns(yaml, coil), yaml["capacitance"].number({1e-6, 10, "F"}),
            yaml["voltage"].number({-2e4, 2e4, "V"}), yaml.number("resistance", resistance, 0),
            yaml.number("at", during, 0)};
  if (cliq.turns.size() == coil.turns.size()) {
    yaml.fail("lies across the whole coil, whose ends are joined: give it a part of the blocks");
  }
  return cliq;
}

Detection parse_detection(const Yaml& yaml) {
  yaml.allow({"voltage", "validation", "at"});
  if (yaml.one_of({"voltage", "at"}) == "voltage")
    return {yaml["voltage"].number({1e-6, 1e4, "V"}), yaml.number("validation", {0, 1e3, "s"}, 0)};
  if (yaml.has("validation"))
    yaml["validation"].fail("goes with a 'voltage', and not with a set time");
  return {.at = yaml["at"].number({1e-6, 1e3, "s"})};
}

/// Whether some turns, or else all the others, follow one another in the winding.
bool is_one_stretch(std::span<const std::size_t> turns, std::span<const std::size_t> order) {
  int edges = 0;
  for (std::size_t i = 0; i < order.size(); ++i) {
    edges += std::ranges::binary_search(turns, order[i]) !=
                     std::ranges::binary_search(turns, order[(i + 1) % order.size()])
                 ? 1
                 : 0;
  }
  return edges <= 2;
}

void require_wiring(const Yaml& yaml, const Protection& circuit, const Coil& coil, Notes& notes) {
  const std::vector<Yaml> entries = yaml.one_or_more();
  for (std::size_t unit = 0; unit < entries.size(); ++unit) {
    const Cliq& cliq = circuit.cliqs[unit];
    const auto shorts = [&](const Cliq& other) {
      return other.turns == cliq.turns && other.resistance + cliq.resistance == 0;
    };
    if (std::any_of(circuit.cliqs.data(), &cliq, shorts))
      entries[unit].fail(
          "is in parallel with another unit, and the two capacitors have no resistance between "
          "them");
    if (is_one_stretch(cliq.turns, circuit.winding_order)) continue;
    const char* cause =
        "lies on turns that do not follow one another in the winding_order, so two leads cannot "
        "reach them";
    if (entries.size() > 1) entries[unit].fail(cause);
    notes.warn(
        fmt::format("The CLIQ unit {}. It acts as several units in series would, and the voltage "
                    "to ground is only as right as the order.",
                    cause));
  }
  const CliqCuts cuts(circuit.cliqs, coil.turns.size());
  if (cuts.sections.size() > limits::cliq_sections ||
      cuts.sections.size() + coil.fields.size() > limits::field_terms + 1)
    yaml.fail(fmt::format("cuts the coil into {} sections, past the limit of {}",
                          cuts.sections.size(), limits::cliq_sections));
  if (!cuts.can_be_wound()) {
    yaml.fail(
        "cannot be wired: a unit's two leads enclose turns that follow one another, and no order "
        "of the turns does that "
        "for all of these units");
  }
  const auto is_bare = [](const Cliq& unit) { return unit.resistance == 0; };
  const bool covers_all =
      std::ranges::count(cuts.under[0], true) > 0 && cuts.under.size() <= circuit.cliqs.size();
  if (covers_all && circuit.resistance + circuit.inductance == 0 &&
      std::ranges::all_of(circuit.cliqs, is_bare)) {
    yaml.fail(
        "covers the whole coil, whose ends are joined, so the capacitors short one another: give "
        "the units a resistance");
  }
}

void require_no_other_drive(const Yaml& yaml) {
  const Yaml drive = yaml["drive"];
  for (const char* key : {"current", "circuits", "history"}) {
    if (drive.has(key))
      drive[key].fail("does not go with a discharge, which finds the current itself");
  }
  if (yaml.has("time_step")) {
    yaml["time_step"].fail(
        "does not go with a discharge, which chooses its steps: its key 'accuracy' shortens them");
  }
}

void require_something_to_happen(const Yaml& yaml, const Protection& circuit,
                                 const MagnetPlan& plan) {
  const bool has_resistor =
      circuit.resistance + circuit.diode_voltage > 0 ||
      std::ranges::any_of(circuit.dumps, [](const Dump& dump) { return dump.resistance > 0; });
  if (!has_resistor && circuit.cliqs.empty() && plan.quenches.empty() && plan.heaters.empty()) {
    yaml.fail(
        "has no path in which the current could fall: give it a dump, a resistance, a cliq unit, "
        "heaters or a quench");
  }
  const bool is_charged =
      !plan.heaters.empty() ||
      std::ranges::any_of(circuit.cliqs, [](const Cliq& unit) { return unit.voltage != 0; });
  if (circuit.current == 0 && !is_charged) {
    yaml["current"].fail("is 0 A, and no capacitor is charged: there is nothing to discharge");
  }
}

}  // namespace

void allow_discharge_keys(const Yaml& yaml) {
  yaml.allow({"current", "duration", "until_current", "resistance", "inductance", "diode_voltage",
              "dump", "cliq", "quench", "detection", "heaters", "heat", "accuracy"});
}

Protection parse_protection(const Yaml& yaml, const MagnetPlan& plan, Notes& notes) {
  const Yaml given = yaml["drive"]["discharge"];
  require_no_other_drive(yaml);
  Protection circuit{.current = given["current"].number({-1e6, 1e6, "A"}),
                     .duration = plan.horizon,
                     .resistance = given.number("resistance", resistance, 0),
                     .inductance = given.number("inductance", {0, 1e6, "H"}, 0),
                     .diode_voltage = given.number("diode_voltage", {0, 1e4, "V"}, 0),
                     .until_current = given.number("until_current", {1e-6, 1e6, "A"}, HUGE_VAL),
                     .winding_order = plan.winding_order};
  const Range during{0, circuit.duration, "s"};
  if (given.has("dump")) {
    for (const Yaml& dump : given["dump"].one_or_more()) {
      dump.allow({"resistance", "at", "exponent"});
      circuit.dumps.push_back({dump["resistance"].number(resistance), dump.number("at", during, 0),
                               dump.number("exponent", {-0.99, 2}, 0)});
    }
  }
  if (given.has("cliq")) {
    if (given["cliq"].one_or_more().size() > limits::cliq_units) {
      given["cliq"].fail(
          fmt::format("is past the limit of {} units: give those that are in parallel as one",
                      limits::cliq_units));
    }
    for (const Yaml& unit : given["cliq"].one_or_more())
      circuit.cliqs.push_back(parse_cliq(unit, plan.coil, during));
    require_wiring(given["cliq"], circuit, plan.coil, notes);
  }
  if (given.has("detection")) circuit.detection = parse_detection(given["detection"]);
  require_something_to_happen(given, circuit, plan);
  return circuit;
}

}  // namespace rohf
