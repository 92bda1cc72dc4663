#include <algorithm>
#include <cmath>
#include <numbers>

#include "host/engine/datasheet.hpp"
#include "host/engine/given_ic.hpp"
#include "host/steam/steam_model.hpp"

namespace rohf {
namespace {

using std::numbers::pi;

constexpr Range size{1e-5, 0.1, "m"};
constexpr double coldest = ranges::material_temperature.lowest;

/// Gives the strand its law, and returns its Ic (A) in 1 T at `coldest`, where every law is simple.
double parse_jc_fit(const Yaml& fit, double superconductor, double strands_in_parallel,
                    Strand& strand, SteamKeys& keys) {
  const std::string type = keys.need(fit, "type").text();
  if (type != "CUDI1" && type != "Summers" && type != "Bordini" && type != "Bottura") {
    fit["type"].fail(fmt::format(
        "is {}, and rohf has only the fits CUDI1, Bottura, Summers and Bordini", cite(type)));
  }
  const double tc = keys.need(fit, "Tc0_" + type).number(ranges::material_temperature);
  const double bc2 = keys.need(fit, "Bc20_" + type).number({2, 100, "T"});
  const double room = 1 - 1 / bc2;
  constexpr Range density{1e8, 1e13, "in SI units"};
  if (type == "CUDI1") {  // its constants are of the whole cable
    const Cudi law{tc, bc2,
                   keys.need(fit, "C1_CUDI1").number(ranges::cudi_intercept) / strands_in_parallel,
                   keys.need(fit, "C2_CUDI1").number(ranges::cudi_slope) / strands_in_parallel};
    strand.critical_surface = law;
    return (law.c1 + law.c2) * (1 - coldest / (tc * std::pow(room, 0.59)));
  }
  if (type == "Summers") {
    strand.critical_surface = Summers{tc, bc2};
    return superconductor * keys.need(fit, "Jc0_Summers").number(density) * room * room;
  }
  if (type == "Bordini") {
    strand.critical_surface =
        Bordini{tc, bc2, keys.need(fit, "alpha_Bordini").number(ranges::exponent)};
    return superconductor * keys.need(fit, "C0_Bordini").number(density) / std::sqrt(bc2) * room *
           room;
  }
  const Bottura law{tc, bc2, keys.need(fit, "alpha_Bottura").number(ranges::exponent),
                    keys.need(fit, "beta_Bottura").number(ranges::exponent),
                    keys.need(fit, "gamma_Bottura").number(ranges::exponent)};
  strand.critical_surface = law;
  return superconductor * keys.need(fit, "Jc_ref_Bottura").number(density) *
         keys.need(fit, "C0_Bottura").number({1, 1e3, "T"}) * std::pow(bc2, -law.alpha) *
         std::pow(room, law.beta);
}

/// Models are often made from copies of others, and then keep a fit that is not theirs.
void judge_jc(const SteamConductor& conductor, double superconductor, SteamKeys& keys) {
  const CriticalSurface& law = conductor.strand.critical_surface;
  const bool is_nb3sn =
      std::holds_alternative<Summers>(law) || std::holds_alternative<Bordini>(law);
  const double field = is_nb3sn ? 12 : 5;
  const double jc = critical_current(conductor.strand, field, 4.2) / superconductor;
  if (jc < 0.5e9 || jc > 4.5e9) {
    keys.remark(
        fmt::format("Check the Jc fit of {}: it gives {:.0f} A/mm2 in {} T at 4.2 K, "
                    "where real strands have 500 to 4500.",
                    conductor.name, 1e-6 * jc, field));
  }
  if (std::holds_alternative<Cudi>(law)) {
    keys.remark(
        "The CUDI1 fit is too low below about 3 T, so the magnetisation follows Bottura's law "
        "there, "
        "scaled to that fit at 7 T and 4.2 K. The critical current follows CUDI1.");
  }
}

std::string material_of(const Yaml& cable, std::string_view key, SteamKeys& keys) {
  const std::optional<Yaml> name = keys.find(cable, {key});
  return name ? lower(name->text()) : "void";
}

Insulator insulator_of(const std::string& name, SteamKeys& keys) {
  if (name == "stycast")
    keys.remark("Assumed: the cable's stycast takes up and passes heat as G10 does.");
  if (name == "g10" || name == "stycast") return Insulator::g10;
  if (name == "kapton") return Insulator::kapton;
  if (name != "void" && name != "helium")
    keys.remark(fmt::format(
        "Left out: the heat that the cable's {} would take up, which errs on the hot side.", name));
  return Insulator::none;
}

/// STEAM's inner voids lie between a cable's two layers of strands, and its outer ones around them.
void parse_voids(const Yaml& yaml, const Strand& strand, Cable& cable, SteamKeys& keys) {
  const auto strands = static_cast<double>(cable.strands);
  const double room = std::max(0.0, cable.width * cable.thickness() - strands * area_of(strand)) /
                      cable.outer_area();
  const double between = std::max(0.0, strands / 2 - 1) * (1 - pi / 4) * strand.diameter *
                         strand.diameter / cable.outer_area();
  const double inner = keys.number(yaml, {"f_inner_voids"}, {0, 1}, std::min(between, room));
  const double outer = keys.number(yaml, {"f_outer_voids"}, {0, 1}, std::max(0.0, room - inner));
  const std::string inside = material_of(yaml, "material_inner_voids", keys);
  const std::string outside = material_of(yaml, "material_outer_voids", keys);
  const double helium = (inside == "helium" ? inner : 0) + (outside == "helium" ? outer : 0);
  cable.helium = std::min({helium, room, 0.6});
  if (helium > room + 1e-3) {
    keys.remark(
        fmt::format("The model's helium fills {:.3g} of a cable whose strands leave {:.3g} free, "
                    "and was cut to that.",
                    helium, room));
  } else if (cable.helium > 0 &&
             !SteamKeys::peek(yaml, {inside == "helium" ? "f_inner_voids" : "f_outer_voids"})) {
    keys.remark(
        fmt::format("Assumed: helium fills {:.3g} of the cable, as its strands' outline suggests.",
                    cable.helium));
  }
  const Insulator within = insulator_of(inside, keys);
  const Insulator around = insulator_of(outside, keys);
  const bool takes_inner =
      around == Insulator::none || (within != Insulator::none && inner > outer);
  cable.filler = takes_inner ? within : around;
  if (within != around && within != Insulator::none && around != Insulator::none)
    keys.remark(fmt::format("All solid voids were filled with {}, which has the larger share.",
                            takes_inner ? inside : outside));
}

/// A single wire, or one of a ribbon's, is a cable of one strand.
void parse_cable(const Yaml& yaml, SteamConductor& conductor, SteamKeys& keys) {
  const bool is_rutherford = keys.need(yaml, "type").choice({"rutherford", "mono", "ribbon"}) == 0;
  constexpr Range insulation{0, 0.005, "m"};
  const double mean = keys.need(yaml, "bare_cable_height_mean").number(size);
  keys.find(yaml, {"n_strands"});
  Cable& cable = conductor.cable;
  cable = {.strands = is_rutherford ? yaml["n_strands"].count(1, 1000) : 1,
           .width = keys.need(yaml, "bare_cable_width").number(size),
           .thin_edge = keys.number(yaml, {"bare_cable_height_low"}, size, mean),
           .thick_edge = keys.number(yaml, {"bare_cable_height_high"}, size, mean),
           .radial_insulation = keys.number(yaml, {"th_insulation_along_width"}, insulation, 0),
           .azimuthal_insulation = keys.number(yaml, {"th_insulation_along_height"}, insulation, 0),
           .insulation = insulator_of(material_of(yaml, "material_insulation", keys), keys)};
  if (cable.thick_edge < cable.thin_edge) std::swap(cable.thin_edge, cable.thick_edge);
  parse_voids(yaml, conductor.strand, cable, keys);
  if (!is_rutherford) return;
  cable.transposition_pitch = keys.number(yaml, {"strand_twist_pitch"}, {5e-3, 2, "m"}, 0);
  if (cable.transposition_pitch == 0) return;
  cable.crossing_resistance = keys.number(yaml, {"Rc"}, {1e-9, 1, "Ohm"}, 0);
  if (cable.couples_strands())
    cable.adjacent_resistance = keys.number(yaml, {"Ra"}, {1e-9, 1, "Ohm"}, 0);
  conductor.twist_factor = std::hypot(1.0, 2 * cable.width / cable.transposition_pitch);
}

double parse_diameter(const Yaml& wire, const std::string& name, SteamKeys& keys) {
  if (keys.need(wire, "type").choice({"round", "rectangular"}) == 0)
    return keys.need(wire, "diameter").number(ranges::diameter);
  const double corner = keys.number(wire, {"bare_corner_radius"}, {0, 0.01, "m"}, 0);
  const double area =
      keys.need(wire, "bare_width").number(size) * keys.need(wire, "bare_height").number(size) -
      (4 - pi) * corner * corner;
  if (area <= 0) wire["bare_corner_radius"].fail("leaves the strand no area");
  keys.remark(fmt::format("The rectangular strand of {} became a round one of its area.", name));
  return std::sqrt(4 / pi * area);
}

void parse_filaments(const Yaml& wire, SteamConductor& conductor, SteamKeys& keys) {
  Strand& strand = conductor.strand;
  const double diameter = strand.diameter;
  const double share = 1 / (1 + conductor.copper_ratio);
  const double given_zone =
      keys.number(wire, {"diameter_filamentary"}, {std::sqrt(share) * diameter, diameter, "m"}, 0);
  const double widest = given_zone > 0 ? given_zone : diameter;
  // The superconductor must fit between the two.
  const double room = std::sqrt(std::max(0.0, widest * widest - share * diameter * diameter));
  conductor.core_diameter =
      keys.number(wire, {"diameter_core"}, {0, room, "m"}, std::min(0.3 * diameter, 0.9 * room));
  const double least = std::hypot(conductor.core_diameter, std::sqrt(1.05 * share) * diameter);
  strand.magnetization =
      Datasheet{keys.need(wire, "filament_diameter").number(ranges::filament_diameter),
                keys.need(wire, "fil_twist_pitch").number(ranges::twist_pitch),
                given_zone > 0 ? given_zone : std::clamp(least, 0.85 * diameter, diameter),
                keys.number(wire, {"f_Rho_effective"}, ranges::resistivity_factor, 1)};
  strand.n_value = keys.number(wire, {"n_value_superconductor"}, {2, ranges::n_value.highest}, 30);
  for (const auto& [key, what] :
       {std::pair{"n_value_superconductor", "an n-value of 30"},
        {"diameter_core", "a copper core of about 0.3 of a strand's diameter"},
        {"diameter_filamentary", "filaments out to about 0.85 of a strand's diameter"}}) {
    if (!SteamKeys::peek(wire, {key})) keys.remark(fmt::format("Assumed: {}.", what));
  }
}

}  // namespace

SteamConductor parse_steam_conductor(const Yaml& yaml, std::string name, double temperature,
                                     SteamKeys& keys) {
  const Yaml wire = yaml["strand"];
  if (const auto metal = keys.find(wire, {"material_stabilizer"});
      metal && lower(metal->text()) != "cu" && lower(metal->text()) != "copper")
    metal->fail(
        fmt::format("is {}, and rohf knows no stabiliser but copper (Cu)", cite(metal->text())));
  SteamConductor conductor{std::move(name)};
  Strand& strand = conductor.strand;
  strand.diameter = parse_diameter(wire, conductor.name, keys);
  conductor.copper_ratio = keys.need(wire, "Cu_noCu_in_strand").number({0.2, 1e3});
  const double superconductor = area_of(strand) / (1 + conductor.copper_ratio);
  // rohf's RRR is against 273 K.
  const double rrr = keys.need(wire, "RRR").number(ranges::rrr);
  const double warm = keys.number(wire, {"T_ref_RRR_high"}, {250, 320, "K"}, 273);
  strand.matrix =
      CopperMatrix{area_of(strand) - superconductor,
                   rrr * copper_resistivity(273, 0, rrr) / copper_resistivity(warm, 0, rrr)};
  parse_filaments(wire, conductor, keys);
  parse_cable(yaml["cable"], conductor, keys);

  strand.cells = {{}};
  strand.self_field = 1;
  strand.base_temperature = coldest;
  strand.critical_current = parse_jc_fit(
      yaml["Jc_fit"], superconductor, static_cast<double>(conductor.cable.strands), strand, keys);
  yaml["Jc_fit"].blame([&] {
    strand.self_field_model = SelfFieldModel::in_field;
    move_to_own_field(strand, temperature);
    check(strand);
  });
  judge_jc(conductor, superconductor, keys);
  return conductor;
}

}  // namespace rohf
