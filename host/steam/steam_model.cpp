#include "host/steam/steam_model.hpp"

#include <algorithm>
#include <cmath>
#include <map>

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
      const std::optional<Yaml> given = keys_.find(conductors[c], {"name"});
      std::string name = given ? given->text() : "";
      std::erase_if(
          name, [](unsigned char letter) { return std::isalnum(letter) == 0 && letter != '_'; });
      model_.conductors.push_back(parse_steam_conductor(
          conductors[c], fmt::format("strand-{}{}{}", c + 1, name.empty() ? "" : "-", name),
          model_.temperature, keys_));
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
  if (keys.number(yaml, {"Options_LEDET", "physics", "flag_IronSaturation"}, {0, 1}, 1) == 0) {
    model.inductance_factor = {{0, 1}};
    keys.remark("The model's flag_IronSaturation is 0, so the inductance is that in air.");
    return;
  }
  const auto currents = SteamKeys::peek(
      yaml, {"Options_LEDET", "magnet_inductance", "LUT_DifferentialInductance_current"});
  const auto factors = SteamKeys::peek(
      yaml, {"Options_LEDET", "magnet_inductance", "LUT_DifferentialInductance_inductance"});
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

void parse_field(const Yaml& yaml, SteamModel& model, SteamKeys& keys) {
  const Yaml options = yaml["Options_LEDET"];
  model.reference_current = std::abs(options["field_map_files"]["Iref"].number({-1e6, 1e6, "A"}));
  model.map_holds_self_field =
      keys.number(options, {"field_map_files", "flagSelfField"}, {0, 1}, 1) != 0;
  // To invert the coil is to invert all else.
  const double sign =
      keys.number(options, {"physics", "flag_InvertCurrentsAndFields"}, {0, 1}, 0) != 0 ? -1 : 1;
  constexpr Range field{-50, 50, "T"};
  model.background_field = {sign * keys.number(options, {"physics", "BtX_background"}, field, 0),
                            sign * keys.number(options, {"physics", "BtY_background"}, field, 0)};
}

std::size_t turn_in_highest_field(const Coil& coil) {
  return coil
      .sites[std::ranges::max_element(coil.fields[0], {}, magnitude) - coil.fields[0].begin()]
      .turn;
}

/// STEAM gives a spot no place along its half-turn, so it lies in the middle.
void parse_spots(const Yaml& yaml, SteamModel& model) {
  constexpr double usual = 0.01;  // m
  const auto spot = [&](double length) {
    const double half = std::clamp(length > 0 ? length : usual, 1e-4, model.length) / 2;
    return Spot{model.length / 2 - half, model.length / 2 + half};
  };
  const auto list = [&](std::string_view key, const Range& range) {
    const auto given = SteamKeys::peek(yaml, {"Options_LEDET", "quench_initiation", key});
    return given ? given->numbers(range) : std::vector<double>();
  };
  const std::vector<double> numbers = list("iStartQuench", {0, 1e9});
  const std::vector<double> times = list("tStartQuench", SteamKeys::time);
  std::vector<double> lengths = list("lengthHotSpot_iStartQuench", {0, 1e6, "m"});
  lengths.resize(numbers.size());
  for (std::size_t i = 0; i < std::min(numbers.size(), times.size()); ++i) {
    if (times[i] >= SteamKeys::latest_trigger) continue;
    const std::size_t turn =
        yaml["Options_LEDET"]["quench_initiation"]["iStartQuench"].items()[i].count(
            1, model.coil.turns.size()) -
        1;
    model.spots.push_back({{turn}, times[i] - std::ranges::min(times), spot(lengths[i])});
    model.protection.duration = std::max(model.protection.duration, 2 * model.spots.back().at);
  }
  model.assumes_spot = model.spots.empty();
  if (model.assumes_spot) model.spots = {{{turn_in_highest_field(model.coil)}, 0, spot(usual)}};
}

void parse_detection(const Yaml& yaml, SteamModel& model, SteamKeys& keys) {
  const auto least = [&](SteamKeys::Keys path, double otherwise) {
    const std::optional<Yaml> given = keys.find(yaml, path);
    if (!given) return otherwise;
    return given->is_list() ? std::ranges::min(given->numbers({0, 1e30}))
                            : given->number({0, 1e30});
  };
  const double voltage = least({"Quench_Detection", "voltage_thresholds"},
                               least({"Options_LEDET", "simulation_3D", "sim3D_uThreshold"}, 0));
  // As with a trigger, a huge one means none.
  model.assumes_detection = voltage < 1e-6 || voltage > 1e3;
  model.detection = {model.assumes_detection ? 0.1 : voltage,
                     least({"Quench_Detection", "discrimination_times"}, 0.01)};
}

}  // namespace

SteamModel parse_steam_model(const Yaml& yaml, Reading& reading) {
  if (!SteamKeys::peek(yaml, {"CoilWindings"}))
    yaml.fail("has no CoilWindings, so it is not STEAM's model of a magnet");
  const std::optional<Yaml> map = SteamKeys::peek(yaml, {"Sources", "magnetic_field_fromROXIE"});
  if (!map) {
    yaml["Sources"].fail(
        "names no ROXIE map (magnetic_field_fromROXIE). For a solenoid or a CCT magnet, write a "
        "case with a table of its turns or points");
  }
  const Yaml general = yaml["GeneralParameters"];
  SteamModel model{general["magnet_name"].text(), found_in_any_case(map->path())};
  std::ranges::replace_if(
      model.name, [](unsigned char letter) { return std::iscntrl(letter) != 0; }, ' ');
  model.coil = map->blame([&] { return read_field_map(Table(model.map, reading)); });
  model.length = general["magnetic_length"].number(coil_length);
  model.temperature = general["T_initial"].number({0.1, 300, "K"});

  SteamKeys keys;
  parse_field(yaml, model, keys);
  Windings(yaml, model, keys).read();
  model.conductor_length = parse_conductor_length(yaml, model, keys);
  const auto couples = [](const SteamConductor& own) { return own.cable.couples_strands(); };
  if (keys.number(yaml, {"Options_LEDET", "physics", "flag_ISCL"}, {0, 1}, 1) == 0 &&
      std::ranges::any_of(model.conductors, couples)) {
    keys.remark(
        "Check Rc: the model leaves the inter-strand loss out, so its value may be a "
        "placeholder. These cases include that loss.");
  }
  parse_iron(yaml, model, keys);
  model.protection.winding_order = parse_electrical_order(yaml, model, keys);
  parse_steam_protection(yaml, model, keys);
  parse_spots(yaml, model);
  parse_detection(yaml, model, keys);
  model.remarks = keys.remarks(yaml);
  return model;
}

}  // namespace rohf
