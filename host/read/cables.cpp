#include <algorithm>

#include "host/coil/turns.hpp"
#include "host/read/block_names.hpp"
#include "host/read/coil_file.hpp"

namespace rohf {
namespace {

Insulator parse_insulator(const Yaml& yaml, std::string_view key) {
  return static_cast<Insulator>(yaml.has(key) ? yaml[key].choice({"none", "g10", "kapton"}) : 0);
}

void parse_coupling(const Yaml& yaml, Cable& cable) {
  constexpr Range pitch{5e-3, 2, "m"};
  cable.transposition_pitch = yaml.number("transposition_pitch", pitch, 0);
  if (!yaml.has("crossing_resistance") && !yaml.has("adjacent_resistance") &&
      !yaml.has("coupling_time")) {
    return;
  }
  cable.transposition_pitch = yaml["transposition_pitch"].number(pitch);
  cable.crossing_resistance = yaml["crossing_resistance"].number(contact_resistance);
  cable.adjacent_resistance = yaml.number("adjacent_resistance", contact_resistance, 0);
  if (yaml.has("coupling_time")) cable.coupling_time = yaml["coupling_time"].number({0, 1e6, "s"});
}

void check_against_map(const Yaml& yaml, const Cable& cable, const Turn& turn) {
  if (yaml.has("strands") && cable.strands != turn.sites.size()) {
    yaml["strands"].fail(fmt::format("is {}, but conductor {} of the map has {}", cable.strands,
                                     turn.conductor, turn.sites.size()));
  }
  if (turn.sites.size() > 3 && (cable.width > 2 * turn.spread || turn.spread > 2 * cable.width)) {
    yaml["width"].fail(fmt::format("is {} m, but conductor {} of the map is about {:.3g} m wide",
                                   cable.width, turn.conductor, turn.spread));
  }
}

}  // namespace

Cable parse_cable(const std::string& name, const Yaml& yaml, std::vector<std::string> own_keys) {
  own_keys.insert(own_keys.end(),
                  {"strand", "strands", "width", "thin_edge", "thick_edge", "radial_insulation",
                   "azimuthal_insulation", "transposition_pitch", "crossing_resistance",
                   "adjacent_resistance", "coupling_time", "filler", "insulation", "helium"});
  yaml.allow(own_keys);
  constexpr Range size{1e-5, 0.1, "m"};
  constexpr Range insulation{0, 0.005, "m"};
  Cable cable{name,
              yaml.count("strands", 1, 1000, 0),
              yaml["width"].number(size),
              yaml["thin_edge"].number(size),
              yaml["thick_edge"].number(size),
              yaml.number("radial_insulation", insulation, 0),
              yaml.number("azimuthal_insulation", insulation, 0)};
  if (cable.thick_edge < cable.thin_edge) yaml["thick_edge"].fail("is thinner than the thin edge");
  parse_coupling(yaml, cable);
  cable.filler = parse_insulator(yaml, "filler");
  cable.insulation = parse_insulator(yaml, "insulation");
  if (cable.insulation != Insulator::none &&
      cable.radial_insulation + cable.azimuthal_insulation == 0) {
    yaml["insulation"].fail("needs a thickness: add radial_insulation and azimuthal_insulation");
  }
  cable.helium = yaml.number("helium", {0, 0.6, "of the cross-section"}, 0);
  return cable;
}

std::vector<Cable> parse_wound_cables(const Yaml& yaml) {
  std::vector<Cable> cables;
  for (const auto& [name, cable] : yaml.entries()) {
    cables.push_back(parse_cable(name, cable, {}));
    cables.back().strands = cable["strands"].count(1, 1000);
  }
  return cables;
}

void attach_cables(const Yaml& yaml, Coil& coil) {
  const auto entries = yaml.entries();
  for (const auto& [name, entry] : entries) {
    coil.cables.push_back(parse_cable(name, entry, {"blocks"}));
    if (entries.size() == 1 && !entry.has("blocks")) {
      for (Block& block : coil.blocks) block.cable = 0;
      continue;
    }
    for (const std::size_t block : choose_blocks(coil, entry["blocks"])) {
      if (coil.blocks[block].cable) {
        entry["blocks"].fail(
            fmt::format("has block {}, which has a cable already", cite(coil.blocks[block].name)));
      }
      coil.blocks[block].cable = coil.cables.size() - 1;
    }
  }
  for (const Turn& turn : coil.turns) {
    if (const auto cable = coil.blocks[turn.block].cable)
      check_against_map(entries[*cable].second, coil.cables[*cable], turn);
  }
  orient_wires(coil);
}

}  // namespace rohf
