#include "host/steam/imported_files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/write/strand_writer.hpp"

namespace rohf {
namespace {

std::string rounded(double number) { return exact(*parse_number(fmt::format("{:.6g}", number))); }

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

std::string cable_text(const SteamConductor& conductor, const Cable& cable) {
  std::string text = fmt::format("    {}:\n      blocks: {}\n",
                                 "cable" + conductor.name.substr(conductor.name.find('-')),
                                 block_list(conductor.blocks));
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
  constexpr std::array materials{"none", "g10", "kapton"};
  const bool is_insulated = cable.radial_insulation + cable.azimuthal_insulation > 0;
  return text + fmt::format("      filler: {}\n      insulation: {}\n",
                            materials[static_cast<int>(cable.filler)],
                            materials[is_insulated ? static_cast<int>(cable.insulation) : 0]);
}

/// All that comes before the drive.
std::string magnet_text(const SteamModel& model, std::string_view purpose) {
  std::string text = fmt::format("# {}: {}. Imported from its STEAM model.\n", model.name, purpose);
  for (const std::string& remark : model.remarks) text += "# " + remark + "\n";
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
    if (!conductor.cable) continue;
    cables += cable_text(conductor, *conductor.cable);
    couples = couples || conductor.cable->couples_strands();
  }
  text += fmt::format(
      "self_field_model: {}\nlosses: {}\ncoil:\n  map: magnet.map2d\n"
      "  reference_current: {}  # A, at which the map holds; its field is scaled with the current\n"
      "  length: {}  # m, magnetic\n",
      model.map_holds_self_field ? "in_field  # the map holds each strand's own field" : "local",
      couples ? "all" : "[transport, magnetization]", rounded(model.reference_current),
      rounded(model.length));
  if (rounded(model.conductor_length) != rounded(model.length)) {
    text += fmt::format("  conductor_length: {}  # m, of a half turn, for its resistance\n",
                        rounded(model.conductor_length));
  }
  return cables.empty() ? text : text + "  cables:\n" + cables;
}

}  // namespace

std::string datasheet_text(const SteamConductor& conductor) {
  const Strand& strand = conductor.strand;
  const auto& sheet = std::get<Datasheet>(strand.magnetization);
  const std::string whole = to_yaml(strand);
  const std::size_t law = whole.find("critical_surface:");
  return fmt::format(
      "diameter: {}\nfilament_zone_diameter: {}\ncore_diameter: {}\ncopper_ratio: {}\nrrr: {}\n"
      "critical_current: {}\nself_field: {}\nbase_temperature: {}\n{}\n"
      "magnetization: {{filament_diameter: {}, twist_pitch: {}, resistivity_factor: {}}}\n",
      rounded(strand.diameter), rounded(sheet.filament_zone_diameter),
      rounded(conductor.core_diameter), rounded(conductor.copper_ratio),
      rounded(std::get<CopperMatrix>(strand.matrix).rrr), rounded(strand.critical_current),
      rounded(strand.self_field), rounded(strand.base_temperature),
      whole.substr(law, whole.find('\n', law) - law), rounded(sheet.filament_diameter),
      rounded(sheet.twist_pitch), rounded(sheet.resistivity_factor));
}

std::string ramp_case_text(const SteamModel& model) {
  const double current = model.protection.current;
  return magnet_text(model, "a ramp up and down") +
         fmt::format(
             "drive:\n  temperature: {0}  # K\n  current:  # A, and A/s; the rate is assumed\n"
             "    - {{shape: ramp, to: {1}, rate: {2}}}\n    - {{shape: ramp, to: 0, rate: {2}}}\n",
             rounded(model.temperature), rounded(current),
             rounded(std::min(10.0, std::abs(current) / 100)));
}

std::string discharge_case_text(const SteamModel& model) {
  const Protection& circuit = model.protection;
  std::string text = magnet_text(model, "a discharge");
  if (!model.inductance_factor.empty())
    text += "  inductance_factor:  # what the iron makes of the inductance, against the current\n";
  for (const auto& [current, factor] : model.inductance_factor) {
    text += fmt::format("    - [{}, {}]\n", exact(current), rounded(factor));
  }
  text += fmt::format(
      "drive:\n  temperature: {}  # K, at the start\n  discharge:\n    current: {}  # A\n"
      "    duration: {}  # s; lengthen it if current is left\n    resistance: {}  # Ohm, of the "
      "leads and the crowbar\n",
      rounded(model.temperature), rounded(circuit.current), rounded(circuit.duration),
      rounded(circuit.resistance));
  for (const Dump& dump : circuit.dumps) {
    text += fmt::format("    dump: {{resistance: {}, at: {}}}\n", rounded(dump.resistance),
                        rounded(dump.at));
  }
  for (const Cliq& cliq : circuit.cliqs) {
    text += fmt::format(
        "    cliq: {{capacitance: {}, voltage: {}, resistance: {}, at: {}, blocks: {}}}\n",
        rounded(cliq.capacitance), rounded(cliq.voltage), rounded(cliq.resistance),
        rounded(cliq.at), block_list(model.cliq_blocks));
  }
  if (!circuit.dumps.empty() || !circuit.cliqs.empty()) return text;
  text += "    quench:\n";
  for (const SteamConductor& conductor : model.conductors) {
    text += fmt::format("      - {{blocks: {}, at: 0}}\n", block_list(conductor.blocks));
  }
  return text;
}

}  // namespace rohf
