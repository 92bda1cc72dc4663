#include "host/run/coil_warnings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numbers>
#include <utility>

#include "host/coil/biot_savart.hpp"
#include "host/coil/contacts.hpp"
#include "host/coil/inductance.hpp"
#include "host/engine/datasheet.hpp"
#include "host/engine/given_ic.hpp"
#include "kernels/physics/cable.hpp"

namespace rohf {
namespace {

void check_sizes(const RunPlan& run, Notes& notes) {
  const Coil& coil = run.coil;
  if (const double coldest = std::ranges::min(run.temperature.waveform.values); coldest < 1) {
    notes.warn(fmt::format(
        "The temperature is as low as {:g} K, colder than any magnet's bath: is it in kelvin?",
        coldest));
  }
  if (coil.geometry != Geometry::straight) return;
  double reach = 0;
  for (const Site& site : coil.sites) reach = std::max(reach, std::hypot(site.x, site.y));
  const double length = coil.sites[0].length;
  if (length > 100) {
    notes.warn(
        fmt::format("The coil's length is {:g} m, and the longest magnets have about 20: is it in "
                    "mm? The energies and "
                    "the inductance grow with it.",
                    length));
  }
  if (coil.resistive_share < 0.7 || coil.resistive_share > 4) {
    notes.warn(
        fmt::format("The conductor_length is {:.3g} times the coil's length. It is that of half a "
                    "turn, with its "
                    "share of the ends, in m.",
                    coil.resistive_share));
  }
  if (coil.yoke_radius > 10 * reach) {
    notes.warn(fmt::format(
        "The yoke_radius is {:.0f} times the coil's, so the yoke does nothing: is it in m?",
        coil.yoke_radius / reach));
  }
}

void check_strands(const RunPlan& run, Notes& notes) {
  for (std::size_t s = 0; s < run.strands.size(); ++s) {
    const Strand& strand = run.strands[s];
    const std::string name = cite(run.strand_names[s]);
    const auto* copper = std::get_if<CopperMatrix>(&strand.matrix);
    if (strand.diameter > 0 && copper != nullptr && copper->area < 0.05 * area_of(strand)) {
      notes.warn(
          fmt::format("Copper is only {:.2g} % of the strand {}: are its diameter and its matrix's "
                      "area in m and m2?",
                      100 * copper->area / area_of(strand), name));
    }
    // A strand is at least as thick as its copper, which bounds the field at its surface.
    Strand sized = strand;
    if (sized.diameter == 0 && copper != nullptr)
      sized.diameter = 2 * std::sqrt(copper->area / std::numbers::pi);
    if (const double own =
            sized.diameter > 0 ? surface_field(sized, strand.critical_current) : HUGE_VAL;
        strand.self_field > 2 * own + 0.5) {
      notes.warn(
          fmt::format("The strand {} has a self_field of {:.3g} T, but its critical current makes "
                      "only {:.2g} T at its surface. "
                      "If that Ic was measured in an applied field, a datasheet takes it as "
                      "\"critical_current: {{value: {:g}, field: {:g}, temperature: {:g}}}\", with "
                      "no self_field.",
                      name, strand.self_field, own, strand.critical_current, strand.self_field,
                      strand.base_temperature));
    }
    const auto* sheet = std::get_if<Datasheet>(&strand.magnetization);
    if (sheet == nullptr || !run.losses.magnetization) continue;
    if (const double slenderness = sheet->twist_pitch / strand.diameter;
        slenderness < 3 || slenderness > 300) {
      notes.warn(
          fmt::format("The twist_pitch of the strand {} is {:.3g} times its diameter, where real "
                      "ones have 10 to 100: "
                      "is it in m? The coupling loss goes with its square.",
                      name, slenderness));
    }
  }
}

void check_cable(const RunPlan& run, const Turn& turn, const Cable& cable, Notes& notes) {
  const std::string name = "the cable " + cite(cable.name);
  const auto strands = static_cast<double>(turn.sites.size());
  const double filled = strands * area_of(run.strand_of(turn)) / (cable.width * cable.thickness());
  if (filled > 1.1 || (filled > 0 && filled < 0.25)) {
    notes.warn(fmt::format(
        "The strands take {:.0f} % of {}, where real ones take 75 to 95 %. Check its width and its "
        "edges (m, bare), and that this is its strand.",
        100 * filled, name));
  }
  const double thickest = std::max(cable.radial_insulation, cable.azimuthal_insulation);
  if (thickest > std::max(1e-3, cable.thickness() / 2) || (thickest > 0 && thickest < 1e-6)) {
    notes.warn(fmt::format(
        "The insulation of {} is {} thick, where real ones have about 0.1 mm: is it in m?", name,
        engineering(thickest, "m")));
  }
  if (!cable.couples_strands() || !run.losses.interstrand || strands < 2) return;
  if (const double lay = cable.transposition_pitch / cable.width; lay < 2 || lay > 50) {
    notes.warn(
        fmt::format("The transposition_pitch of {} is {:.3g} times its width, where real ones have "
                    "about 7: is it in m?",
                    name, lay));
  }
  const double time = cable.coupling_time.value_or(
      kernels::mu0 *
      kernels::normal_coupling({strands, cable.width, cable.thickness(), cable.transposition_pitch,
                                cable.crossing_resistance, cable.adjacent_resistance}));
  if (time > 30) {
    notes.warn(
        fmt::format("The currents between the strands of {} would last {:.0f} s, where real ones "
                    "last a second at "
                    "most. Are its resistances in Ohm, and any coupling_time in s?",
                    name, time));
  }
}

void check_contacts(const Coil& coil, Notes& notes) {
  const CutOff cut_off = find_cut_off(coil);
  const std::string cause = fmt::format(
      "Heat crosses no gap of more than about {}, so a quench spreads too little, and the hot spot "
      "errs high. If the real gap is narrower, check the cable's sizes and its insulation.",
      engineering(widest_bridged_gap, "m"));
  if (!cut_off.turns.empty())
    notes.warn(fmt::format("No other turn touches {}. {}", coil.name_turns(cut_off.turns), cause));
  if (!cut_off.layers.empty())
    notes.warn(fmt::format("The layers of {} do not touch the next ones. {}",
                           coil.name_turns(cut_off.layers), cause));
}

/// H: of the turns as round wires in air, which is within a few tenths of the truth. It is 0 where
/// the coil has no inductance of its own.
double rough_inductance(const Coil& coil) {
  if (coil.geometry != Geometry::straight || coil.turns.size() > 4000 ||
      !is_whole_cross_section(coil))
    return 0;
  Coil turns{.yoke_radius = coil.yoke_radius};
  std::vector<double> radii;
  for (const Turn& turn : coil.turns) {
    const Site& first = coil.sites[turn.sites[0]];
    turns.sites.push_back({.x = turn.x,
                           .y = turn.y,
                           .length = first.length,
                           .current = first.current * static_cast<double>(turn.sites.size())});
    radii.push_back(std::max(turn.spread / 4, 3e-4));
  }
  const std::vector<double> fluxes = circuit_fluxes(turns, 1, radii)[0];
  double sum = 0;
  for (std::size_t t = 0; t < fluxes.size(); ++t) sum += turns.sites[t].current * fluxes[t];
  return sum;
}

void check_rates(const RunPlan& run, Notes& notes) {
  if (run.circuits.size() != 1 || run.history || run.coil.fields.empty()) return;
  const Waveform& current = run.circuits[0].current;
  if (current.is_constant() || current.span() == 0) return;
  // The rate over a tenth of the range at a time, weighted by the change, which noise leaves alone.
  double squares = 0;
  double travel = 0;
  for (std::size_t first = 0, i = 1; i < current.times.size(); ++i) {
    const double change = std::abs(current.values[i] - current.values[first]);
    if (change < 0.1 * current.span()) continue;
    squares += change * change / (current.times[i] - current.times[std::exchange(first, i)]);
    travel += change;
  }
  const double rate = squares / travel;
  const double field_rate = rate * magnitude(std::ranges::max(run.coil.fields[0], {}, magnitude));
  const double voltage = rate * rough_inductance(run.coil);
  const char* slip = "Is the time in seconds? A table's unit goes in its header, as 'time [ms]'.";
  if (voltage > 4 * highest_real_voltage) {
    notes.warn(fmt::format("The current changes by {}, which takes about {} across this coil. {}",
                           engineering(rate, "A/s"), engineering(voltage, "V"), slip));
  } else if (field_rate > 3e3) {
    notes.warn(
        fmt::format("The field changes by {:.0f} T/s, where even a quench makes a few hundred. {}",
                    field_rate, slip));
  }
}

void check_current_scale(const RunPlan& run, Notes& notes) {
  const double peak = run.peak_current();
  if (peak == 0 || run.coil.map_currents.empty() || run.history_has(current_column)) return;
  if (const double reference = run.coil.map_currents.back(); peak < 0.002 * reference) {
    notes.warn(
        fmt::format("The current reaches only {:g} A, and the map is for {:g} A: is it in kA?",
                    peak, reference));
  }
}

void check_inductance_factor(const RunPlan& run, Notes& notes) {
  const auto& pairs = run.inductance_factor;
  if (pairs.empty()) return;
  const auto [lowest, highest] =
      std::ranges::minmax(pairs, {}, [](const auto& pair) { return pair[1]; });
  if (lowest[1] < 0.8 || highest[1] > 20) {
    notes.warn(
        fmt::format("The inductance_factor is {:g}, where iron gives from 1 to a few. It is the "
                    "inductance over that "
                    "in air, and not one in H or mH.",
                    lowest[1] < 0.8 ? lowest[1] : highest[1]));
  }
  if (pairs.size() > 1 && pairs.back()[0] < 0.01 * run.peak_current()) {
    notes.warn(fmt::format(
        "The inductance_factor ends at {:g} A, and the current is {:g} A: are its currents in kA?",
        pairs.back()[0], run.peak_current()));
  }
}

void check_circuit(const Protection& circuit, Notes& notes) {
  const auto check_drop = [&](double voltage, std::string_view part, double resistance) {
    if (std::abs(voltage) <= highest_real_voltage) return;
    notes.warn(fmt::format(
        "{} of {:g} Ohm puts {} across the magnet, which would destroy it: is it in mOhm?", part,
        resistance, engineering(std::abs(voltage), "V")));
  };
  check_drop(circuit.resistance * circuit.current, "The loop's resistance", circuit.resistance);
  for (const Dump& dump : circuit.dumps)
    check_drop(dump.voltage(circuit.current), "The dump", dump.resistance);
  for (const Cliq& unit : circuit.cliqs) {
    if (unit.capacitance > 1)
      notes.warn(
          fmt::format("A CLIQ unit has {:g} F, where real ones have 10 to 100 mF: is it in mF?",
                      unit.capacitance));
  }
  if (circuit.diode_voltage > 100)
    notes.warn(fmt::format("The diode_voltage is {:g} V, where a crowbar has a few: is it in mV?",
                           circuit.diode_voltage));
  if (!circuit.detection) return;
  if (circuit.detection->voltage > 20)
    notes.warn(fmt::format(
        "The detection's voltage is {:g} V, where real ones are near 0.1 V: is it in mV?",
        circuit.detection->voltage));
  if (circuit.detection->validation > 0.5)
    notes.warn(fmt::format(
        "The detection's validation is {:g} s, where real ones are near 0.01 s: is it in ms?",
        circuit.detection->validation));
}

/// The strands' own field at their surface, over a map's field.
double self_field_share(const MagnetPlan& plan) {
  const std::vector<double> radii = strand_radii(plan);
  double own = 0;
  double all = 0;
  for (std::size_t site = 0; site < radii.size(); ++site) {
    if (radii[site] > 0) own += std::pow(2e-7 * plan.coil.sites[site].current / radii[site], 2);
    all += std::pow(magnitude(plan.coil.fields[0][site]), 2);
  }
  return all > 0 ? std::sqrt(own / all) : 0;
}

/// Whether all strands lie on one side of an axis, and their mirror image explains much of the rest
/// of the map's field. `across` is the coordinate that the mirror turns round.
bool lacks_mirror_image(const Coil& coil, double Site::*across) {
  const auto [lowest, highest] = std::ranges::minmax(coil.sites, {}, across);
  if (lowest.*across < 0 && highest.*across > 0) return false;
  const double alone = iron_share(coil.fields[0], circuit_fields(coil, 1));
  return std::ranges::any_of(std::array{1.0, -1.0}, [&](double sign) {
    Coil whole{.geometry = coil.geometry, .sites = coil.sites};
    for (Site image : coil.sites) {
      image.*across *= -1;
      image.current *= sign;
      whole.sites.push_back(image);
    }
    return alone > 0.05 && iron_share(coil.fields[0], circuit_fields(whole, 1)) < 0.8 * alone;
  });
}

}  // namespace

void check_plausibility(const RunPlan& run, Notes& notes) {
  check_sizes(run, notes);
  check_strands(run, notes);
  for (const Turn& turn : run.coil.turns) {
    if (const Cable* cable = run.coil.cable_of(turn); cable != nullptr)
      check_cable(run, turn, *cable, notes);
  }
  if (run.has_terminals && run.heats) check_contacts(run.coil, notes);
  check_rates(run, notes);
  check_current_scale(run, notes);
  check_inductance_factor(run, notes);
  if (run.discharge) check_circuit(*run.discharge, notes);
}

double unexplained_field(const MagnetPlan& plan) {
  return iron_share(plan.coil.fields[0], circuit_fields(plan.coil, 1)) - self_field_share(plan);
}

std::vector<std::string> iron_warnings(const MagnetPlan& plan, double in_air) {
  const Coil& coil = plan.coil;
  if (coil.map_currents.empty()) return {};
  if (lacks_mirror_image(coil, &Site::y) ||
      (coil.geometry == Geometry::straight && lacks_mirror_image(coil, &Site::x))) {
    return {fmt::format(
        "The map is a half model: all of its strands lie on one side of the midplane or the axis, "
        "and its "
        "field is that of their mirror image too. Its inductance, {}, is then less than half of "
        "the "
        "magnet's, and the temperatures come out too low. Give a map of the whole cross-section.",
        engineering(in_air, "H"))};
  }
  const double unexplained = plan.inductance_factor.empty() ? unexplained_field(plan) : 0;
  if (unexplained < 0.05) return {};
  return {
      fmt::format("At least {:.0f} % of the map's field is not the strands' own, which suggests "
                  "iron, but the coil has no "
                  "inductance_factor. The inductance is then that in air, {:.4g} mH, and the "
                  "current falls too fast. "
                  "Give the differential inductance over that, against the current.",
                  100 * unexplained, 1e3 * in_air)};
}

}  // namespace rohf
