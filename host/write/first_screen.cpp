// What an engineer would put on a slide.

#include "host/write/page.hpp"
#include "host/write/run_files.hpp"

namespace rohf {
namespace {

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string temperatures_in_words(const RunPlan& run) {
  if (run.history_has(temperature_column)) return "the history's temperatures";
  const auto [low, high] = std::ranges::minmax(run.temperature.waveform.values);
  return low == high ? fmt::format("{:.3g} K", low) : fmt::format("{:.3g} to {:.3g} K", low, high);
}

std::string event_in_words(const Results& results) {
  const RunPlan& run = results.run;
  const std::string at = temperatures_in_words(run);
  if (!results.discharge) {
    return fmt::format(
        "a given current{}, for {}, at {}",
        run.circuits.empty() ? "" : " of up to " + engineering(run.peak_current(), "A"),
        engineering(results.end() - results.time(0), "s"), at);
  }
  if (!run.discharge)
    return fmt::format("in another solver's circuit, up to {:.5g} A, from {}",
                       results.discharge->peak_current, at);
  const std::string start = fmt::format("{:g} A and {}", run.discharge->current, at);
  if (run.quenches.empty()) return "a discharge from " + start;
  const ForcedQuench& first = run.quenches[0];
  return fmt::format("a quench at {}, from {}{}", start,
                     first.spot ? engineering((first.spot->to - first.spot->from) *
                                                  run.coil.scale_of(run.coil.turns[first.turns[0]]),
                                              "m") +
                                      " of "
                                : "",
                     run.coil.name_turns(first.turns));
}

std::string coil_in_words(const Results& results) {
  const Coil& coil = results.run.coil;
  if (coil.turns.empty()) return counted(coil.sites.size(), "point");
  std::string words = coil.geometry == Geometry::solenoid
                          ? "a solenoid of " + counted(coil.turns.size(), "turn")
                          : fmt::format("{}, {:g} m long", counted(coil.turns.size(), "conductor"),
                                        coil.mesh_length());
  if (const std::optional<SolenoidFigures>& own = results.solenoid) {
    words += fmt::format("; {:.3g} T at the centre and {:.3g} T on the wire", own->central_field,
                         own->peak_field);
    if (!results.discharge) {
      words += fmt::format("; {}, with {} stored", engineering(own->inductance, "H"),
                           engineering(own->stored_energy, "J"));
    }
  }
  if (results.discharge) {
    words += fmt::format("; {}, with {} stored", engineering(results.discharge->inductance, "H"),
                         engineering(results.discharge->account.magnet_at_start, "J"));
  }
  return words;
}

std::string strands_in_words(const RunPlan& run) {
  constexpr std::size_t most = 4;
  std::vector<std::string> words;
  for (std::size_t s = 0; s < std::min(run.strands.size(), most); ++s) {
    const auto* copper = std::get_if<CopperMatrix>(&run.strands[s].matrix);
    words.push_back(run.strand_names[s] +
                    (copper != nullptr ? fmt::format(" (RRR {:.0f})", copper->rrr) : ""));
  }
  if (run.strands.size() > most)
    words.push_back(fmt::format("and {} more", run.strands.size() - most));
  return join(words, "; ");
}

std::string protection_in_words(const RunPlan& run) {
  const Protection& circuit = *run.discharge;
  std::vector<std::string> parts;
  if (!run.heaters.empty()) parts.push_back(counted(run.heaters.size(), "heater"));
  if (!circuit.cliqs.empty()) {
    parts.push_back(fmt::format("{} ({}, {})", counted(circuit.cliqs.size(), "CLIQ unit"),
                                engineering(circuit.cliqs[0].capacitance, "F"),
                                engineering(circuit.cliqs[0].voltage, "V")));
  }
  for (const Dump& dump : circuit.dumps)
    parts.push_back(dump.exponent == 0 ? "a dump of " + engineering(dump.resistance, "\u03a9")
                                       : "a varistor");
  if (!circuit.shunts.empty())
    parts.push_back(counted(circuit.shunts.size(), "shunt") + " across its coils");
  std::string words = parts.empty() ? "none but its own resistance and the loop's" : join(parts);
  if (!circuit.detection) return words;
  if (circuit.detection->at)
    return words + "; triggered at " + engineering(*circuit.detection->at, "s");
  return fmt::format("{}; detected {}at {} for {}", words,
                     circuit.detection->bridge.empty() ? "" : "by a bridge ",
                     engineering(circuit.detection->voltage, "V"),
                     engineering(circuit.detection->validation, "s"));
}

std::string tile(std::string_view what, const std::string& value, const std::string& where) {
  return fmt::format("<div><span>{}</span><b>{}</b><small>{}</small></div>\n", what, escaped(value),
                     escaped(where));
}

std::string voltage_tiles(const Results& results) {
  const DischargeResults& discharge = *results.discharge;
  const InsulationVoltages& voltages = discharge.voltages;
  const std::vector<Turn>& turns = results.run.coil.turns;
  const double inside = peak_resistive_voltage(results);
  std::string html = voltages.to_ground.empty()
                         ? (inside > discharge.peak_voltage
                                ? tile("Resistive voltage", engineering(inside, "V"),
                                       "inside the coil; a winding_order gives that to ground")
                                : "")
                         : tile("Voltage to ground", engineering(voltages.peak_to_ground(), "V"),
                                "at " + engineering(voltages.ground_time, "s"));
  if (const VoltagePeak& peak = voltages.turn_to_turn; peak.value > 0) {
    html += tile("Turn to turn", engineering(peak.value, "V"),
                 fmt::format("conductors {} and {}, at {}", turns[peak.turn].conductor,
                             turns[peak.other].conductor, engineering(peak.time, "s")));
  }
  if (const VoltagePeak& peak = voltages.to_heaters; peak.value > 0)
    html += tile("Coil to heater", engineering(peak.value, "V"),
                 fmt::format("heater {}, at {}", peak.other + 1, engineering(peak.time, "s")));
  if (tells_of_leads(results))
    html += tile("At the leads", engineering(discharge.peak_voltage, "V"), "between two of them");
  return html;
}

}  // namespace

std::string order_in_words(const RunPlan& run) {
  if (run.coil.geometry == Geometry::solenoid &&
      run.discharge->winding_order == run.coil.usual_order)
    return "as the conductors are numbered";
  if (!run.discharge->assumes_order) return "the case's own";
  return run.discharge->winding_order == run.coil.usual_order
             ? "assumed: pole by pole, the first from its outer layer in, and the next from its "
               "inner layer out"
             : "assumed: first the turns across which a unit lies, then the rest, each pole by "
               "pole";
}

std::string what_was_run(const Results& results) {
  const RunPlan& run = results.run;
  std::vector<std::pair<std::string, std::string>> facts{{"Run", event_in_words(results)},
                                                         {"Coil", coil_in_words(results)},
                                                         {"Strands", strands_in_words(run)}};
  if (run.discharge) facts.emplace_back("Protection", protection_in_words(run));
  if (!results.margins.load_line.empty() && results.discharge) {
    facts.emplace_back("Margins", fmt::format("{:.1f} % on the load line, and {:.2f} K",
                                              100 * std::ranges::min(results.margins.load_line),
                                              std::ranges::min(results.margins.temperature)));
  }
  if (run.discharge && run.discharge->assumes_order)
    facts.emplace_back("Winding order", order_in_words(run));
  std::string html = "<dl class=\"facts\">\n";
  for (const auto& [what, words] : facts)
    html += fmt::format("<dt>{}</dt><dd>{}</dd>\n", what, escaped(words));
  return html + "</dl>\n";
}

std::string key_figures(const Results& results) {
  const Coil& coil = results.run.coil;
  std::string html;
  if (const std::optional<DischargeResults>& discharge = results.discharge) {
    const Site& site = coil.sites[discharge->hottest_site];
    html = tile("Hot spot", fmt::format("{:.1f} K", discharge->hottest),
                fmt::format("block {}, conductor {}, {:.3g} m along it",
                            coil.blocks[site.block].name, site.conductor, discharge->hottest_z)) +
           tile("Quench integral", engineering(discharge->quench_integral, "A\u00b2s"),
                "from " + engineering(discharge->integral_start, "s") + " on") +
           voltage_tiles(results);
  } else {
    html = tile("Loss", engineering(results.total_loss(), "J"),
                fmt::format("from {:g} to {:g} s", results.time(0), results.end()));
    if (const SiteMargins& margins = results.margins; !margins.load_line.empty()) {
      const std::string at = "at " + engineering(margins.current, "A");
      html += tile("Margin on the load line",
                   fmt::format("{:.1f} %", 100 * std::ranges::min(margins.load_line)), at);
      if (!results.heat)
        html += tile("Temperature margin",
                     fmt::format("{:.2f} K", std::ranges::min(margins.temperature)), at);
    }
  }
  return "<div class=\"tiles\">\n" + html + "</div>\n";
}

}  // namespace rohf
