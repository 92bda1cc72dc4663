// Cos-theta coils, wound from Rutherford cable as ROXIE winds them.

#include <cmath>
#include <complex>
#include <numbers>

#include "host/coil/biot_savart.hpp"
#include "host/coil/readers.hpp"
#include "host/files/limits.hpp"

namespace rohf {
namespace {

using Place = std::complex<double>;  // x + i y, m

struct Cable {
  std::size_t strands;
  double width, thin_edge, thick_edge;  ///< bare, m
  double radial_insulation, azimuthal_insulation;
};

Cable parse_cable(const Yaml& yaml) {
  yaml.allow({"strand", "strands", "width", "thin_edge", "thick_edge", "radial_insulation",
              "azimuthal_insulation"});
  constexpr Range size{1e-5, 0.1, "m"};
  constexpr Range insulation{0, 0.005, "m"};
  const Cable cable{yaml["strands"].count(1, 1000),
                    yaml["width"].number(size),
                    yaml["thin_edge"].number(size),
                    yaml["thick_edge"].number(size),
                    yaml.number("radial_insulation", insulation, 0),
                    yaml.number("azimuthal_insulation", insulation, 0)};
  if (cable.thick_edge < cable.thin_edge) yaml["thick_edge"].fail("is thinner than the thin edge");
  return cable;
}

/// The strands lie in two layers, or an odd one alone at the thick edge. `corner` is the insulated
/// turn's lower inner one, and `along` the direction of its lower face.
void lay_strands(const Cable& cable, Place corner, Place along, Site site,
                 std::vector<Site>& sites) {
  const std::size_t columns = (cable.strands + 1) / 2;
  site.current = 1 / static_cast<double>(cable.strands);
  site.area =
      cable.width * (cable.thin_edge + cable.thick_edge) / 2 / static_cast<double>(cable.strands);
  for (std::size_t strand = 0; strand < cable.strands; ++strand) {
    const std::size_t column = strand / 2;
    const double outward = (static_cast<double>(column) + 0.5) / static_cast<double>(columns);
    const bool alone = strand % 2 == 0 && strand + 1 == cable.strands;
    const double upward = alone ? 0.5 : strand % 2 == 0 ? 0.25 : 0.75;
    const Place place =
        corner + along * Place(cable.radial_insulation + outward * cable.width,
                               cable.azimuthal_insulation +
                                   upward * std::lerp(cable.thin_edge, cable.thick_edge, outward));
    site.x = place.real();
    site.y = place.imag();
    sites.push_back(site);
  }
}

/// Stacks a block's turns, each on the one below and against the mandrel.
void wind_block(const Yaml& yaml, const Cable& cable, double pole_angle, Site site,
                std::vector<Site>& sites) {
  constexpr double degree = std::numbers::pi / 180;
  const std::size_t turns = yaml["turns"].count(1, 1000);
  const double radius = yaml["radius"].number({1e-3, 5, "m"});
  Place corner = std::polar(radius, degree * yaml["phi"].number({0, 90, "degrees"}));
  Place along = std::polar(1.0, degree * yaml["alpha"].number({-90, 180, "degrees"}));
  const Place keystone = std::polar(1.0, std::atan2(cable.thick_edge - cable.thin_edge,
                                                    cable.width + 2 * cable.radial_insulation));
  if (sites.size() + turns * cable.strands > limits::computed_strands) {
    yaml.fail(fmt::format("takes the coil past the limit of {} strands", limits::computed_strands));
  }
  for (std::size_t turn = 0; turn < turns; ++turn) {
    site.conductor = sites.empty() ? 1 : sites.back().conductor + 1;
    lay_strands(cable, corner, along, site, sites);
    corner += along * Place(0, cable.thin_edge + 2 * cable.azimuthal_insulation);
    along *= keystone;
    const Place seen = corner / along;
    if (std::arg(corner) > pole_angle || std::arg(corner) < 0 ||
        (std::abs(seen.imag()) >= radius && turn + 1 < turns)) {
      yaml.fail(
          fmt::format("does not fit: its turn {} passes the pole or leaves the mandrel", turn + 1));
    }
    if (turn + 1 < turns) {
      corner = along * Place(std::sqrt(radius * radius - seen.imag() * seen.imag()), seen.imag());
    }
  }
}

/// Mirrors and turns the first sector's blocks around the bore, counterclockwise.
Coil complete(const Coil& sector, int order) {
  Coil coil;
  const std::int64_t conductors = sector.sites.back().conductor;
  for (int copy = 0; copy < 4 * order; ++copy) {
    const int midplane = (copy + 1) / 2;
    const Place turn = std::polar(1.0, midplane * std::numbers::pi / order);
    for (Site site : sector.sites) {
      const Place place = turn * Place(site.x, copy % 2 == 0 ? site.y : -site.y);
      site.x = place.real();
      site.y = place.imag();
      site.current *= midplane % 2 == 0 ? -1 : 1;  // a dipole's field then points up
      site.block += static_cast<std::uint32_t>(coil.blocks.size());
      site.conductor += copy * conductors;
      site.strand = std::ssize(coil.sites) + 1;
      coil.sites.push_back(site);
    }
    for (const Block& block : sector.blocks) {
      coil.blocks.push_back({std::to_string(coil.blocks.size() + 1), 0, block.strand});
    }
  }
  return coil;
}

}  // namespace

Coil parse_block_coil(const Yaml& yaml, const std::vector<Wiring>& circuits) {
  yaml.allow({"blocks", "cables", "multipole", "yoke_radius", "length", "slices"});
  const int order =
      1 + static_cast<int>(yaml["multipole"].choice(
              {"dipole", "quadrupole", "sextupole", "octupole", "decapole", "dodecapole"}));
  const auto described = yaml["cables"].entries();
  std::vector<std::string> names;
  std::vector<Cable> cables;
  for (const auto& [name, cable] : described) {
    names.push_back(name);
    cables.push_back(parse_cable(cable));
  }

  Coil sector;
  const double length = yaml["length"].number(coil_length);
  for (const Yaml& block : yaml["blocks"].items()) {
    block.allow({"cable", "turns", "radius", "phi", "alpha"});
    const std::size_t cable = block["cable"].choice(names);
    wind_block(block, cables[cable], std::numbers::pi / (2 * order),
               {.block = static_cast<std::uint32_t>(sector.blocks.size()), .length = length},
               sector.sites);
    const Yaml& description = described[cable].second;
    sector.blocks.push_back(
        {"", 0, description.has("strand") ? std::optional(description["strand"]) : std::nullopt});
  }
  if (sector.sites.size() * 4 * order > limits::computed_strands) {
    yaml["blocks"].fail(
        fmt::format("take the coil past the limit of {} strands", limits::computed_strands));
  }

  const double yoke_radius = yaml.number("yoke_radius", {1e-3, 10, "m"}, 0);
  for (const Site& site : sector.sites) {
    if (yoke_radius > 0 && std::hypot(site.x, site.y) >= yoke_radius) {
      yaml["yoke_radius"].fail(fmt::format("cuts through block {}", site.block + 1));
    }
  }
  Coil coil = complete(sector, order);
  connect_circuits(coil, circuits);
  coil.fields = circuit_fields(coil, circuits.size(), yoke_radius);
  double bore_field = 0;
  for (const Vector& field : circuit_fields_at(coil, circuits.size(), yoke_radius, 0, 0)) {
    bore_field += field[1];
  }
  if (order == 1) coil.bore_field = bore_field;
  return coil;
}

}  // namespace rohf
