#include "host/steam/steam_model.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "host/base/root.hpp"
#include "host/engine/datasheet.hpp"
#include "host/read/coil_file.hpp"

namespace rohf {
namespace {

constexpr Range size{1e-5, 0.1, "m"};
constexpr Range ohms{0, 1e4, "Ohm"};
/// STEAM switches a part off with a trigger such as 99999 s.
constexpr double latest_trigger = 1000;
constexpr double coldest = ranges::material_temperature.lowest;

/// The value at the end of these keys. STEAM writes every key, and leaves the unused ones null.
std::optional<Yaml> given(Yaml yaml, std::initializer_list<std::string_view> keys) {
  for (const std::string_view key : keys) {
    if (!yaml.is_map() || !yaml.has(key) || yaml[key].is_empty()) return std::nullopt;
    yaml = yaml[key];
  }
  return yaml;
}

double number_or(const Yaml& yaml, std::initializer_list<std::string_view> keys, const Range& range,
                 double otherwise) {
  const std::optional<Yaml> value = given(yaml, keys);
  return value ? value->number(range) : otherwise;
}

void remark(SteamModel& model, std::string sentence) {
  if (std::ranges::count(model.remarks, sentence) == 0)
    model.remarks.push_back(std::move(sentence));
}

/// Gives the strand its law, and returns its Ic (A) in 1 T at `coldest`, where every law is simple.
double parse_jc_fit(const Yaml& fit, double superconductor, double strands_in_parallel,
                    Strand& strand) {
  const std::string type = fit["type"].text();
  if (type != "CUDI1" && type != "Summers" && type != "Bordini" && type != "Bottura") {
    fit["type"].fail(fmt::format(
        "is {}, and rohf has only the fits CUDI1, Bottura, Summers and Bordini", cite(type)));
  }
  const double tc = fit["Tc0_" + type].number(ranges::material_temperature);
  const double bc2 = fit["Bc20_" + type].number({2, 100, "T"});
  const double room = 1 - 1 / bc2;
  constexpr Range density{1e8, 1e13, "in SI units"};
  if (type == "CUDI1") {  // its constants are of the whole cable
    const Cudi law{tc, bc2, fit["C1_CUDI1"].number(ranges::cudi_intercept) / strands_in_parallel,
                   fit["C2_CUDI1"].number(ranges::cudi_slope) / strands_in_parallel};
    strand.critical_surface = law;
    return (law.c1 + law.c2) * (1 - coldest / (tc * std::pow(room, 0.59)));
  }
  if (type == "Summers") {
    strand.critical_surface = Summers{tc, bc2};
    return superconductor * fit["Jc0_Summers"].number(density) * room * room;
  }
  if (type == "Bordini") {
    strand.critical_surface = Bordini{tc, bc2, fit["alpha_Bordini"].number(ranges::exponent)};
    return superconductor * fit["C0_Bordini"].number(density) / std::sqrt(bc2) * room * room;
  }
  const Bottura law{tc, bc2, fit["alpha_Bottura"].number(ranges::exponent),
                    fit["beta_Bottura"].number(ranges::exponent),
                    fit["gamma_Bottura"].number(ranges::exponent)};
  strand.critical_surface = law;
  return superconductor * fit["Jc_ref_Bottura"].number(density) *
         fit["C0_Bottura"].number({1, 1e3, "T"}) * std::pow(bc2, -law.alpha) *
         std::pow(room, law.beta);
}

/// Moves a strand's Ic to a temperature, and to the field that this Ic makes at its surface.
void move_to_base(Strand& strand, double temperature) {
  strand.self_field_model = SelfFieldModel::in_field;
  const double own = fixed_point([&](double field) {
    return 4e-7 * critical_current(strand, field, temperature) / strand.diameter;
  });
  strand.critical_current = critical_current(strand, own, temperature);
  strand.self_field = own;
  strand.base_temperature = temperature;
}

Insulator parse_material_name(const Yaml& cable, std::string_view key, SteamModel& model) {
  const std::string name = given(cable, {key}) ? lower(cable[key].text()) : "void";
  if (name == "g10") return Insulator::g10;
  if (name == "kapton") return Insulator::kapton;
  if (name != "void")
    remark(model, fmt::format("Left out: the heat that the cable's {} would take up.", name));
  return Insulator::none;
}

Cable parse_rutherford(const Yaml& yaml, SteamModel& model) {
  constexpr Range insulation{0, 0.005, "m"};
  const double mean = yaml["bare_cable_height_mean"].number(size);
  Cable cable{
      .width = yaml["bare_cable_width"].number(size),
      .thin_edge = number_or(yaml, {"bare_cable_height_low"}, size, mean),
      .thick_edge = number_or(yaml, {"bare_cable_height_high"}, size, mean),
      .radial_insulation = number_or(yaml, {"th_insulation_along_width"}, insulation, 0),
      .azimuthal_insulation = number_or(yaml, {"th_insulation_along_height"}, insulation, 0),
      .transposition_pitch = number_or(yaml, {"strand_twist_pitch"}, {5e-3, 2, "m"}, 0),
      .crossing_resistance = number_or(yaml, {"Rc"}, {1e-9, 1, "Ohm"}, 0),
      .adjacent_resistance = number_or(yaml, {"Ra"}, {1e-9, 1, "Ohm"}, 0),
      .filler = parse_material_name(yaml, "material_inner_voids", model),
      .insulation = parse_material_name(yaml, "material_insulation", model)};
  if (cable.thick_edge < cable.thin_edge) std::swap(cable.thin_edge, cable.thick_edge);
  if (cable.transposition_pitch == 0) cable.crossing_resistance = 0;
  return cable;
}

/// Models are often made from copies of others, and then keep a fit that is not theirs.
void judge_jc(const SteamConductor& conductor, double superconductor, SteamModel& model) {
  const CriticalSurface& law = conductor.strand.critical_surface;
  const bool is_nb3sn =
      std::holds_alternative<Summers>(law) || std::holds_alternative<Bordini>(law);
  const double field = is_nb3sn ? 12 : 5;
  const double jc = critical_current(conductor.strand, field, 4.2) / superconductor;
  if (jc < 0.5e9 || jc > 4.5e9) {
    remark(model, fmt::format("Check the Jc fit of {}: it gives {:.0f} A/mm2 in {} T at 4.2 K, "
                              "where real strands have 500 to 4500.",
                              conductor.name, 1e-6 * jc, field));
  }
  if (std::holds_alternative<Cudi>(law)) {
    remark(model,
           "The CUDI1 fit is linear in the field, and too low below about 3 T. A ramp from zero "
           "then has roughly half of its real filament loss; Bottura's law is closer.");
  }
}

void parse_conductor(const Yaml& yaml, SteamConductor& conductor, SteamModel& model) {
  const Yaml wire = yaml["strand"];
  Strand& strand = conductor.strand;
  if (wire["type"].choice({"round", "rectangular"}) == 0) {
    strand.diameter = wire["diameter"].number(ranges::diameter);
  } else {
    const double corner = number_or(wire, {"bare_corner_radius"}, {0, 0.01, "m"}, 0);
    strand.diameter =
        std::sqrt(4 / std::numbers::pi *
                  (wire["bare_width"].number(size) * wire["bare_height"].number(size) -
                   (4 - std::numbers::pi) * corner * corner));
    remark(model, fmt::format("The rectangular strand of {} became a round one of its area.",
                              conductor.name));
  }
  conductor.copper_ratio = wire["Cu_noCu_in_strand"].number({0.2, 1e3});
  const double share = 1 / (1 + conductor.copper_ratio);
  const double area = area_of(strand);
  // rohf's RRR is against 273 K.
  const double rrr = wire["RRR"].number(ranges::rrr);
  const double warm = number_or(wire, {"T_ref_RRR_high"}, {250, 320, "K"}, 273);
  strand.matrix = CopperMatrix{
      (1 - share) * area, rrr * copper_resistivity(273, 0, rrr) / copper_resistivity(warm, 0, rrr)};
  conductor.core_diameter = 0.3 * strand.diameter;
  strand.magnetization =
      Datasheet{wire["filament_diameter"].number(ranges::filament_diameter),
                wire["fil_twist_pitch"].number(ranges::twist_pitch),
                std::max(0.85, std::sqrt(0.09 + 1.05 * share)) * strand.diameter,
                number_or(wire, {"f_Rho_effective"}, ranges::resistivity_factor, 1)};
  remark(model,
         "Assumed: an n-value of 30, and filaments that lie between 0.3 and about 0.85 of a "
         "strand's diameter.");

  // A ribbon's wires are in series.
  const bool is_cable = yaml["cable"]["type"].choice({"rutherford", "mono", "ribbon"}) == 0;
  if (is_cable) {
    conductor.cable = parse_rutherford(yaml["cable"], model);
  } else {
    remark(
        model,
        "Left out: the insulation of single wires and ribbons, so each wire keeps its own heat.");
  }
  const std::size_t parallel = is_cable ? yaml["cable"]["n_strands"].count(1, 1000) : 1;
  strand.cells = {{}};
  strand.self_field = 1;
  strand.base_temperature = coldest;
  strand.critical_current =
      parse_jc_fit(yaml["Jc_fit"], share * area, static_cast<double>(parallel), strand);
  yaml["Jc_fit"].blame([&] {
    Strand bare = strand;
    bare.magnetization = {};
    move_to_base(bare, model.temperature);
    bare.magnetization = strand.magnetization;
    check(strand = bare);
  });
  judge_jc(conductor, share * area, model);
}

/// Gives each conductor its blocks, and returns each block's first group. STEAM makes a group of
/// each block of the map, or of each layer of wires in a block of ribbons.
std::vector<std::size_t> assign_conductors(const Yaml& yaml, const Coil& coil, SteamModel& model) {
  const std::vector<Yaml> conductors = yaml["Conductors"].items();
  const Yaml listed = yaml["CoilWindings"]["conductor_to_group"];
  const std::vector<Yaml> groups = listed.items();
  std::vector<SteamConductor> all(conductors.size());
  std::vector<std::size_t> first_groups;
  std::size_t group = 0;
  for (std::size_t block = 0; block < coil.blocks.size() && group < groups.size(); ++block) {
    const std::size_t own = groups[group].count(1, conductors.size()) - 1;
    all[own].blocks.push_back(coil.blocks[block].name);
    first_groups.push_back(group);
    const Yaml cable = conductors[own]["cable"];
    const bool by_layer =
        groups.size() != coil.blocks.size() && lower(cable["type"].text()) == "ribbon";
    group += by_layer ? cable["n_strands"].count(1, 1000) : 1;
  }
  if (group != groups.size() || first_groups.size() != coil.blocks.size()) {
    listed.fail(fmt::format("has {} groups, which do not match the map's {} blocks", groups.size(),
                            coil.blocks.size()));
  }
  for (std::size_t c = 0; c < all.size(); ++c) {
    if (all[c].blocks.empty()) continue;
    std::string name = given(conductors[c], {"name"}) ? conductors[c]["name"].text() : "";
    std::erase_if(name,
                  [](unsigned char letter) { return std::isalnum(letter) == 0 && letter != '_'; });
    all[c].name = fmt::format("strand-{}{}{}", c + 1, name.empty() ? "" : "-", name);
    parse_conductor(conductors[c], all[c], model);
    model.conductors.push_back(std::move(all[c]));
  }
  return first_groups;
}

void parse_cliq_unit(const Yaml& yaml, const Coil& coil, std::span<const std::size_t> first_groups,
                     double at, SteamModel& model) {
  const Yaml unit = yaml["Quench_Protection"]["CLIQ"];
  const std::vector<double> directions = unit["current_direction"].numbers({-1, 1});
  const std::vector<Yaml> sections = yaml["CoilWindings"]["group_to_coil_section"].items();
  if (sections.size() <= first_groups.back())
    yaml["CoilWindings"]["group_to_coil_section"].fail("is too short");
  for (std::size_t block = 0; block < coil.blocks.size(); ++block) {
    if (directions[sections[first_groups[block]].count(1, directions.size()) - 1] > 0) {
      model.cliq_blocks.push_back(coil.blocks[block].name);
    }
  }
  // Equal units on equal parts of the coil act as if they were in series.
  const double units = number_or(unit, {"N_units"}, {1, 100}, 1);
  if (units > 1)
    remark(model, fmt::format("The {} CLIQ units became one, as if they were in series.", units));
  model.protection.cliqs = {{{},
                             unit["C"].number({1e-6, 10, "F"}) / units,
                             unit["U0"].number({-2e4, 2e4, "V"}) * units,
                             number_or(unit, {"R"}, ohms, 0) * units,
                             at}};
}

void parse_circuit(const Yaml& yaml, const Coil& coil, std::span<const std::size_t> first_groups,
                   SteamModel& model) {
  Protection& circuit = model.protection;
  constexpr Range time{-1e3, 1e12, "s"};
  const double off = number_or(yaml, {"Power_Supply", "t_off"}, time, 0);
  const auto fired = [&](std::string_view part) -> std::optional<double> {
    const std::optional<Yaml> trigger = given(yaml, {"Quench_Protection", part, "t_trigger"});
    if (!trigger) return std::nullopt;
    const double at =
        trigger->is_list() ? std::ranges::min(trigger->numbers(time)) : trigger->number(time);
    return at < latest_trigger
               ? std::optional(std::max(0.0, at - (off < latest_trigger ? off : at)))
               : std::nullopt;
  };
  circuit.current = number_or(yaml, {"Power_Supply", "I_initial"}, {-1e6, 1e6, "A"}, 0);
  if (circuit.current == 0) circuit.current = model.reference_current;
  circuit.resistance = number_or(yaml, {"Circuit", "R_circuit"}, ohms, 0) +
                       number_or(yaml, {"Power_Supply", "R_crowbar"}, ohms, 0);
  const double dump = number_or(yaml, {"Quench_Protection", "Energy_Extraction", "R_EE"}, ohms, 0);
  if (const auto at = fired("Energy_Extraction"); at && dump > 0) circuit.dumps = {{dump, *at}};
  if (const auto at = fired("CLIQ")) parse_cliq_unit(yaml, coil, first_groups, *at, model);
  circuit.duration = std::max(circuit.dumps.empty() ? 0 : circuit.dumps[0].at,
                              circuit.cliqs.empty() ? 0 : circuit.cliqs[0].at);
  const auto times = given(yaml, {"Options_LEDET", "time_vector", "time_vector_params"});
  const double end = times && !times->items().empty() ? times->items().back().number(time) : 1;
  circuit.duration = end > circuit.duration ? end : circuit.duration + 1;
  if (circuit.dumps.empty() && circuit.cliqs.empty()) {
    remark(model,
           "The model fires neither a dump resistor nor a CLIQ unit, so the discharge quenches the "
           "whole coil at once. That is the mildest case for the hottest temperature.");
  }
  for (const auto& [key, what] :
       {std::pair{"Quench_Heaters", "quench heaters"}, {"ESC", "ESC units"}}) {
    if (fired(key))
      remark(model, fmt::format("Left out: the {}. The key `quench` can stand in for them.", what));
  }
  if (given(yaml, {"Circuit", "R_parallel"}))
    remark(model, "Left out: the resistor across the magnet.");
  remark(model,
         "Left out: the supply's own ramp, diodes, the rest of the circuit's inductance, cooling "
         "by helium, the winding order, and any spot where the model starts a quench.");
}

void parse_iron(const Yaml& yaml, SteamModel& model) {
  const auto currents =
      given(yaml, {"Options_LEDET", "magnet_inductance", "LUT_DifferentialInductance_current"});
  const auto factors =
      given(yaml, {"Options_LEDET", "magnet_inductance", "LUT_DifferentialInductance_inductance"});
  if (!currents || !factors) return;
  const std::vector<double> at = currents->numbers(ranges::current);
  const std::vector<double> values = factors->numbers({0.1, 100});
  if (at.size() != values.size())
    factors->fail(fmt::format("has {} values for {} currents", values.size(), at.size()));
  std::map<double, double> sorted;
  for (std::size_t i = 0; i < at.size(); ++i) {
    if (at[i] >= 0) sorted.emplace(at[i], values[i]);
  }
  for (const auto& [current, factor] : sorted) model.inductance_factor.push_back({current, factor});
}

/// Most models are written on Windows, where the case of a file's name does not count.
Path found_in_any_case(const Path& path) {
  std::error_code ignored;
  if (exists(path, ignored)) return path;
  std::vector<Path> alike;
  for (const auto& entry :
       std::filesystem::directory_iterator(absolute(path).parent_path(), ignored)) {
    if (lower(entry.path().filename().string()) == lower(path.filename().string()))
      alike.push_back(entry);
  }
  return alike.size() == 1 ? alike[0] : path;
}

/// The mean over the map's strands.
double parse_conductor_length(const Yaml& yaml, const Coil& coil,
                              std::span<const std::size_t> first_groups, double length) {
  const std::optional<Yaml> listed = given(yaml, {"CoilWindings", "half_turn_length"});
  const std::vector<double> lengths =
      listed ? listed->numbers({0, 1e6, "m"}) : std::vector<double>();
  if (lengths.size() <= first_groups.back()) return length;
  double sum = 0;
  for (const Site& site : coil.sites) sum += lengths[first_groups[site.block]];
  return sum > 0 ? sum / static_cast<double>(coil.sites.size()) : length;
}

}  // namespace

SteamModel parse_steam_model(const Yaml& yaml, Reading& reading) {
  if (!given(yaml, {"CoilWindings"}))
    yaml.fail("has no CoilWindings, so it is not STEAM's model of a magnet");
  const std::optional<Yaml> map = given(yaml, {"Sources", "magnetic_field_fromROXIE"});
  if (!map) {
    yaml["Sources"].fail(
        "names no ROXIE map (magnetic_field_fromROXIE). For a solenoid or a CCT magnet, write a "
        "case with a table of its turns or points");
  }
  const Yaml general = yaml["GeneralParameters"];
  SteamModel model{general["magnet_name"].text(), found_in_any_case(map->path())};
  std::ranges::replace_if(
      model.name, [](unsigned char letter) { return std::iscntrl(letter) != 0; }, ' ');
  const Coil coil = map->blame([&] { return read_field_map(Table(model.map, reading)); });
  model.reference_current =
      std::abs(yaml["Options_LEDET"]["field_map_files"]["Iref"].number({-1e6, 1e6, "A"}));
  model.map_holds_self_field =
      number_or(yaml, {"Options_LEDET", "field_map_files", "flagSelfField"}, {0, 1}, 1) != 0;
  model.length = general["magnetic_length"].number(coil_length);
  model.temperature = general["T_initial"].number({0.1, 300, "K"});

  const std::vector<std::size_t> first_groups = assign_conductors(yaml, coil, model);
  model.conductor_length = parse_conductor_length(yaml, coil, first_groups, model.length);
  const auto couples = [](const SteamConductor& own) {
    return own.cable && own.cable->couples_strands();
  };
  if (std::ranges::any_of(model.conductors, couples) &&
      number_or(yaml, {"Options_LEDET", "physics", "flag_ISCL"}, {0, 1}, 1) == 0) {
    remark(model,
           "Check Rc: the model leaves the inter-strand loss out, so its value may be a "
           "placeholder. These cases include that loss.");
  }
  parse_iron(yaml, model);
  parse_circuit(yaml, coil, first_groups, model);
  return model;
}

}  // namespace rohf
