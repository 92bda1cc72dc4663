#include <algorithm>
#include <cmath>

#include "host/steam/steam_model.hpp"

namespace rohf {
namespace {

/// One strip's entries in the lists of Quench_Heaters.
class Strip {
public:
  Strip(const Yaml& lists, std::size_t index, SteamKeys& keys)
      : lists_(lists), index_(index), keys_(keys) {}

  [[nodiscard]] Heater heater(double at) const {
    Heater heater{.turns = {},
                  .at = at,
                  .voltage = need("U0").number({-2e4, 2e4, "V"}),
                  .capacitance = need("C").number({1e-6, 10, "F"}),
                  .resistance = number("R_warm", {0, 1e4, "Ohm"}),
                  .width = need("w").number({1e-4, 0.5, "m"}),
                  .thickness = need("h").number({1e-6, 2e-3, "m"}),
                  .length = need("l").number({1e-3, 1e3, "m"}),
                  .foil = layers("s_ins", "type_ins"),
                  .backing = layers("s_ins_He", "type_ins_He")};
    if (heater.foil.empty())
      lists_.fail(fmt::format("has no s_ins for strip {}, and so no foil between it and the coil",
                              index_ + 1));
    add_stations(heater);
    return heater;
  }

  /// m, of its middle from the magnet's.
  [[nodiscard]] std::optional<double> offset(double length) const {
    const std::optional<Yaml> given = find("L_QH_offset");
    return given ? std::optional(given->number({-length / 2, length / 2, "m"})) : std::nullopt;
  }

private:
  [[nodiscard]] std::optional<Yaml> entry_in(const Yaml& list) const {
    const std::vector<Yaml> items = list.is_empty() ? std::vector<Yaml>() : list.one_or_more();
    return index_ < items.size() && !items[index_].is_empty() ? std::optional(items[index_])
                                                              : std::nullopt;
  }
  [[nodiscard]] std::optional<Yaml> find(std::string_view key) const {
    const std::optional<Yaml> list = SteamKeys::peek(lists_, {key});
    return list ? entry_in(*list) : std::nullopt;
  }
  [[nodiscard]] Yaml need(std::string_view key) const {
    const std::optional<Yaml> value = find(key);
    if (!value) lists_.fail(fmt::format("has no {} for strip {}, which is fired", key, index_ + 1));
    return *value;
  }
  [[nodiscard]] double number(std::string_view key, const Range& range) const {
    const std::optional<Yaml> value = find(key);
    return value ? value->number(range) : 0;
  }

  /// From a list by strip, which is one layer, or from lists as [layer][strip].
  [[nodiscard]] std::vector<Yaml> by_layer(std::string_view key) const {
    const std::optional<Yaml> given = SteamKeys::peek(lists_, {key});
    if (!given) return {};
    if (!given->one_or_more()[0].is_list())
      return find(key) ? std::vector{need(key)} : std::vector<Yaml>();
    std::vector<Yaml> entries;
    for (const Yaml& layer : given->items()) {
      const std::optional<Yaml> entry = entry_in(layer);
      if (!entry)
        layer.fail(
            fmt::format("has no value for strip {}: each of these lists is one layer, with a value "
                        "for every strip",
                        index_ + 1));
      entries.push_back(*entry);
    }
    return entries;
  }

  [[nodiscard]] Insulator material_of(const Yaml& name) const {
    const std::size_t choice = name.choice({"2", "2.0", "kapton", "1", "1.0", "g10", "stycast"});
    if (lower(name.text()) == "stycast")
      keys_.remark(
          "Assumed: the heaters' layers of stycast take up and pass heat as G10 does, which is "
          "also a filled epoxy.");
    return choice < 3 ? Insulator::kapton : Insulator::g10;
  }

  [[nodiscard]] std::vector<Layer> layers(std::string_view sizes,
                                          std::string_view materials) const {
    const std::vector<Yaml> given = by_layer(sizes);
    std::vector<Layer> layers;
    for (std::size_t i = 0; i < given.size(); ++i) {
      const double thickness = given[i].number({0, 5e-3, "m"});
      if (thickness < 1e-6) continue;
      const std::vector<Yaml> names = by_layer(materials);
      if (i >= names.size())
        lists_.fail(fmt::format("has no {} for layer {} of strip {}, which is fired", materials,
                                i + 1, index_ + 1));
      layers.push_back({material_of(names[i]), thickness});
    }
    return layers;
  }

  /// f_cover sets a strip's resistance in STEAM, so it holds where the lengths disagree with it.
  void add_stations(Heater& heater) const {
    heater.bare = number("l_stainless_steel", {0, 1e3, "m"});
    heater.plated = number("l_copper", {0, 1e3, "m"});
    const double cover = number("f_cover", {0, 1});
    if (heater.bare == 0)
      heater.bare =
          cover > 0 && cover < 1 ? std::min(0.1, cover * heater.length / 2) : heater.length;
    if (cover == 0 || std::abs(heater.bare / (heater.bare + heater.plated) / cover - 1) < 0.02)
      return;
    heater.plated = heater.bare * (1 / cover - 1);
    keys_.remark(
        fmt::format("Assumed: heater stations of {:.3g} m with {:.3g} m between them, which agrees "
                    "with f_cover.",
                    heater.bare, heater.plated));
  }

  const Yaml& lists_;
  std::size_t index_;
  SteamKeys& keys_;
};

std::vector<std::size_t> turns_under(const Yaml& yaml, std::size_t strip, std::size_t turns) {
  const std::vector<double> from = yaml["iQH_toHalfTurn_From"].numbers({0, 1e6});
  const std::vector<Yaml> to = yaml["iQH_toHalfTurn_To"].items();
  if (from.size() != to.size())
    yaml["iQH_toHalfTurn_To"].fail(
        fmt::format("has {} entries for {} in iQH_toHalfTurn_From", to.size(), from.size()));
  std::set<std::size_t> under;
  for (std::size_t i = 0; i < from.size(); ++i) {
    if (from[i] == static_cast<double>(strip + 1)) under.insert(to[i].count(1, turns) - 1);
  }
  return {under.begin(), under.end()};
}

/// With no word on their places, short strips on the same turns lie end to end, and are centred
/// together.
void lay_end_to_end(const std::vector<std::size_t>& unplaced, SteamModel& model, SteamKeys& keys) {
  for (const std::size_t own : unplaced) {
    Heater& heater = model.heaters[own];
    double before = 0;
    double all = 0;
    for (const std::size_t other : unplaced) {
      const Heater& beside = model.heaters[other];
      if (std::ranges::find_first_of(heater.turns, beside.turns) == heater.turns.end()) continue;
      all += beside.length;
      if (other < own) before += beside.length;
    }
    // If they are too long for that, they overlap evenly.
    heater.start = all <= model.length
                       ? (model.length - all) / 2 + before
                       : before / (all - heater.length) * (model.length - heater.length);
    keys.remark(
        "Assumed: where the short heater strips lie, since the model has no L_QH_offset. Those on "
        "the same "
        "turns lie end to end, and one that is alone lies in the middle. See each one's `start`.");
  }
}

}  // namespace

void parse_steam_heaters(const Yaml& yaml, SteamModel& model, SteamKeys& keys) {
  keys.pass_over(
      yaml, {"U0", "C", "R_warm", "w", "h", "s_ins", "type_ins", "s_ins_He", "type_ins_He", "l",
             "l_copper", "l_stainless_steel", "f_cover", "iQH_toHalfTurn_From", "iQH_toHalfTurn_To",
             "turns_sides", "ids", "L_QH_offset"});
  const double strips = keys.number(yaml, {"N_strips"}, {0, 1e6}, HUGE_VAL);
  const std::optional<Yaml> listed = keys.find(yaml, {"t_trigger"});
  const std::vector<Yaml> triggers = listed ? listed->one_or_more() : std::vector<Yaml>();
  std::vector<std::size_t> unplaced;
  for (std::size_t strip = 0; strip < triggers.size(); ++strip) {
    const double at = triggers[strip].number(SteamKeys::time);
    if (at >= SteamKeys::latest_trigger) continue;
    const bool is_placed =
        static_cast<double>(strip) < strips && SteamKeys::peek(yaml, {"iQH_toHalfTurn_From"});
    std::vector<std::size_t> turns =
        is_placed ? turns_under(yaml, strip, model.coil.turns.size()) : std::vector<std::size_t>();
    if (turns.empty()) {
      keys.remark(
          "Left out: quench heaters that are fired, but lie on no half-turn or are past N_strips.");
      continue;
    }
    if (at < model.supply_off - 1e-9)
      keys.remark("Heaters that fire before the supply goes off were put off until then.");
    const Strip entries(yaml, strip, keys);
    Heater& heater =
        model.heaters.emplace_back(entries.heater(std::max(0.0, at - model.supply_off)));
    heater.turns = std::move(turns);
    if (const std::optional<double> offset = entries.offset(model.length)) {
      heater.start = (model.length - heater.length) / 2 + *offset;
    } else if (heater.is_short_for(model.length)) {
      unplaced.push_back(model.heaters.size() - 1);
    }
  }
  lay_end_to_end(unplaced, model, keys);
}

}  // namespace rohf
