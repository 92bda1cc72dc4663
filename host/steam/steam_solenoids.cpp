#include <algorithm>

#include "host/base/limits.hpp"
#include "host/coil/biot_savart.hpp"
#include "host/coil/turns.hpp"
#include "host/steam/steam_model.hpp"

namespace rohf {
namespace {

/// Adds the named conductor to the model, unless it is there, and returns its index in that.
std::size_t conductor_named(const Yaml& yaml, const Yaml& name, SteamModel& model,
                            SteamKeys& keys) {
  const std::vector<Yaml> listed = yaml["Conductors"].items();
  const auto found =
      std::ranges::find(listed, name.text(), [](const Yaml& own) { return own["name"].text(); });
  if (found == listed.end()) name.fail("is none of the model's Conductors");
  const std::string own = steam_strand_name(*found, found - listed.begin(), keys);
  const std::size_t index =
      std::ranges::find(model.conductors, own, &SteamConductor::name) - model.conductors.begin();
  if (index == model.conductors.size())
    model.conductors.push_back(parse_steam_conductor(*found, own, model.temperature, keys));
  return index;
}

/// STEAM numbers every layer from below, and makes a group of it.
void number_as_steam(SteamModel& model) {
  Coil& coil = model.coil;
  std::vector<Site> sites;
  std::size_t first = 0;
  std::size_t group = 0;
  for (const SolenoidPlan& plan : model.solenoids) {
    for (std::size_t layer = 0; layer < plan.layers; ++layer, ++group, first += plan.turns) {
      for (std::size_t k = 0; k < plan.turns; ++k) {
        for (const std::size_t site :
             coil.turns[first + (layer % 2 == 0 ? k : plan.turns - 1 - k)].sites)
          sites.push_back(coil.sites[site]);
        model.group_of_turn.push_back(group);
      }
    }
  }
  coil.sites = std::move(sites);
  find_turns(coil);
}

}  // namespace

void parse_steam_solenoids(const Yaml& yaml, SteamModel& model, SteamKeys& keys) {
  const Yaml coils = yaml["CoilWindings"]["solenoid"]["coils"];
  std::size_t strands = 0;
  for (const Yaml& coil : coils.items()) {
    // The radii hold the layers of pre-preg. A section matters only to a CLIQ unit.
    keys.pass_over(coil, {"name", "pre_preg", "section"});
    const auto size = [&](std::string_view key, double least) {
      return keys.need(coil, key).number({least, 10, "m"});
    };
    const SolenoidPlan& plan = model.solenoids.emplace_back(SolenoidPlan{
        conductor_named(yaml, keys.need(coil, "conductor_name"), model, keys), size("a1", 1e-3),
        size("a2", 1e-3), size("b1", -10), size("b2", -10), keys.need(coil, "nl").count(1, 10'000),
        keys.need(coil, "ntpl").count(1, 100'000)});
    SteamConductor& conductor = model.conductors[plan.cable];
    coil.blame([&] { plan.require_room(conductor.cable); });
    conductor.blocks.push_back(std::to_string(model.solenoids.size()));
    strands += plan.layers * plan.turns * conductor.cable.strands;
    if (strands > limits::computed_strands)
      coil.fail(
          fmt::format("takes the coil past the limit of {} strands", limits::computed_strands));
  }
  if (model.solenoids.empty()) coils.fail("has no coil");
  std::vector<Cable> cables;
  cables.reserve(model.conductors.size());
  for (const SteamConductor& conductor : model.conductors) cables.push_back(conductor.cable);
  model.coil = wind_solenoids(model.solenoids, std::move(cables));
  number_as_steam(model);
  model.coil.fields = circuit_fields(model.coil, 1);
  model.reference_current = 1;
  model.map_holds_self_field = false;
  model.length = model.conductor_length = model.coil.mesh_length();
  keys.find(yaml, {"Options_LEDET", "field_map_files"});  // rohf computes the field
  if (std::ranges::all_of(model.conductors,
                          [](const SteamConductor& own) { return own.cable.strands == 1; }))
    keys.find(yaml, {"Options_LEDET", "physics", "flag_scaleCoilResistance_StrandTwistPitch"});
  keys.remark("The gaps between a solenoid's layers pass heat as the wire's insulation does.");
}

}  // namespace rohf
