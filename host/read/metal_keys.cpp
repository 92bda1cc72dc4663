// What acts back on the field: the keys `screening` and `coil.metal`.

#include "host/base/limits.hpp"
#include "host/coil/yoke_fit.hpp"
#include "host/field/outline.hpp"
#include "host/read/case_file.hpp"

namespace rohf {
namespace {

constexpr Range metal_position{-20, 20, "m"};

Place parse_place(const Yaml& yaml) {
  const std::vector<double> both = yaml.numbers(metal_position);
  if (both.size() != 2) yaml.fail("needs two numbers: [x, y], or in a solenoid [r, z]");
  return {both[0], both[1]};
}

Tube parse_tube(const Yaml& yaml, const Coil& coil) {
  yaml.allow({"radius", "thickness", "centre"});
  if (coil.geometry == Geometry::solenoid)
    yaml.fail("runs along a straight coil. In a solenoid, give the ring's `polygon` in r and z");
  const double radius = yaml["radius"].number({1e-4, 5, "m"});
  return {yaml.has("centre") ? parse_place(yaml["centre"]) : 0, radius,
          yaml["thickness"].number({1e-7, 1.9 * radius, "m"})};
}

Polygon parse_polygon(const Yaml& yaml, const Coil& coil) {
  Polygon corners;
  for (const Yaml& corner : yaml.items()) {
    const Place at = parse_place(corner);
    if (coil.geometry == Geometry::solenoid && at.real() < 0) corner.fail("has a negative radius");
    if (corners.empty() || at != corners.back()) corners.push_back(at);
  }
  if (corners.size() > 1 && corners.back() == corners.front()) corners.pop_back();
  if (corners.size() < 3 || corners.size() > limits::corners)
    yaml.fail(fmt::format("needs from 3 to {} different corners", limits::corners));
  if (crosses_itself(corners))
    yaml.fail("crosses itself: list its corners in order, going once round it");
  if (std::abs(signed_area(corners)) < 1e-13) yaml.fail("has no area");
  if (signed_area(corners) < 0) std::ranges::reverse(corners);
  return corners;
}

void parse_material(const Yaml& yaml, MetalPart& part, Notes& notes) {
  if (!yaml.has("material") && !yaml.has("resistivity"))
    yaml.fail("needs a 'material' or a 'resistivity'");
  if (yaml.has("material"))
    part.material =
        yaml["material"].choice({"copper", "steel"}) == 0 ? Metal::copper : Metal::steel;
  if (yaml.has("resistivity")) {
    part.resistivity = yaml["resistivity"].number({1e-14, 1e4, "Ohm m"});
    if (part.resistivity > 1e-4) {
      yaml["resistivity"].fail(fmt::format(
          "is {:g} Ohm m, which no metal has. If that is in \u00b5\u03a9 cm, write {:g}",
          part.resistivity, 1e-8 * part.resistivity));
    }
    if (part.resistivity > 3e-6)
      notes.warn(fmt::format("{} is {:g} Ohm m, several times that of steel: check its unit.",
                             yaml["resistivity"].name(), part.resistivity));
  }
  if (part.material == Metal::copper && part.resistivity == 0) {
    part.rrr = yaml["rrr"].number({1.01, 1e5});
  } else if (yaml.has("rrr")) {
    yaml["rrr"].fail("goes with 'material: copper', in place of a 'resistivity'");
  }
}

void require_place(const Yaml& yaml, const Shape& shape, const MagnetPlan& plan) {
  const Coil& coil = plan.coil;
  double nearest = HUGE_VAL;
  double extent = 0;
  for (std::size_t s = 0; s < coil.sites.size(); ++s) {
    const Place at(coil.sites[s].x, coil.sites[s].y);
    const double distance = distance_to(shape, at);
    if (distance < 0.4 * plan.strand_of(s).diameter)
      yaml.fail(fmt::format("overlaps the coil, at {}", coil.describe(s * coil.slices)));
    nearest = std::min(nearest, distance);
    extent = std::max(extent, std::abs(at));
  }
  if (nearest > 15 * extent)
    yaml.fail(fmt::format("is {:.3g} m from a coil of {:.3g} m: its sizes are in m, and not in mm",
                          nearest, extent));
  const std::vector<Place> surface = surface_of(shape);
  const Yoke& yoke = plan.yokes[yoke_around(plan.yokes, surface[0])];
  const auto is_outside = [&](Place at) {
    return std::abs(at - yoke.centre) >= yoke.radius ||
           &yoke != &plan.yokes[yoke_around(plan.yokes, at)];
  };
  if (yoke.radius > 0 && std::ranges::any_of(surface, is_outside)) {
    yaml.fail(fmt::format(
        "reaches into the iron, which starts {:.4g} m from ({:.4g}, {:.4g}) m. Its sizes are in m, "
        "and only metal within a yoke is modelled",
        yoke.radius, yoke.centre.real(), yoke.centre.imag()));
  }
}

void add_part(const Yaml& yaml, MagnetPlan& plan, Notes& notes) {
  yaml.allow({"name", "tube", "polygon", "wedges", "material", "rrr", "resistivity"});
  const std::string kind = yaml.one_of({"tube", "polygon", "wedges"});
  MetalPart part{yaml.has("name") ? yaml["name"].text()
                                  : fmt::format("{} {}", kind, plan.metal.size() + 1)};
  if (std::ranges::count(plan.metal, part.name, &MetalPart::name) > 0)
    yaml.fail("has the name of an earlier part");
  parse_material(yaml, part, notes);
  if (kind == "tube") part.bodies = {parse_tube(yaml[kind], plan.coil)};
  if (kind == "polygon") part.bodies = {parse_polygon(yaml[kind], plan.coil)};
  if (kind != "wedges") {
    require_place(yaml[kind], part.bodies[0], plan);
  } else if (!yaml[kind].flag()) {
    return;
  } else if (part.bodies = find_wedges(plan); part.bodies.empty()) {
    return notes.warn(fmt::format(
        "{} is left out: no layer of cables has a gap between its blocks.", yaml.name()));
  }
  for (const MetalPart& other : plan.metal) {
    for (const Shape& body : other.bodies) {
      if (std::ranges::any_of(part.bodies, [&](const Shape& own) { return overlap(own, body); }))
        yaml.fail(fmt::format("overlaps the part {}", cite(other.name)));
    }
  }
  plan.metal.push_back(std::move(part));
}

/// A: where a discharge starts, or halfway up a ramp.
double working_current(const Yaml& yaml, const RunPlan& run) {
  if (!yaml.has("drive") || !yaml["drive"].has("discharge")) return run.peak_current() / 2;
  return yaml["drive"]["discharge"].number("current", {-1e6, 1e6, "A"}, 0);
}

void judge_yokes(const MagnetPlan& plan, Notes& notes) {
  const double misfit = std::ranges::max(plan.yokes, {}, &Yoke::misfit).misfit;
  if (misfit < 0.15) return;
  notes.warn(fmt::format(
      "No ideal yoke fits the map: {:.0f} % of its field is left unexplained. The field "
      "of the moments and the loss in metal may be wrong by as much, either way.",
      100 * misfit));
}

}  // namespace

void parse_field_keys(const Yaml& yaml, RunPlan& run, Notes& notes) {
  const Yaml coil = yaml["coil"];
  run.names_screening = yaml.has("screening");
  run.screens = run.names_screening && yaml["screening"].flag();
  if (run.screens && !run.losses.magnetization && !run.losses.interstrand) {
    notes.warn(
        "`screening` does nothing, since the losses have neither magnetization nor interstrand.");
    run.screens = false;
  }
  if (!run.screens && !coil.has("metal")) return;
  const Yaml cause = run.screens ? yaml["screening"] : coil["metal"];
  if (run.coil.turns.empty() || run.history || run.circuits.size() > 1)
    cause.fail("needs a cross-section with one circuit, and no table of points or history");
  if (run.coil.sites.size() > limits::computed_strands)
    cause.fail(fmt::format("is past its limit of {} strands", limits::computed_strands));
  if (!is_whole_cross_section(run.coil) && std::abs(net_current_share(run.coil)) > 1e-4)
    cause.fail("needs the whole cross-section, with the return of every turn");
  if (std::ranges::count(run.strands, 0.0, &Strand::diameter) > 0)
    cause.fail("needs each strand's 'diameter'");
  run.yokes = find_yokes(run.coil, working_current(yaml, run));
  judge_yokes(run, notes);
  if (coil.has("metal")) {
    const std::vector<Yaml> parts = coil["metal"].one_or_more();
    if (parts.size() > limits::metal_parts)
      coil["metal"].fail(fmt::format("is past the limit of {} parts", limits::metal_parts));
    for (const Yaml& part : parts) add_part(part, run, notes);
  }
  if (run.screens && run.losses.interstrand &&
      std::ranges::any_of(run.coil.cables,
                          [](const Cable& own) { return own.coupling_time.has_value(); }))
    notes.warn(
        "With screening, a cable's time follows from the field of all cables, so its coupling_time "
        "is not used.");
}

}  // namespace rohf
