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
    if (heater.foil.empty()) need("s_ins").fail("leaves no foil between the strip and the coil");
    add_stations(heater);
    return heater;
  }

private:
  [[nodiscard]] std::optional<Yaml> find(std::string_view key) const {
    const std::optional<Yaml> list = SteamKeys::peek(lists_, {key});
    const std::vector<Yaml> items = list ? list->one_or_more() : std::vector<Yaml>();
    return index_ < items.size() && !items[index_].is_empty() ? std::optional(items[index_])
                                                              : std::nullopt;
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

  [[nodiscard]] std::vector<Layer> layers(std::string_view sizes,
                                          std::string_view materials) const {
    const std::optional<Yaml> given = find(sizes);
    std::vector<Layer> layers;
    for (std::size_t i = 0; given && i < given->one_or_more().size(); ++i) {
      const double thickness = given->one_or_more()[i].number({0, 5e-3, "m"});
      if (thickness < 1e-6) continue;
      const std::vector<Yaml> names = need(materials).one_or_more();
      const bool is_g10 = names[std::min(i, names.size() - 1)].choice(
                              {"1", "g10", "1.0", "2", "kapton", "2.0"}) < 3;
      layers.push_back({is_g10 ? Insulator::g10 : Insulator::kapton, thickness});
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

}  // namespace

void parse_steam_heaters(const Yaml& yaml, double supply_off, SteamModel& model, SteamKeys& keys) {
  keys.pass_over(yaml, {"U0", "C", "R_warm", "w", "h", "s_ins", "type_ins", "s_ins_He",
                        "type_ins_He", "l", "l_copper", "l_stainless_steel", "f_cover",
                        "iQH_toHalfTurn_From", "iQH_toHalfTurn_To", "turns_sides", "ids"});
  const double strips = keys.number(yaml, {"N_strips"}, {0, 1e6}, HUGE_VAL);
  const std::optional<Yaml> listed = keys.find(yaml, {"t_trigger"});
  const std::vector<Yaml> triggers = listed ? listed->one_or_more() : std::vector<Yaml>();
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
    if (at < supply_off - 1e-9)
      keys.remark("Heaters that fire before the supply goes off were put off until then.");
    model.heaters.push_back(Strip(yaml, strip, keys).heater(std::max(0.0, at - supply_off)));
    model.heaters.back().turns = std::move(turns);
  }
}

}  // namespace rohf
