#include <algorithm>
#include <numbers>

#include "host/base/limits.hpp"
#include "host/coil/yoke_fit.hpp"
#include "host/read/case_file.hpp"
#include "host/run/coil_warnings.hpp"

namespace rohf {
namespace {

double distance_of(const Site& site, const Aperture& aperture) {
  return std::hypot(site.x - aperture.x, site.y - aperture.y);
}

void parse_yoke(const Yaml& yaml, const Coil& coil, Aperture& aperture) {
  if (coil.yoke_radius > 0) {
    if (yaml.has("yoke_radius")) yaml["yoke_radius"].fail("is the coil's own already");
    if (aperture.x != 0 || aperture.y != 0)
      yaml["centre"].fail("must be [0, 0], the centre of the coil's yoke");
  } else if (yaml.has("yoke_radius") && coil.map_currents.empty()) {
    yaml["yoke_radius"].fail("is for a map: give a block table's coil its own yoke_radius");
  }
  aperture.yoke_radius = yaml.number("yoke_radius", {aperture.radius, 10, "m"}, coil.yoke_radius);
  if (!yaml.has("yoke_radius")) return;
  // What lies outside is another aperture's coil, and must be well clear.
  for (const Site& site : coil.sites) {
    if (const double distance = distance_of(site, aperture);
        distance >= aperture.yoke_radius && distance < 1.05 * aperture.yoke_radius)
      yaml["yoke_radius"].fail(
          fmt::format("cuts through block {}", cite(coil.blocks[site.block].name)));
  }
}

/// The widest angle (rad) around the centre that has none of the nearer strands.
double widest_gap(const Coil& coil, const Aperture& aperture, double nearest) {
  std::vector<double> angles;
  for (const Site& site : coil.sites) {
    if (distance_of(site, aperture) < 2.5 * nearest)
      angles.push_back(std::atan2(site.y - aperture.y, site.x - aperture.x));
  }
  std::ranges::sort(angles);
  double gap = angles.front() + 2 * std::numbers::pi - angles.back();
  for (std::size_t i = 1; i < angles.size(); ++i) gap = std::max(gap, angles[i] - angles[i - 1]);
  return gap;
}

void check_yoke(const RunPlan& run, const Aperture& aperture, Notes& notes) {
  constexpr double tolerated = 0.03;  // of the field, as real iron's saturation and shape make
  const YokeFit fit(run.coil, aperture);
  const auto fitting = [&] {
    const std::optional<double> best = fit.best_radius();
    return best ? fmt::format("A yoke_radius of {:.3g} m fits the map", *best)
                : "No ideal yoke around that centre fits the map";
  };
  if (aperture.yoke_radius == 0) {
    const double iron = unexplained_field(run);
    if (iron <= tolerated) return;
    return notes.warn(
        fmt::format("At least {:.0f} % of the map's field is not the strands' own, which suggests "
                    "iron, and the harmonics leave that out. Their main field is then too low, and "
                    "their units too high. Give "
                    "them the iron's `yoke_radius`. {}.",
                    100 * iron, fitting()));
  }
  const double lacking = fit.shortfall(aperture.yoke_radius);
  if (std::abs(lacking) <= tolerated) return;
  notes.warn(
      fmt::format("With the harmonics' yoke_radius of {:g} m the field is {:.0f} % {} than the "
                  "map's, so their units are too {}. "
                  "{}; iron that is saturated in the map makes that larger than the real one.",
                  aperture.yoke_radius, 100 * std::abs(lacking), lacking > 0 ? "lower" : "higher",
                  lacking > 0 ? "high" : "low", fitting()));
}

}  // namespace

Aperture parse_aperture(const Yaml& yaml, const RunPlan& run, Notes& notes) {
  const Coil& coil = run.coil;
  yaml.allow({"radius", "centre", "yoke_radius", "injection"});
  if (coil.geometry != Geometry::straight || run.history)
    yaml.fail(
        "need the cross-section of a straight coil, from a map or a block table, and currents with "
        "no history");
  Aperture aperture{yaml["radius"].number({1e-4, 10, "m"})};
  if (yaml.has("centre")) {
    const std::vector<double> centre = yaml["centre"].numbers({-10, 10, "m"});
    if (centre.size() != 2) yaml["centre"].fail("must be [x, y], in m");
    aperture.x = centre[0];
    aperture.y = centre[1];
  }
  const auto nearest = std::ranges::min_element(
      coil.sites, {}, [&](const Site& site) { return distance_of(site, aperture); });
  const double room =
      distance_of(*nearest, aperture) - run.strand_of(nearest - coil.sites.begin()).diameter / 2;
  if (aperture.radius >= room) {
    yaml["radius"].fail(fmt::format(
        "reaches the strands, where the series does not hold: block {} comes within {:.4g} m of "
        "the centre. Two thirds of that is usual",
        cite(coil.blocks[nearest->block].name), std::max(room, 0.0)));
  }
  parse_yoke(yaml, coil, aperture);
  if (aperture.yoke_radius > 0 && aperture.yoke_radius <= distance_of(*nearest, aperture))
    yaml["yoke_radius"].fail("has no strand inside it");
  if (widest_gap(coil, aperture, distance_of(*nearest, aperture)) > 2) {
    notes.warn(
        fmt::format("The strands do not surround the harmonics' centre, ({:g}, {:g}) m. In a twin "
                    "magnet, give the `centre` of "
                    "one aperture; and a map must hold the whole cross-section.",
                    aperture.x, aperture.y));
  }
  if (!coil.map_currents.empty() && run.circuits.size() < 2 &&
      coil.sites.size() <= limits::computed_strands)
    check_yoke(run, aperture, notes);
  return aperture;
}

}  // namespace rohf
