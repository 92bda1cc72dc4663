#include "host/steam/steam_model.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "host/coil/biot_savart.hpp"
#include "host/coil/turns.hpp"
#include "host/field/outline.hpp"
#include "host/read/coil_file.hpp"

namespace rohf {
namespace {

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

/// STEAM makes a group of each block of the map, or of each layer of wires in a block of ribbons,
/// and numbers the half-turns group by group. Each wire of a ribbon is a half-turn.
class Windings {
public:
  Windings(const Yaml& yaml, SteamModel& model, SteamKeys& keys)
      : yaml_(yaml), model_(model), keys_(keys) {}

  /// Gives the coil STEAM's half-turns as its turns, and the model its conductors.
  void read() {
    find_turns(model_.coil);
    const std::vector<Yaml> conductors = yaml_["Conductors"].items();
    const Yaml listed = keys_.need(yaml_["CoilWindings"], "conductor_to_group");
    const std::vector<Yaml> groups = listed.items();
    const Coil& coil = model_.coil;
    std::vector<std::vector<std::string>> blocks(conductors.size());
    std::size_t block = 0;
    for (; block < coil.blocks.size() && groups_ < groups.size(); ++block) {
      const std::size_t own = groups[groups_].count(1, conductors.size()) - 1;
      blocks[own].push_back(coil.blocks[block].name);
      const Yaml cable = conductors[own]["cable"];
      const bool is_ribbon = lower(cable["type"].text()) == "ribbon";
      const bool by_layer = is_ribbon && groups.size() != coil.blocks.size();
      add_block(block, is_ribbon, by_layer ? cable["n_strands"].count(1, 1000) : 1);
    }
    if (groups_ != groups.size() || block != coil.blocks.size())
      listed.fail(fmt::format("has {} groups, which do not match the map's {} blocks",
                              groups.size(), coil.blocks.size()));
    renumber();
    for (std::size_t c = 0; c < conductors.size(); ++c) {
      if (blocks[c].empty()) {
        keys_.find(conductors[c], {});  // no block is wound of it
        continue;
      }
      model_.conductors.push_back(parse_steam_conductor(
          conductors[c], steam_strand_name(conductors[c], c, keys_), model_.temperature, keys_));
      model_.conductors.back().blocks = std::move(blocks[c]);
    }
  }

private:
  void add_block(std::size_t block, bool is_ribbon, std::size_t layers) {
    for (std::size_t layer = 0; layer < layers; ++layer, ++groups_) {
      for (const Turn& turn : model_.coil.turns) {
        if (turn.block != block) continue;
        std::vector<std::size_t> sites = turn.sites;
        std::ranges::sort(sites);
        if (!is_ribbon) half_turns_.push_back(sites);
        for (std::size_t wire = layer; is_ribbon && wire < sites.size(); wire += layers)
          half_turns_.push_back({sites[wire]});
      }
      model_.group_of_turn.resize(half_turns_.size(), groups_);
    }
  }

  void renumber() {
    Coil& coil = model_.coil;
    std::vector<Site> sites;
    FieldTerm field;
    for (std::size_t turn = 0; turn < half_turns_.size(); ++turn) {
      for (const std::size_t site : half_turns_[turn]) {
        const auto number = static_cast<std::int64_t>(turn + 1);
        model_.is_renumbered = model_.is_renumbered || coil.sites[site].conductor != number;
        sites.push_back(coil.sites[site]);
        sites.back().conductor = number;
        field.push_back(coil.fields[0][site]);
      }
    }
    coil.sites = std::move(sites);
    coil.fields = {std::move(field)};
    find_turns(coil);
    if (model_.is_renumbered)
      keys_.remark(
          "The map was written anew, so that each of STEAM's half-turns is the conductor of that "
          "number.");
  }

  const Yaml& yaml_;
  SteamModel& model_;
  SteamKeys& keys_;
  std::size_t groups_ = 0;
  std::vector<std::vector<std::size_t>> half_turns_;  ///< the sites of each
};

/// The mean over the map's strands.
double parse_conductor_length(const Yaml& yaml, const SteamModel& model, SteamKeys& keys) {
  const std::optional<Yaml> listed = keys.find(yaml, {"CoilWindings", "half_turn_length"});
  std::vector<double> lengths = listed ? listed->numbers({0, 1e6, "m"}) : std::vector<double>();
  if (listed && lengths.size() <= model.group_of_turn.back())
    keys.remark(
        "The half_turn_length is too short a list: the magnetic length stands in for the rest.");
  lengths.resize(model.group_of_turn.back() + 1);
  const bool counts_twist =
      keys.number(yaml, {"Options_LEDET", "physics", "flag_scaleCoilResistance_StrandTwistPitch"},
                  {0, 2}, 0) != 0;
  std::map<std::string, double> twists;
  for (const SteamConductor& conductor : model.conductors) {
    for (const std::string& block : conductor.blocks)
      twists[block] = counts_twist ? conductor.twist_factor : 1;
  }
  double sum = 0;
  for (const Site& site : model.coil.sites) {
    const double length = lengths[model.group_of_turn[site.turn]];
    sum += (length > 0 ? length : model.length) * twists[model.coil.blocks[site.block].name];
  }
  return sum / static_cast<double>(model.coil.sites.size());
}

/// The two groups of a pair take turns, from their first half-turns or else from their last.
std::vector<std::size_t> order_of_pairs(const Yaml& pairs, const SteamModel& model,
                                        SteamKeys& keys) {
  const std::vector<std::size_t>& groups = model.group_of_turn;
  const std::vector<Yaml> together = keys.need(pairs, "group_together").items();
  const std::optional<Yaml> reversed = keys.find(pairs, {"reversed"});
  std::vector<double> flags = reversed ? reversed->numbers({0, 1}) : std::vector<double>();
  flags.resize(together.size());
  std::vector<std::size_t> order;
  for (std::size_t p = 0; p < together.size(); ++p) {
    std::vector<std::pair<std::size_t, std::size_t>> ranked;
    for (const double group : together[p].numbers({1, 1e6})) {
      const auto [begin, end] =
          std::equal_range(groups.begin(), groups.end(), static_cast<std::size_t>(group) - 1);
      const auto first = static_cast<std::size_t>(begin - groups.begin());
      const auto count = static_cast<std::size_t>(end - begin);
      for (std::size_t k = 0; k < count; ++k)
        ranked.emplace_back(k, first + (flags[p] != 0 ? count - 1 - k : k));
    }
    std::ranges::stable_sort(ranked, {}, [](const auto& entry) { return entry.first; });
    for (const auto& [rank, turn] : ranked) order.push_back(turn);
  }
  return order;
}

std::vector<std::size_t> parse_electrical_order(const Yaml& yaml, const SteamModel& model,
                                                SteamKeys& keys) {
  std::vector<std::size_t> order;
  const std::optional<Yaml> pairs = SteamKeys::peek(yaml, {"CoilWindings", "electrical_pairs"});
  if (const auto given = pairs ? keys.find(*pairs, {"overwrite_electrical_order"}) : std::nullopt) {
    keys.pass_over(*pairs, {"group_together", "reversed"});
    for (const double number : given->numbers({1, 1e9}))
      order.push_back(static_cast<std::size_t>(number) - 1);
  } else if (pairs && SteamKeys::peek(*pairs, {"group_together"})) {
    order = order_of_pairs(*pairs, model, keys);
  }
  const std::set distinct(order.begin(), order.end());
  const std::size_t turns = model.coil.turns.size();
  if (order.size() == turns && distinct.size() == turns && *distinct.rbegin() == turns - 1)
    return order;
  keys.remark(order.empty()
                  ? "The model gives no electrical order, so there is no voltage to ground."
                  : "Left out: the electrical order, which does not name each half-turn once. So "
                    "there is no voltage to ground.");
  return {};
}

void parse_iron(const Yaml& yaml, SteamModel& model, SteamKeys& keys) {
  const auto currents =
      keys.find(yaml, {"Options_LEDET", "magnet_inductance", "LUT_DifferentialInductance_current"});
  const auto factors = keys.find(
      yaml, {"Options_LEDET", "magnet_inductance", "LUT_DifferentialInductance_inductance"});
  if (keys.number(yaml, {"Options_LEDET", "physics", "flag_IronSaturation"}, {0, 1}, 1) == 0) {
    model.inductance_factor = {{0, 1}};
    keys.remark("The model's flag_IronSaturation is 0, so the inductance is that in air.");
    return;
  }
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

/// H/m of the model's magnetic length (m), which a solenoid has too.
double inductance_in_air(const SteamModel& model, double length) {
  Coil coil = model.coil;
  std::vector<double> radii;
  for (Site& site : coil.sites) {
    site.current /= model.reference_current;
    site.length = model.solenoids.empty() ? 1 : site.length / length;
    const auto is_own = [&](const SteamConductor& conductor) {
      return std::ranges::count(conductor.blocks, coil.blocks[site.block].name) > 0;
    };
    radii.push_back(std::ranges::find_if(model.conductors, is_own)->strand.diameter / 2);
  }
  const std::vector<double> fluxes = circuit_fluxes(coil, 1, radii)[0];
  double sum = 0;
  for (std::size_t site = 0; site < fluxes.size(); ++site)
    sum += coil.sites[site].current * fluxes[site];
  return sum;
}

/// LEDET takes a given matrix of the sections' inductances unless it is told to calculate them, and
/// multiplies it by the iron's table.
void parse_given_inductance(const Yaml& yaml, SteamModel& model, SteamKeys& keys) {
  const std::optional<Yaml> options = SteamKeys::peek(yaml, {"Options_LEDET", "magnet_inductance"});
  if (!options) return;
  const std::optional<Yaml> calculates = keys.find(*options, {"flag_calculate_inductance"});
  const std::optional<Yaml> matrix = keys.find(*options, {"overwrite_inductance_coil_sections"});
  if (!matrix || matrix->one_or_more()[0].is_empty()) return;
  if (calculates && calculates->flag()) {
    return keys.remark(
        "Left out: overwrite_inductance_coil_sections, as STEAM leaves it out with "
        "flag_calculate_inductance.");
  }
  double given = 0;
  for (const Yaml& row : matrix->one_or_more()) {
    for (const Yaml& entry : row.one_or_more()) given += entry.number({-1e6, 1e6, "H/m"});
  }
  const double own = inductance_in_air(
      model, keys.number(yaml, {"GeneralParameters", "magnetic_length"}, coil_length, 1));
  const std::string both = fmt::format("{}, where the map's strands give {}",
                                       engineering(given, "H/m"), engineering(own, "H/m"));
  if (!Range{0.1, 100}.contains(given / own)) matrix->fail("adds up to " + both);
  if (model.inductance_factor.empty()) model.inductance_factor = {{0, 1}};
  if (!model.solenoids.empty() && std::abs(given / own - 1) < 1e-3) return;
  for (auto& [current, factor] : model.inductance_factor) factor *= given / own;
  keys.remark(fmt::format(
      "The model's overwrite_inductance_coil_sections adds up to {}. The inductance_factor "
      "makes up for that. Left out: how it is shared among the sections.",
      both));
}

void parse_background(const Yaml& yaml, SteamModel& model, SteamKeys& keys) {
  const Yaml options = yaml["Options_LEDET"];
  // To invert the coil is to invert all else.
  const double sign =
      keys.number(options, {"physics", "flag_InvertCurrentsAndFields"}, {0, 1}, 0) != 0 ? -1 : 1;
  constexpr Range field{-50, 50, "T"};
  model.background_field = {sign * keys.number(options, {"physics", "BtX_background"}, field, 0),
                            sign * keys.number(options, {"physics", "BtY_background"}, field, 0)};
}

bool has_wedges(const SteamModel& model) {
  MagnetPlan plan{.coil = model.coil};
  plan.strand_of_block.resize(plan.coil.blocks.size());
  for (const SteamConductor& conductor : model.conductors) {
    for (std::size_t b = 0; b < plan.coil.blocks.size(); ++b) {
      if (std::ranges::count(conductor.blocks, plan.coil.blocks[b].name) > 0)
        plan.coil.blocks[b].cable = plan.strand_of_block[b] = plan.strands.size();
    }
    plan.strands.push_back(conductor.strand);
    plan.coil.cables.push_back(conductor.cable);
  }
  return !find_wedges(plan).empty();
}

/// STEAM gives wedges to every model, whether or not its coil has room for any.
void parse_wedges(const Yaml& yaml, SteamModel& model, SteamKeys& keys) {
  const std::optional<Yaml> wedges = keys.find(yaml, {"CoilWindings", "multipole", "wedges"});
  const std::optional<Yaml> material =
      wedges ? SteamKeys::peek(*wedges, {"material"}) : std::nullopt;
  if (!wedges || !material || !model.solenoids.empty() || !has_wedges(model)) return;
  const double rrr = keys.number(*wedges, {"RRR"}, {0, 1e5}, 0);
  if ((lower(material->text()) != "cu" && lower(material->text()) != "copper") || rrr < 1.01) {
    return keys.remark(
        fmt::format("Left out: the wedges of {}, since rohf takes them only of copper with an RRR.",
                    cite(material->text())));
  }
  model.wedge_rrr = rrr;
  keys.remark(fmt::format(
      "Check the wedges: they fill the gaps between the blocks, with the model's RRR of {:g}. Real "
      "ones are often of an alloy, and in short lengths, and then take far less energy.",
      rrr));
}

void parse_mapped_model(const Yaml& yaml, SteamModel& model, SteamKeys& keys, Reading& reading) {
  const std::optional<Yaml> map = SteamKeys::peek(yaml, {"Sources", "magnetic_field_fromROXIE"});
  if (!map) {
    yaml["Sources"].fail(
        "names no ROXIE map (magnetic_field_fromROXIE). For a CCT magnet, write a case with a "
        "table of its points");
  }
  model.map = found_in_any_case(map->path());
  model.coil = map->blame([&] { return read_field_map(Table(model.map, reading)); });
  model.length = yaml["GeneralParameters"]["magnetic_length"].number(coil_length);
  const Yaml files = yaml["Options_LEDET"]["field_map_files"];
  model.reference_current = std::abs(files["Iref"].number({-1e6, 1e6, "A"}));
  model.map_holds_self_field = keys.number(files, {"flagSelfField"}, {0, 1}, 1) != 0;
  Windings(yaml, model, keys).read();
  model.conductor_length = parse_conductor_length(yaml, model, keys);
}

}  // namespace

std::string steam_strand_name(const Yaml& conductor, std::size_t index, SteamKeys& keys) {
  const std::optional<Yaml> given = keys.find(conductor, {"name"});
  std::string name = given ? given->text() : "";
  std::erase_if(name,
                [](unsigned char letter) { return std::isalnum(letter) == 0 && letter != '_'; });
  return fmt::format("strand-{}{}{}", index + 1, name.empty() ? "" : "-", name);
}

SteamModel parse_steam_model(const Yaml& yaml, Reading& reading) {
  if (!SteamKeys::peek(yaml, {"CoilWindings"}))
    yaml.fail("has no CoilWindings, so it is not STEAM's model of a magnet");
  const Yaml general = yaml["GeneralParameters"];
  SteamModel model{general["magnet_name"].text()};
  std::ranges::replace_if(
      model.name, [](unsigned char letter) { return std::iscntrl(letter) != 0; }, ' ');
  model.temperature = general["T_initial"].number({0.1, 300, "K"});
  SteamKeys keys;
  const std::optional<Yaml> type = SteamKeys::peek(general, {"magnet_type"});
  const bool is_solenoid = type && lower(type->text()) == "solenoid";
  if (is_solenoid)
    parse_steam_solenoids(yaml, model, keys);
  else
    parse_mapped_model(yaml, model, keys, reading);
  parse_background(yaml, model, keys);
  const auto couples = [](const SteamConductor& own) { return own.cable.couples_strands(); };
  if (keys.number(yaml, {"Options_LEDET", "physics", "flag_ISCL"}, {0, 1}, 1) == 0 &&
      std::ranges::any_of(model.conductors, couples)) {
    keys.remark(
        "Check Rc: the model leaves the inter-strand loss out, so its value may be a "
        "placeholder. These cases include that loss.");
  }
  parse_iron(yaml, model, keys);
  parse_given_inductance(yaml, model, keys);
  parse_wedges(yaml, model, keys);
  if (!is_solenoid) model.protection.winding_order = parse_electrical_order(yaml, model, keys);
  parse_steam_protection(yaml, model, keys);
  parse_steam_quench(yaml, model, keys);
  model.remarks = keys.remarks(yaml);
  return model;
}

}  // namespace rohf
