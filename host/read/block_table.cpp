#include <cmath>
#include <numbers>

#include "host/base/limits.hpp"
#include "host/coil/biot_savart.hpp"
#include "host/coil/cos_theta.hpp"
#include "host/read/coil_file.hpp"

namespace rohf {
namespace {

Coil parse_sector(const Yaml& yaml, int order) {
  constexpr double degree = std::numbers::pi / 180;
  Coil sector{.cables = parse_wound_cables(yaml["cables"])};
  std::vector<std::string> names;
  for (const Cable& cable : sector.cables) names.push_back(cable.name);
  const double length = yaml["length"].number(coil_length);
  const std::vector<Yaml> blocks = yaml["blocks"].items();
  for (const Yaml& block : blocks) {
    block.allow({"cable", "turns", "radius", "phi", "alpha"});
    const BlockPlan plan{block["cable"].choice(names), block["turns"].count(1, 1000),
                         block["radius"].number({1e-3, 5, "m"}),
                         degree * block["phi"].number({0, 90, "degrees"}),
                         degree * block["alpha"].number({-90, 180, "degrees"})};
    const std::size_t strands =
        sector.sites.size() + plan.turns * sector.cables[plan.cable].strands;
    if (strands * 4 * order > limits::computed_strands) {
      block.fail(
          fmt::format("takes the coil past the limit of {} strands", limits::computed_strands));
    }
    block.blame([&] { wind_block(plan, order, length, sector); });
  }
  if (const auto overlap = find_overlap(sector)) {
    blocks[overlap->second].fail(fmt::format(
        "overlaps block {}: check their radius, phi and turns, and that neither is listed twice",
        overlap->first + 1));
  }
  return sector;
}

}  // namespace

Coil parse_block_coil(const Yaml& yaml, const std::vector<Wiring>& circuits, Reading& reading) {
  allow_with_section_keys(yaml, {"blocks", "multipole", "yoke_radius"});
  const int order =
      1 + static_cast<int>(yaml["multipole"].choice(
              {"dipole", "quadrupole", "sextupole", "octupole", "decapole", "dodecapole"}));
  const Coil sector = parse_sector(yaml, order);
  Coil coil = complete_coil(sector, order);
  coil.yoke_radius = yaml.number("yoke_radius", {1e-3, 10, "m"}, 0);
  for (const Site& site : sector.sites) {
    if (coil.yoke_radius > 0 && std::hypot(site.x, site.y) >= coil.yoke_radius) {
      yaml["yoke_radius"].fail(fmt::format("cuts through block {}", site.block + 1));
    }
  }
  connect_circuits(coil, circuits);
  coil.fields = compute_fields(coil, circuits.size(), reading);
  if (order == 1) coil.bore_field = field_at(coil, 0, 0)[1];
  return coil;
}

}  // namespace rohf
