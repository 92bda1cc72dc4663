// Where the quench of quench.yaml starts, and when it is detected.

#include <algorithm>

#include "host/coil/hot_spot.hpp"
#include "host/steam/steam_model.hpp"

namespace rohf {
namespace {

/// Of the cable that reaches room temperature with the least quench integral, the turn in the
/// highest field.
std::size_t fastest_heating_turn(const SteamModel& model) {
  const Coil& coil = model.coil;
  std::vector<std::pair<double, std::size_t>> integrals;
  for (const SteamConductor& conductor : model.conductors) {
    std::pair<double, std::size_t> highest{-1, 0};
    for (std::size_t site = 0; site < coil.sites.size(); ++site) {
      const double field = magnitude(coil.fields[0][site]);
      if (field > highest.first &&
          std::ranges::count(conductor.blocks, coil.blocks[coil.sites[site].block].name) > 0)
        highest = {field, site};
    }
    const Site& site = coil.sites[highest.second];
    const AdiabaticTurn turn(conductor.strand, &conductor.cable, coil.turns[site.turn].sites.size(),
                             site.current / model.reference_current);
    const double field =
        highest.first * std::abs(model.protection.current) / model.reference_current;
    integrals.emplace_back(turn.integral_between(model.temperature, 300, field), site.turn);
  }
  return std::ranges::min(integrals).second;
}

/// STEAM gives a spot no place along its half-turn, so it lies in the middle. Returns the model's
/// time of the first, if it has any.
std::optional<double> parse_spots(const Yaml& yaml, SteamModel& model) {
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
  std::vector<double> times = list("tStartQuench", SteamKeys::time);
  times.resize(numbers.size(), HUGE_VAL);
  std::vector<double> lengths = list("lengthHotSpot_iStartQuench", {0, 1e6, "m"});
  lengths.resize(numbers.size());
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    if (times[i] >= SteamKeys::latest_trigger) continue;
    const Yaml number = yaml["Options_LEDET"]["quench_initiation"]["iStartQuench"].items()[i];
    model.spots.push_back({{number.count(1, model.coil.turns.size()) - 1},
                           times[i] - std::ranges::min(times),
                           spot(lengths[i])});
    model.protection.duration = std::max(model.protection.duration, 2 * model.spots.back().at);
  }
  model.assumes_spot = model.spots.empty();
  if (!model.assumes_spot) return std::ranges::min(times);
  model.spots = {{{fastest_heating_turn(model)}, 0, spot(usual)}};
  return std::nullopt;
}

}  // namespace

void parse_steam_quench(const Yaml& yaml, SteamModel& model, SteamKeys& keys) {
  const std::optional<double> start = parse_spots(yaml, model);
  const auto least = [&](SteamKeys::Keys path, double otherwise) {
    const std::optional<Yaml> given = keys.find(yaml, path);
    if (!given) return otherwise;
    return given->is_list() ? std::ranges::min(given->numbers({0, 1e30}))
                            : given->number({0, 1e30});
  };
  // As with a trigger, a huge one means none.
  const auto is_real = [](double voltage) { return voltage >= 1e-6 && voltage <= 1e3; };
  // FiQuS switches on its thresholds. LEDET switches at t_off, whatever its own threshold is.
  const double of_fiqus = least({"Quench_Detection", "voltage_thresholds"}, 0);
  const double of_ledet = least({"Options_LEDET", "simulation_3D", "sim3D_uThreshold"}, 0);
  const double validation = least({"Quench_Detection", "discrimination_times"}, 0.01);
  if (const double delay = model.supply_off - start.value_or(HUGE_VAL);
      delay >= 1e-6 && !is_real(of_fiqus)) {
    model.detection = {.at = delay};
    model.protection.duration = std::max(model.protection.duration, 2 * delay);
    if (is_real(of_ledet))
      keys.remark("Left out: sim3D_uThreshold, since the model switches at a time of its own.");
    return;
  }
  model.assumes_detection = !is_real(of_fiqus) && !is_real(of_ledet);
  model.detection = {model.assumes_detection ? 0.1
                     : is_real(of_fiqus)     ? of_fiqus
                                             : of_ledet,
                     validation};
}

}  // namespace rohf
