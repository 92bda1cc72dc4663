#include "host/base/limits.hpp"
#include "host/coil/solenoid.hpp"
#include "host/read/coil_file.hpp"

namespace rohf {
namespace {

SolenoidPlan parse_solenoid(const Yaml& yaml, const std::vector<Cable>& cables) {
  yaml.allow({"cable", "inner_radius", "outer_radius", "z", "layers", "turns", "sign"});
  std::vector<std::string> names;
  names.reserve(cables.size());
  for (const Cable& cable : cables) names.push_back(cable.name);
  constexpr Range radius{1e-3, 10, "m"};
  const std::vector<double> ends = yaml["z"].numbers({-20, 20, "m"});
  if (ends.size() != 2 || ends[0] >= ends[1])
    yaml["z"].fail("must be the coil's two ends, the lower one first");
  const SolenoidPlan plan{yaml["cable"].choice(names),
                          yaml["inner_radius"].number(radius),
                          yaml["outer_radius"].number(radius),
                          ends[0],
                          ends[1],
                          yaml["layers"].count(1, limits::computed_strands),
                          yaml["turns"].count(1, limits::computed_strands),
                          yaml.number("sign", {-1, 1}, 1)};
  if (std::abs(plan.sign) != 1) yaml["sign"].fail("must be 1, or -1 for a reversed coil");
  if (plan.outer_radius <= plan.inner_radius)
    yaml["outer_radius"].fail("must be larger than the inner_radius");
  const Cable& cable = cables[plan.cable];
  yaml.blame([&] { plan.require_room(cable); });
  const double filled = static_cast<double>(plan.layers * plan.turns) * cable.outer_area() /
                        ((plan.outer_radius - plan.inner_radius) * (plan.top - plan.bottom));
  if (filled < 2e-3) {
    yaml.fail(fmt::format(
        "is all but empty: its turns fill {:.2g} % of it. Its sizes are in m, and not in mm",
        100 * filled));
  }
  return plan;
}

}  // namespace

Coil parse_solenoids(const Yaml& yaml, const std::vector<Wiring>& circuits, Reading& reading) {
  allow_with_section_keys(yaml, {"solenoids"});
  for (const char* key : {"length", "conductor_length"}) {
    if (yaml.has(key)) yaml[key].fail("does not go with solenoids, where a turn is 2 pi r long");
  }
  const std::vector<Cable> cables = parse_wound_cables(yaml["cables"]);
  std::vector<SolenoidPlan> plans;
  std::size_t strands = 0;
  for (const Yaml& entry : yaml["solenoids"].one_or_more()) {
    const SolenoidPlan plan = parse_solenoid(entry, cables);
    for (std::size_t other = 0; other < plans.size(); ++other) {
      if (plan.overlaps(plans[other]))
        entry.fail(fmt::format("overlaps solenoid {}: check their radii and z", other + 1));
    }
    strands += plan.layers * plan.turns * cables[plan.cable].strands;
    if (strands > limits::computed_strands) {
      entry.fail(
          fmt::format("takes the coil past the limit of {} strands", limits::computed_strands));
    }
    plans.push_back(plan);
  }
  if (plans.empty()) yaml["solenoids"].fail("needs a coil");
  Coil coil = wind_solenoids(plans, cables);
  connect_circuits(coil, circuits);
  coil.fields = compute_fields(coil, circuits.size(), reading);
  coil.bore_field = central_field(coil);
  return coil;
}

}  // namespace rohf
