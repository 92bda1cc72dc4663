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

Shunt parse_shunt(const Yaml& yaml, const Coil& coil) {
  constexpr double of_its_leads =
      1e-6;  // Ohm, without which diodes in a ring would have no one current
  yaml.allow({"blocks", "conductors", "resistance", "diode_voltage"});
  if (!yaml.has("resistance") && !yaml.has("diode_voltage"))
    yaml.fail("needs a 'resistance', a 'diode_voltage' or both");
  return {parse_turns(yaml, coil),
          yaml.number("resistance", {of_its_leads, 1e4, "Ohm"}, of_its_leads),
          yaml.number("diode_voltage", {0, 1e4, "V"}, 0)};
}

std::vector<Tap> parse_bridge(const Yaml& yaml, const std::vector<Tap>& taps) {
  if (taps.size() < 2) yaml.fail("names two of the case's output.taps, and it has not so many");
  std::vector<std::string> names;
  names.reserve(taps.size());
  for (const Tap& tap : taps) names.push_back(tap.name);
  std::vector<Tap> bridge;
  for (const Yaml& name : yaml.items()) bridge.push_back(taps[name.choice(names)]);
  if (bridge.size() != 2 || bridge[0].turns == bridge[1].turns)
    yaml.fail("must name two taps, across different turns");
  return bridge;
}

Detection parse_detection(const Yaml& yaml, const std::vector<Tap>& taps) {
  yaml.allow({"voltage", "validation", "at", "bridge"});
  if (yaml.one_of({"voltage", "at"}) == "voltage") {
    return {yaml["voltage"].number({1e-6, 1e4, "V"}),
            yaml.number("validation", {0, 1e3, "s"}, 0),
            {},
            yaml.has("bridge") ? parse_bridge(yaml["bridge"], taps) : std::vector<Tap>()};
  }
  for (const char* key : {"validation", "bridge"}) {
    if (yaml.has(key)) yaml[key].fail("goes with a 'voltage', and not with a set time");
  }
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

void require_sections(const Yaml& yaml, const CliqCuts& cuts, const Coil& coil) {
  if (cuts.sections.size() > limits::cliq_sections ||
      cuts.sections.size() + coil.fields.size() > limits::field_terms + 1)
    yaml.fail(fmt::format("cuts the coil into {} sections, past the limit of {}",
                          cuts.sections.size(), limits::cliq_sections));
  if (!cuts.can_be_wound()) {
    yaml.fail(
        "cannot be wired: a unit's two leads enclose turns that follow one another, and no order "
        "of the turns does that for all of these units");
  }
}

/// The coil's usual order, if it has one. Where that parts the turns of a CLIQ unit or a shunt, the
/// sections are put one after another.
std::vector<std::size_t> assumed_order(const Protection& circuit, const Coil& coil) {
  std::vector<std::size_t> order = coil.usual_order;
  const auto suits = [&] {
    return std::ranges::all_of(circuit.bridged_turns(),
                               [&](const auto& turns) { return is_one_stretch(turns, order); });
  };
  if (suits()) return order;
  const CliqCuts cuts(circuit, coil.turns.size());
  std::ranges::stable_sort(order, std::greater(),
                           [&](std::size_t turn) { return cuts.sections.of_turn[turn]; });
  return suits() ? order : std::vector<std::size_t>();
}

void parse_shunts(const Yaml& yaml, const Coil& coil, Protection& circuit) {
  if (yaml.one_or_more().size() > limits::cliq_sections)
    yaml.fail(fmt::format("is past the limit of {}", limits::cliq_sections));
  for (const Yaml& entry : yaml.one_or_more()) {
    if (!is_one_stretch(circuit.shunts.emplace_back(parse_shunt(entry, coil)).turns,
                        circuit.winding_order))
      entry.fail(
          "lies on turns that do not follow one another in the winding_order, so two leads cannot "
          "reach them");
  }
  require_sections(yaml, CliqCuts(circuit, coil.turns.size()), coil);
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
  const CliqCuts cuts(circuit, coil.turns.size());
  require_sections(yaml, cuts, coil);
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
              "dump", "cliq", "quench", "detection", "heaters", "heat", "accuracy", "ground",
              "shunts"});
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
  if (given.has("shunts")) parse_shunts(given["shunts"], plan.coil, circuit);
  if (circuit.winding_order.empty()) {
    circuit.winding_order = assumed_order(circuit, plan.coil);
    circuit.assumes_order = !circuit.winding_order.empty();
  }
  if (given.has("ground")) {
    circuit.ground =
        static_cast<Ground>(given["ground"].choice({"middle", "first_lead", "last_lead"}));
    if (circuit.winding_order.empty()) given["ground"].fail("needs the coil's winding_order");
  }
  if (yaml.has("output") && yaml["output"].has("taps"))
    circuit.taps = parse_taps(yaml["output"]["taps"], plan.coil);
  if (given.has("detection")) circuit.detection = parse_detection(given["detection"], circuit.taps);
  require_something_to_happen(given, circuit, plan);
  return circuit;
}

}  // namespace rohf
