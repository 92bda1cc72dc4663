#include <algorithm>
#include <cmath>

#include "host/base/limits.hpp"
#include "host/coil/heat_capacity.hpp"
#include "host/read/block_names.hpp"
#include "host/read/case_file.hpp"
#include "host/read/signal.hpp"

namespace rohf {
namespace {

constexpr Range resistance{0, 1e4, "Ohm"};

/// Those of a map's `blocks`, or of its `conductors`; rising.
std::vector<std::size_t> parse_turns(const Yaml& yaml, const Coil& coil) {
  std::vector<std::size_t> turns;
  if (yaml.one_of({"blocks", "conductors"}) == "conductors") {
    turns = choose_turns(coil, yaml["conductors"]);
  } else {
    const std::vector<std::size_t> blocks = choose_blocks(coil, yaml["blocks"]);
    for (std::size_t turn = 0; turn < coil.turns.size(); ++turn) {
      if (std::ranges::count(blocks, coil.turns[turn].block) > 0) turns.push_back(turn);
    }
  }
  std::ranges::sort(turns);
  turns.erase(std::unique(turns.begin(), turns.end()), turns.end());
  return turns;
}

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

std::vector<std::size_t> parse_winding_order(const Yaml& yaml, const Coil& coil) {
  std::vector<std::size_t> order = choose_turns(coil, yaml);
  std::vector<int> times_named(coil.turns.size());
  for (const std::size_t turn : order) ++times_named[turn];
  const auto amiss = std::ranges::find_if(times_named, [](int times) { return times != 1; });
  if (amiss != times_named.end()) {
    yaml.fail(fmt::format("has conductor {} {} times, and must have each once",
                          coil.turns[amiss - times_named.begin()].conductor, *amiss));
  }
  return order;
}

void require_suitable_coil(const Yaml& yaml, const Coil& coil) {
  if (coil.geometry == Geometry::points) {
    yaml["points"].fail(
        "does not go with a discharge, which needs the inductance of a cross-section: give a map "
        "or a block table");
  }
  if (coil.sites.size() > limits::computed_strands ||
      coil.fields.size() + 2 > limits::field_terms) {
    yaml.fail(fmt::format("is past a discharge's limits of {} strands and {} maps",
                          limits::computed_strands, limits::field_terms - 2));
  }
  if (coil.geometry == Geometry::straight && std::abs(net_current_share(coil)) > 1e-4) {
    yaml.fail(fmt::format(
        "has a net current in its cross-section, of {:.3g} % of all that flows in it, and so no "
        "inductance. A discharge needs the whole cross-section, with the return of every turn",
        100 * std::abs(net_current_share(coil))));
  }
}

void require_suitable_strands(const Yaml& yaml, const Case& run, const Protection& circuit) {
  for (std::size_t s = 0; s < run.strands.size(); ++s) {
    const Strand& strand = run.strands[s];
    const std::string name = cite(run.strand_names[s]);
    if (const std::string lack = lack_of_heat_capacity(strand); circuit.heats && !lack.empty()) {
      yaml.fail(fmt::format(
          "has no heat capacity for the strand {}, which needs {}; or write 'heat: false'", name,
          lack));
    }
    if (strand.diameter == 0)
      yaml.fail(fmt::format("needs the 'diameter' of the strand {}, for the inductance", name));
    const bool resists = strand.joule_loss && run.losses.transport &&
                         !std::holds_alternative<ConstantSurface>(strand.critical_surface);
    if (!circuit.quenches.empty() && !resists) {
      yaml["quench"].fail(
          fmt::format("cannot make the strand {} resist: that needs its joule_loss, a critical "
                      "surface that is not "
                      "constant, and 'transport' among the losses",
                      name));
    }
  }
}

void require_one_temperature(const Yaml& yaml, const Case& run) {
  const Yaml drive = yaml["drive"];
  for (const char* key : {"current", "circuits", "history"}) {
    if (drive.has(key))
      drive[key].fail("does not go with a discharge, which finds the current itself");
  }
  if (yaml.has("time_step")) {
    yaml["time_step"].fail(
        "does not go with a discharge, which chooses its steps: its key 'accuracy' shortens them");
  }
  if (!run.temperature.waveform.is_constant()) {
    drive["temperature"].fail(
        "changes in time, but a discharge takes only the temperature at its start");
  }
}

}  // namespace

Protection parse_protection(const Yaml& yaml, const Case& run, Reading& reading) {
  const Yaml given = yaml["drive"]["discharge"];
  given.allow({"current", "duration", "resistance", "dump", "cliq", "quench", "heat", "accuracy"});
  require_one_temperature(yaml, run);
  require_suitable_coil(yaml["coil"], run.coil);
  Protection circuit{given["current"].number({-1e6, 1e6, "A"}),
                     given["duration"].number({1e-6, 1e6, "s"}),
                     given.number("resistance", resistance, 0)};
  const Range during{0, circuit.duration, "s"};
  if (given.has("dump")) {
    given["dump"].allow({"resistance", "at"});
    circuit.dump = {given["dump"]["resistance"].number(resistance),
                    given["dump"].number("at", during, 0)};
  }
  if (given.has("cliq")) circuit.cliq = parse_cliq(given["cliq"], run.coil, during);
  for (const Yaml& quench : !given.has("quench")       ? std::vector<Yaml>()
                            : given["quench"].is_map() ? std::vector{given["quench"]}
                                                       : given["quench"].items()) {
    quench.allow({"blocks", "conductors", "at"});
    circuit.quenches.push_back({parse_turns(quench, run.coil), quench.number("at", during, 0)});
  }
  if (given.has("heat")) circuit.heats = given["heat"].flag();
  circuit.accuracy = given.number("accuracy", {0.01, 1e4}, 1);

  const bool has_resistor =
      circuit.resistance > 0 || (circuit.dump && circuit.dump->resistance > 0);
  if (!has_resistor && !circuit.cliq && circuit.quenches.empty()) {
    given.fail(
        "has no path in which the current could fall: give it a dump, a resistance, a cliq unit or "
        "a quench");
  }
  if (circuit.current == 0 && (!circuit.cliq || circuit.cliq->voltage == 0)) {
    given["current"].fail("is 0 A, and no capacitor is charged: there is nothing to discharge");
  }
  require_suitable_strands(given, run, circuit);

  const Yaml coil = yaml["coil"];
  if (coil.has("inductance_factor")) {
    constexpr Range factor{0.1, 100};
    const Yaml table = coil["inductance_factor"];
    circuit.inductance_factor = table.is_list() ? parse_pairs(table, {0, 1e9, "A"}, factor)
                                                : Waveform::constant(table.number(factor));
  }
  if (coil.has("winding_order"))
    circuit.winding_order = parse_winding_order(coil["winding_order"], run.coil);
  if (run.coil.sites.size() > 12'000) {
    reading.progress(
        fmt::format("The inductance of {} strands will take a moment.", run.coil.sites.size()));
  }
  return circuit;
}

}  // namespace rohf
