// What a magnet with terminals needs beyond its coil and its strands.

#include <algorithm>
#include <utility>

#include "host/base/limits.hpp"
#include "host/coil/cell_mesh.hpp"
#include "host/coil/heat_capacity.hpp"
#include "host/coil/solenoid.hpp"
#include "host/engine/datasheet.hpp"
#include "host/read/block_names.hpp"
#include "host/read/case_file.hpp"
#include "host/read/signal.hpp"

namespace rohf {
namespace {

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
        "does not go with a discharge or a Magnet, which need the inductance of a cross-section: "
        "give a map "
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

void require_suitable_strands(const Yaml& yaml, const MagnetPlan& plan) {
  for (std::size_t s = 0; s < plan.strands.size(); ++s) {
    const Strand& strand = plan.strands[s];
    const std::string name = cite(plan.strand_names[s]);
    if (const std::string lack = lack_of_heat_capacity(strand); plan.heats && !lack.empty()) {
      yaml.fail(fmt::format(
          "has no heat capacity for the strand {}, which needs {}; or write 'heat: false'", name,
          lack));
    }
    if (strand.diameter == 0)
      yaml.fail(fmt::format("needs the 'diameter' of the strand {}, for the inductance", name));
    if ((!plan.quenches.empty() || !plan.heaters.empty()) && !plan.can_resist(strand)) {
      yaml[plan.quenches.empty() ? "heaters" : "quench"].fail(
          fmt::format("cannot make the strand {} resist: that needs {}", name, needed_to_resist));
    }
  }
}

void require_room_for_helium(const Yaml& yaml, const MagnetPlan& plan) {
  for (const Turn& turn : plan.coil.turns) {
    const Cable* cable = plan.coil.cable_of(turn);
    if (cable == nullptr || cable->helium == 0) continue;
    const double voids = (cable->width * cable->thickness() -
                          static_cast<double>(turn.sites.size()) * area_of(plan.strand_of(turn))) /
                         cable->outer_area();
    if (cable->helium <= voids + 1e-4) continue;
    yaml["cables"][cable->name]["helium"].fail(
        fmt::format("is {:g} of the insulated cross-section, and does not fit: the strands leave "
                    "only {:.3g} of that free",
                    cable->helium, std::max(voids, 0.0)));
  }
}

ForcedQuench parse_quench(const Yaml& yaml, const Coil& coil, const Range& during) {
  yaml.allow({"blocks", "conductors", "at", "position", "length"});
  ForcedQuench quench{parse_turns(yaml, coil), yaml.number("at", during, 0)};
  if (!yaml.has("position") && !yaml.has("length")) return quench;
  if (quench.turns.empty()) yaml.fail("names no turn for its spot");
  const double scale = coil.scale_of(coil.turns[quench.turns[0]]);
  const double whole = coil.mesh_length() * scale;
  const double position = yaml["position"].number(ranges::position);
  if (position < 0 || position > whole) {
    yaml["position"].fail(
        fmt::format("is {:g} m, which is off the {}: that runs from 0 to {:g} m", position,
                    coil.geometry == Geometry::solenoid ? "turn" : "coil", whole));
  }
  const double length = yaml["length"].number({1e-4, whole, "m"});
  quench.spot = Spot::around(position / scale, length / scale, coil.mesh_length());
  return quench;
}

/// "{kapton: 50e-6}", or a list of such.
std::vector<Layer> parse_layers(const Yaml& yaml) {
  std::vector<Layer> layers;
  for (const Yaml& item : yaml.one_or_more()) {
    item.allow({"kapton", "g10"});
    for (const auto& [material, thickness] : item.entries())
      layers.push_back({material == "g10" ? Insulator::g10 : Insulator::kapton,
                        thickness.number({1e-6, 5e-3, "m"})});
  }
  if (layers.empty()) yaml.fail("needs a layer, such as {kapton: 50e-6}");
  return layers;
}

void place_strip(const Yaml& yaml, double whole, Heater& heater, Notes& notes) {
  heater.start = yaml.number("start", {-0.99 * heater.length, 0.99 * whole, "m"}, 0);
  const double from = std::max(heater.start, 0.0);
  const double to = std::min(heater.start + heater.length, whole);
  if (!yaml.has("start") && heater.is_short_for(whole)) {
    notes.warn(fmt::format(
        "{} is {:g} m long and has no 'start', so it heats the coil only from z = 0 to there, "
        "of {:g} m. Give the z at which it starts.",
        yaml.name(), heater.length, whole));
  } else if (to - from < 0.9 * std::min(heater.length, whole)) {
    notes.warn(
        fmt::format("{} runs off the coil's end, and heats it only from z = {:g} to {:g} m. Its "
                    "'start' is that "
                    "of its end, and not of its middle.",
                    yaml.name(), from, to));
  }
}

/// A turn has one temperature across it, so the side only tells which layer of a solenoid is meant.
std::vector<std::size_t> parse_heated_turns(const Yaml& yaml, const Coil& coil) {
  const bool is_outer = !yaml.has("side") || yaml["side"].choice({"inner", "outer"}) == 1;
  std::vector<std::size_t> turns = parse_turns(yaml, coil);
  if (turns.empty()) yaml.fail("lies on no turn");
  if (coil.geometry != Geometry::solenoid || !yaml.has("blocks")) return turns;
  return surface_turns(coil, turns, is_outer);
}

Heater parse_heater(const Yaml& yaml, const Coil& coil, const Range& during, Notes& notes) {
  yaml.allow({"blocks", "conductors", "side", "at", "voltage", "capacitance", "resistance", "width",
              "thickness", "length", "start", "bare", "plated", "foil", "backing"});
  if (!yaml.has("blocks") && (!yaml.has("conductors") || yaml["conductors"].is_empty()))
    yaml.fail("lies on no turn: give the 'conductors' whose edge it runs along");
  std::vector<std::size_t> turns = parse_heated_turns(yaml, coil);
  double scale = 0;
  for (const std::size_t turn : turns) scale += coil.scale_of(coil.turns[turn]);
  scale /= static_cast<double>(turns.size());
  const double whole = coil.mesh_length() * scale;
  Heater heater{.turns = std::move(turns),
                .at = yaml.number("at", during, 0),
                .voltage = yaml["voltage"].number({-2e4, 2e4, "V"}),
                .capacitance = yaml["capacitance"].number({1e-6, 10, "F"}),
                .resistance = yaml.number("resistance", {0, 1e4, "Ohm"}, 0),
                .width = yaml["width"].number({1e-4, 0.5, "m"}),
                .thickness = yaml["thickness"].number({1e-6, 2e-3, "m"}),
                .length = yaml.number("length", {0.05 * whole, 20 * whole, "m"}, whole),
                .plated = yaml.number("plated", {0, heater.length, "m"}, 0),
                .foil = parse_layers(yaml["foil"]),
                .scale = scale};
  // With no plating, the strip is one station.
  const Range station{1e-3, 2 * heater.length, "m"};
  heater.bare = heater.plated > 0 ? yaml["bare"].number(station)
                                  : yaml.number("bare", station, heater.length);
  if (yaml.has("backing")) heater.backing = parse_layers(yaml["backing"]);
  place_strip(yaml, whole, heater, notes);

  double covered = 0;
  for (const std::size_t turn : heater.turns) {
    if (const Cable* cable = coil.cable_of(coil.turns[turn]); cable != nullptr)
      covered += cable->outer_thickness();
  }
  if (covered > 1.5 * heater.width) {
    notes.warn(
        fmt::format("{} is {} wide, and its turns {} together. Each takes heat over its whole "
                    "edge, so they quench "
                    "sooner than real ones would: list only the turns that the strip lies on.",
                    yaml.name(), engineering(heater.width, "m"), engineering(covered, "m")));
  }
  return heater;
}

void plan_cells(const Yaml& coil, const Yaml& owner, MagnetPlan& plan) {
  const bool has_spot = std::ranges::any_of(
      plan.quenches, [](const ForcedQuench& quench) { return quench.spot.has_value(); });
  if (!has_spot && plan.heaters.empty() && !coil.has("cell_length")) return;
  const Yaml cause = has_spot                ? owner["quench"]
                     : !plan.heaters.empty() ? owner["heaters"]
                                             : coil["cell_length"];
  if (!plan.heats)
    cause.fail("needs the heat to flow along the turns, and the heat is switched off");
  const double length = plan.coil.sites[0].length;
  plan.cell_length = coil.number("cell_length", {1e-5, length, "m"}, default_cell_length(plan));
  const double cells = static_cast<double>(plan.coil.turns.size()) *
                       (length / plan.cell_length + static_cast<double>(plan.coil.slices));
  if (cells > limits::cells)
    coil.fail(
        fmt::format("would have {:.3g} cells along its turns, past the limit of {:g}: give a "
                    "longer cell_length",
                    cells, limits::cells));
}

/// `heats` takes the place of the case's own word, and `usually` holds where it has none.
void parse_heat(const Yaml& yaml, std::optional<bool> heats, bool usually, MagnetPlan& plan,
                Notes& notes) {
  std::optional<bool> own;
  if (yaml.has("drive")) {
    const Yaml drive = yaml["drive"];
    if (drive.has("heat")) own = drive["heat"].flag();
    if (drive.has("discharge") && drive["discharge"].has("heat")) {
      const Yaml given = drive["discharge"]["heat"];
      if (own && own != given.flag()) given.fail("says the opposite of drive.heat");
      own = given.flag();
    }
  }
  plan.heats = heats.value_or(own.value_or(usually));
  if (!yaml["coil"].has("cooling")) return;
  plan.cooling = parse_cooling(yaml["coil"]["cooling"], plan.coil);
  if (!plan.heats) notes.warn("coil.cooling does nothing, since the heat is switched off.");
}

}  // namespace

Sections parse_sections(const Yaml& yaml, const Coil& coil) {
  if (!yaml.has("sections")) return Sections::whole(coil);
  const Yaml given = yaml["sections"];
  constexpr std::size_t none = SIZE_MAX;
  Sections sections{{}, std::vector(coil.turns.size(), none)};
  for (const auto& [name, section] : given.entries()) {
    section.allow({"blocks", "conductors"});
    if (name.empty() || !std::ranges::all_of(name, [](unsigned char letter) {
          return std::isalnum(letter) != 0 || letter == '_';
        }))
      section.fail("has a name that solvers cannot use: keep to letters, digits and '_'");
    for (const std::size_t turn : parse_turns(section, coil)) {
      if (const std::size_t other = std::exchange(sections.of_turn[turn], sections.size());
          other != none) {
        section.fail(fmt::format("has conductor {}, which is in the section {} already",
                                 coil.turns[turn].conductor, cite(sections.names[other])));
      }
    }
    sections.names.push_back(name);
  }
  if (const auto loose = std::ranges::find(sections.of_turn, none);
      loose != sections.of_turn.end()) {
    const Turn& turn = coil.turns[loose - sections.of_turn.begin()];
    given.fail(fmt::format("leaves conductor {} of block {} in no section", turn.conductor,
                           cite(coil.blocks[turn.block].name)));
  }
  if (coil.fields.size() + sections.size() > limits::field_terms + 1)
    given.fail(
        fmt::format("is past the limit of {} sections and maps together", limits::field_terms + 1));
  return sections;
}

void parse_ramp_heat(const Yaml& yaml, RunPlan& run, Notes& notes) {
  const Yaml coil = yaml["coil"];
  const Yaml drive = yaml["drive"];
  if (!drive.has("heat") && !coil.has("cooling") && !run.acts_back()) return;
  parse_heat(yaml, {}, coil.has("cooling"), run, notes);
  if (!run.heats && !run.acts_back()) return;
  const Yaml cause = !run.heats          ? (run.screens ? yaml["screening"] : coil["metal"])
                     : drive.has("heat") ? drive["heat"]
                                         : coil["cooling"];
  if (run.coil.turns.empty())
    cause.fail("needs turns for the heat to flow in, which a table of points does not have");
  if (run.history || run.circuits.size() > 1)
    cause.fail("goes with one circuit's current, and not with several or with a history");
  if (!run.temperature.waveform.is_constant())
    cause.fail("needs a steady temperature, and this drive's changes in time");
  require_suitable_strands(cause, run);
  require_room_for_helium(coil, run);
  const auto [lowest, highest] = std::ranges::minmax(run.circuits[0].current.values);
  run.imposed_currents = {lowest, highest};
  run.horizon = run.times.back() - run.times.front();
  // In a discharge a hundredth of the temperature moves a quench, but here only a hundredth of the
  // loss.
  run.accuracy = 0.1;
}

void parse_magnet(const Yaml& yaml, std::optional<bool> heats, RunPlan& run, Reading& reading) {
  const Yaml coil = yaml["coil"];
  const bool discharges = yaml.has("drive") && yaml["drive"].has("discharge");
  const Yaml owner = discharges ? yaml["drive"]["discharge"] : yaml;
  require_suitable_coil(coil, run.coil);
  if (!run.temperature.waveform.is_constant()) {
    yaml["drive"]["temperature"].fail(
        "changes in time, but a discharge or a Magnet takes only the temperature at its start");
  }
  run.has_terminals = true;
  parse_heat(yaml, heats, true, run, reading.notes);
  run.accuracy = owner.number("accuracy", {0.01, 1e4}, 1);
  if (discharges) run.horizon = owner["duration"].number({1e-6, 1e6, "s"});
  const Range during{0, run.horizon, "s"};
  if (owner.has("quench")) {
    for (const Yaml& quench : owner["quench"].one_or_more())
      run.quenches.push_back(parse_quench(quench, run.coil, during));
  }
  if (owner.has("heaters")) {
    for (const Yaml& heater : owner["heaters"].one_or_more())
      run.heaters.push_back(parse_heater(heater, run.coil, during, reading.notes));
  }
  require_suitable_strands(owner, run);
  require_room_for_helium(coil, run);
  plan_cells(coil, owner, run);

  if (coil.has("inductance_factor")) {
    constexpr Range factor{0.1, 100};
    const Yaml given = coil["inductance_factor"];
    const Waveform pairs = given.is_list() ? parse_pairs(given, {0, 1e9, "A"}, factor)
                                           : Waveform::constant(given.number(factor));
    for (std::size_t i = 0; i < pairs.times.size(); ++i)
      run.inductance_factor.push_back({pairs.times[i], pairs.values[i]});
  }
  if (coil.has("winding_order"))
    run.winding_order = parse_winding_order(coil["winding_order"], run.coil);
  else if (coil.has("solenoids"))
    run.winding_order = run.coil.usual_order;
  if (run.coil.sites.size() > 12'000) {
    reading.progress(
        fmt::format("The inductance of {} strands will take a moment.", run.coil.sites.size()));
  }
}

}  // namespace rohf
