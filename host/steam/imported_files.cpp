#include "host/steam/imported_files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/write/strand_writer.hpp"

namespace rohf {
namespace {

std::string rounded(double number) { return exact(*parse_number(fmt::format("{:.6g}", number))); }

std::string in_quotes(std::string_view text) {
  std::string own = "'";
  for (const char letter : text) own.append(letter == '\'' ? 2 : 1, letter);
  return own + "'";
}

/// As "1-4" and "9".
std::vector<std::string> block_ranges(const std::vector<std::string>& names) {
  std::vector<std::string> ranges;
  const auto number = [&](std::size_t i) { return parse_number(names[i]).value_or(NAN); };
  for (std::size_t first = 0, last = 0; first < names.size(); first = ++last) {
    while (last + 1 < names.size() && number(last + 1) == number(last) + 1) ++last;
    ranges.push_back(last == first ? names[first] : names[first] + "-" + names[last]);
  }
  return ranges;
}

std::string block_list(const std::vector<std::string>& names) {
  return fmt::format("[{}]", fmt::join(block_ranges(names), ", "));
}

/// In lines of a readable length.
std::string conductor_list(const Coil& coil, std::span<const std::size_t> turns) {
  std::vector<std::int64_t> numbers;
  for (const std::size_t turn : turns) numbers.push_back(coil.turns[turn].conductor);
  std::vector<std::string> ranges = as_ranges(numbers);
  for (std::size_t i = 16; i < ranges.size(); i += 16) ranges[i].insert(0, "\n        ");
  return fmt::format("[{}]", fmt::join(ranges, ", "));
}

/// As blocks, if they make up whole ones. The turns are rising.
std::string turns_text(const Coil& coil, std::span<const std::size_t> turns) {
  std::vector<std::string> blocks;
  for (const std::size_t turn : turns) {
    const std::string& name = coil.blocks[coil.turns[turn].block].name;
    if (blocks.empty() || blocks.back() != name) blocks.push_back(name);
  }
  const auto is_among = [&](const Turn& turn) {
    return std::ranges::count(blocks, coil.blocks[turn.block].name) > 0;
  };
  return std::ranges::count_if(coil.turns, is_among) == std::ssize(turns)
             ? "blocks: " + block_list(blocks)
             : "conductors: " + conductor_list(coil, turns);
}

std::string cable_name(const SteamConductor& conductor) {
  return "cable" + conductor.name.substr(conductor.name.find('-'));
}

std::string cable_text(const SteamConductor& conductor, bool is_mapped) {
  const Cable& cable = conductor.cable;
  std::string text = fmt::format("    {}:\n      {}\n", cable_name(conductor),
                                 is_mapped ? "blocks: " + block_list(conductor.blocks)
                                           : fmt::format("strands: {}", cable.strands));
  const auto add = [&](std::string_view key, double value, std::string_view comment) {
    if (value > 0) text += fmt::format("      {}: {}  # {}\n", key, rounded(value), comment);
  };
  add("width", cable.width, "m, bare");
  add("thin_edge", cable.thin_edge, "m");
  add("thick_edge", cable.thick_edge, "m");
  add("radial_insulation", cable.radial_insulation, "m, on each edge");
  add("azimuthal_insulation", cable.azimuthal_insulation, "m, on each wide face");
  if (cable.couples_strands()) {
    add("transposition_pitch", cable.transposition_pitch, "m");
    add("crossing_resistance", cable.crossing_resistance, "Ohm; seldom known to a factor of two");
    add("adjacent_resistance", cable.adjacent_resistance, "Ohm");
  }
  add("helium", cable.helium,
      "of the insulated cross-section; it is counted in full, which slows a quench");
  constexpr std::array materials{"none", "g10", "kapton"};
  const bool is_insulated = cable.radial_insulation + cable.azimuthal_insulation > 0;
  return text + fmt::format("      filler: {}\n      insulation: {}\n",
                            materials[static_cast<int>(cable.filler)],
                            materials[is_insulated ? static_cast<int>(cable.insulation) : 0]);
}

std::string winding_text(const SteamModel& model) {
  if (model.solenoids.empty()) {
    return fmt::format(
        "  map: magnet.map2d\n"
        "  reference_current: {}  # A, at which the map holds; its field is scaled with the "
        "current\n"
        "  length: {}  # m, magnetic\n",
        rounded(model.reference_current), rounded(model.length));
  }
  std::string text = "  solenoids:  # m\n";
  for (const SolenoidPlan& plan : model.solenoids) {
    text += fmt::format(
        "    - {{cable: {}, inner_radius: {}, outer_radius: {}, z: [{}, {}], layers: {}, turns: "
        "{}}}\n",
        cable_name(model.conductors[plan.cable]), exact(plan.inner_radius),
        exact(plan.outer_radius), exact(plan.bottom), exact(plan.top), plan.layers, plan.turns);
  }
  return text;
}

/// All that comes before the drive.
std::string magnet_text(const SteamModel& model, std::string_view purpose,
                        std::vector<std::string> assumptions, bool screens = false) {
  std::string text = fmt::format("# {}: {}. Imported from its STEAM model.\n", model.name, purpose);
  text += fmt::format("name: {}\n", in_quotes(fmt::format("{}, {}", model.name, purpose)));
  assumptions.insert(assumptions.end(), model.remarks.begin(), model.remarks.end());
  if (!assumptions.empty()) text += "assumptions:  # for the report\n";
  for (const std::string& sentence : assumptions) text += "  - " + in_quotes(sentence) + "\n";
  if (screens) text += "screening: true  # for the CLIQ unit\n";
  text += fmt::format("strand: {}.yaml\n", model.conductors[0].name);
  if (model.conductors.size() > 1) text += "block_strands:\n";
  std::string cables;
  bool couples = false;
  for (const SteamConductor& conductor : model.conductors) {
    if (&conductor != model.conductors.data()) {
      for (const std::string& range : block_ranges(conductor.blocks)) {
        text += fmt::format("  {}: {}.yaml\n", range, conductor.name);
      }
    }
    cables += cable_text(conductor, model.solenoids.empty());
    couples = couples || conductor.cable.couples_strands();
  }
  text += fmt::format(
      "self_field_model: {}\nlosses: {}\ncoil:\n{}",
      model.map_holds_self_field ? "in_field  # the map holds each strand's own field" : "local",
      couples ? "all" : "[transport, magnetization]", winding_text(model));
  if (rounded(model.conductor_length) != rounded(model.length)) {
    text += fmt::format("  conductor_length: {}  # m, of a half turn, for its resistance\n",
                        rounded(model.conductor_length));
  }
  if (const auto [x, y] = model.background_field; x != 0 || y != 0)
    text += fmt::format("  background_field: [{}, {}]  # T\n", rounded(x), rounded(y));
  if (model.wedge_rrr > 0)
    text +=
        fmt::format("  metal:\n    - {{name: wedges, wedges: true, material: copper, rrr: {}}}\n",
                    rounded(model.wedge_rrr));
  return text + "  cables:\n" + cables;
}

/// One entry on the key's line, or a list below it.
std::string entries_text(std::string_view key, const std::vector<std::string>& entries) {
  if (entries.empty()) return "";
  if (entries.size() == 1) return fmt::format("    {}: {}\n", key, entries[0]);
  return fmt::format("    {}:\n      - {}\n", key, fmt::join(entries, "\n      - "));
}

std::string layers_text(const std::vector<Layer>& layers) {
  std::vector<std::string> entries;
  entries.reserve(layers.size());
  for (const auto& [material, thickness] : layers)
    entries.push_back(fmt::format("{{{}: {}}}", material == Insulator::g10 ? "g10" : "kapton",
                                  rounded(thickness)));
  return entries.size() == 1 ? entries[0] : "[" + join(entries) + "]";
}

std::string heaters_text(const SteamModel& model) {
  std::string text = model.heaters.empty() ? "" : "    heaters:\n";
  for (const Heater& heater : model.heaters) {
    text += fmt::format(
        "      - {{conductors: {}, at: {}, voltage: {}, capacitance: {}, resistance: {},\n"
        "         width: {}, thickness: {}, length: {}{}, bare: {}, plated: {},\n         foil: "
        "{}{}}}\n",
        conductor_list(model.coil, heater.turns), rounded(heater.at), rounded(heater.voltage),
        rounded(heater.capacitance), rounded(heater.resistance), rounded(heater.width),
        rounded(heater.thickness), rounded(heater.length),
        heater.start != 0 || heater.is_short_for(model.length) ? ", start: " + rounded(heater.start)
                                                               : "",
        rounded(heater.bare), rounded(heater.plated), layers_text(heater.foil),
        heater.backing.empty() ? "" : ", backing: " + layers_text(heater.backing));
  }
  return text;
}

/// The magnet, its circuit and its protection.
std::string protected_magnet_text(const SteamModel& model, std::string_view purpose,
                                  const std::vector<std::string>& assumptions = {}) {
  const Protection& circuit = model.protection;
  std::string text = magnet_text(model, purpose, assumptions, !circuit.cliqs.empty());
  if (!model.inductance_factor.empty())
    text += "  inductance_factor:  # what the iron makes of the inductance, against the current\n";
  for (const auto& [current, factor] : model.inductance_factor)
    text += fmt::format("    - [{}, {}]\n", exact(current), rounded(factor));
  if (!circuit.winding_order.empty())
    text += fmt::format("  winding_order: {}\n", conductor_list(model.coil, circuit.winding_order));
  text += fmt::format(
      "drive:\n  temperature: {}  # K, at the start\n  discharge:\n    current: {}  # A\n"
      "    duration: {}  # s, at least\n    until_current: {}  # A; the run goes on while there is "
      "more\n"
      "    resistance: {}  # Ohm, of the leads and the crowbar\n",
      rounded(model.temperature), rounded(circuit.current), rounded(circuit.duration),
      rounded(2e-3 * std::abs(circuit.current)), rounded(circuit.resistance));
  if (circuit.inductance > 0)
    text += fmt::format("    inductance: {}  # H, of the rest of the circuit\n",
                        rounded(circuit.inductance));
  if (circuit.diode_voltage > 0)
    text +=
        fmt::format("    diode_voltage: {}  # V, of the crowbar\n", rounded(circuit.diode_voltage));
  std::vector<std::string> dumps;
  dumps.reserve(circuit.dumps.size());
  for (const Dump& dump : circuit.dumps) {
    dumps.push_back(fmt::format("{{resistance: {}, at: {}{}}}", rounded(dump.resistance),
                                rounded(dump.at),
                                dump.exponent == 0 ? "" : ", exponent: " + rounded(dump.exponent)));
  }
  std::vector<std::string> units;
  units.reserve(circuit.cliqs.size());
  for (const Cliq& cliq : circuit.cliqs) {
    units.push_back(fmt::format("{{capacitance: {}, voltage: {}, resistance: {}, at: {}, {}}}",
                                rounded(cliq.capacitance), rounded(cliq.voltage),
                                rounded(cliq.resistance), rounded(cliq.at),
                                turns_text(model.coil, cliq.turns)));
  }
  return text + entries_text("dump", dumps) + entries_text("cliq", units) + heaters_text(model);
}

}  // namespace

std::string map_text(const Coil& coil) {
  std::string text =
      "  BL.   COND.    NO.    X-POS/MM     Y-POS/MM    BX/T       BY/T      AREA/MM**2 "
      "CURRENT\n\n";
  for (std::size_t s = 0; s < coil.sites.size(); ++s) {
    const Site& site = coil.sites[s];
    text +=
        fmt::format("{:>5} {:6} {:6} {:12.9g} {:12.9g} {:12.9g} {:12.9g} {:10.7g} {:10.9g}\n",
                    coil.blocks[site.block].name, site.conductor, s + 1, 1e3 * site.x, 1e3 * site.y,
                    coil.fields[0][s][0], coil.fields[0][s][1], 1e6 * site.area, site.current);
  }
  return text;
}

std::string low_field_text(const SteamConductor& conductor) {
  return std::holds_alternative<Cudi>(conductor.strand.critical_surface)
             ? "  low_field_law: bottura\n"
             : "";
}

std::string datasheet_text(const SteamConductor& conductor) {
  const Strand& strand = conductor.strand;
  const auto& sheet = std::get<Datasheet>(strand.magnetization);
  const std::string whole = to_yaml(strand);
  const std::size_t law = whole.find("critical_surface:");
  return fmt::format(
      "diameter: {}\nfilament_zone_diameter: {}\ncore_diameter: {}\ncopper_ratio: {}\nrrr: {}\n"
      "critical_current: {}\nself_field: {}\nbase_temperature: {}\nn_value: {}\n{}\n"
      "magnetization:\n  filament_diameter: {}\n  twist_pitch: {}\n  resistivity_factor: {}\n",
      rounded(strand.diameter), rounded(sheet.filament_zone_diameter),
      rounded(conductor.core_diameter), rounded(conductor.copper_ratio),
      rounded(std::get<CopperMatrix>(strand.matrix).rrr), rounded(strand.critical_current),
      rounded(strand.self_field), rounded(strand.base_temperature), rounded(strand.n_value),
      whole.substr(law, whole.find('\n', law) - law), rounded(sheet.filament_diameter),
      rounded(sheet.twist_pitch), rounded(sheet.resistivity_factor));
}

std::string ramp_case_text(const SteamModel& model) {
  const double current = model.protection.current;
  return magnet_text(model, "a ramp up and down", {"The rate of the ramp."}) +
         fmt::format(
             "drive:\n  temperature: {0}  # K\n  current:  # A, and A/s; the rate is assumed\n"
             "    - {{shape: ramp, to: {1}, rate: {2}}}\n    - {{shape: ramp, to: 0, rate: {2}}}\n",
             rounded(model.temperature), rounded(current),
             rounded(std::min(10.0, std::abs(current) / 100)));
}

std::string discharge_case_text(const SteamModel& model) {
  std::string text = protected_magnet_text(model, "a discharge");
  if (!model.protection.dumps.empty() || !model.protection.cliqs.empty() || !model.heaters.empty())
    return text;
  text += "    quench:\n";
  for (const SteamConductor& conductor : model.conductors)
    text += fmt::format("      - {{blocks: {}, at: 0}}\n", block_list(conductor.blocks));
  return text;
}

std::string study_text(const SteamModel& model) {
  const bool has_parts =
      !model.protection.dumps.empty() || !model.protection.cliqs.empty() || !model.heaters.empty();
  return fmt::format(
      "# {}: its quench from each of the places that are likely to be worst. For `rohf study`.\n"
      "case: quench.yaml\nspots: worst\n{}limits: {{hottest: 350}}  # K; assumed\n",
      model.name, has_parts ? "failures: 1  # each heater, CLIQ unit and dump in turn\n" : "");
}

std::string quench_case_text(const SteamModel& model) {
  std::vector<std::string> assumptions{
      model.assumes_spot ? "The quench starts in the middle of the turn with the highest field, of "
                           "the cable that heats fastest."
                         : "The quench starts in the middle of the model's half-turn."};
  if (model.assumes_detection)
    assumptions.emplace_back("The detection's threshold and its time of validation.");
  std::string text = protected_magnet_text(model, "a quench from one spot", assumptions);
  if (model.detection.at) {
    text += fmt::format(
        "    detection: {{at: {}}}  # s; the model's own delay, from tStartQuench to t_off\n",
        rounded(*model.detection.at));
  } else {
    text += fmt::format("    detection: {{voltage: {}, validation: {}}}  # V and s; {}\n",
                        rounded(model.detection.voltage), rounded(model.detection.validation),
                        model.assumes_detection
                            ? "assumed"
                            : "the model's threshold, and 10 ms assumed if it gives no time");
  }
  text += fmt::format("    quench:  # {}\n", model.assumes_spot
                                                 ? "assumed: in the cable that heats fastest, the "
                                                   "middle of the turn with the highest field"
                                                 : "the model's half-turn; its middle is assumed");
  for (const auto& [turns, at, spot] : model.spots) {
    text += fmt::format("      - {{conductors: {}, at: {}, position: {}, length: {}}}\n",
                        model.coil.turns[turns[0]].conductor, rounded(at),
                        rounded((spot->from + spot->to) / 2), rounded(spot->to - spot->from));
  }
  return text;
}

}  // namespace rohf
