#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/steam/steam_model.hpp"

namespace rohf {
namespace {

constexpr Range ohms{0, 1e4, "Ohm"};
constexpr Range amperes{-1e6, 1e6, "A"};

/// When a part is fired, in s after the supply goes off.
std::optional<double> firing(const Yaml& part, std::string_view key, double supply_off,
                             SteamKeys& keys) {
  const double at = keys.number(part, {key}, SteamKeys::time, HUGE_VAL);
  if (at >= SteamKeys::latest_trigger) return std::nullopt;
  if (at < supply_off - 1e-9)
    keys.remark(fmt::format("{} comes before the supply goes off, and was put off until then.",
                            part[key].name()));
  return std::max(0.0, at - supply_off);
}

/// The time of the first trigger stands in for a supply that stays on.
double parse_supply_off(const Yaml& yaml, SteamKeys& keys) {
  double off = keys.number(yaml, {"Power_Supply", "t_off"}, SteamKeys::time, 0);
  if (off < SteamKeys::latest_trigger) return off;
  keys.remark(
      "The model's supply never goes off (t_off). In these cases it goes off with the first "
      "trigger.");
  for (const char* part : {"Energy_Extraction", "CLIQ", "Quench_Heaters"}) {
    if (const auto trigger = SteamKeys::peek(yaml, {"Quench_Protection", part, "t_trigger"})) {
      for (const Yaml& time : trigger->one_or_more())
        off = std::min(off, time.number(SteamKeys::time));
    }
  }
  return off < SteamKeys::latest_trigger ? off : 0;
}

/// Its table is of no account if it holds the current until the supply goes off.
void pass_over_steady_supply(const Yaml& yaml, double current, double off, SteamKeys& keys) {
  const auto times = SteamKeys::peek(yaml, {"Power_Supply", "t_control_LUT"});
  const auto currents = SteamKeys::peek(yaml, {"Power_Supply", "I_control_LUT"});
  if (!times || !currents) return;
  const std::vector<double> at = times->numbers({-1e12, 1e12, "s"});
  const std::vector<double> values = currents->numbers(amperes);
  for (std::size_t i = 0; i < std::min(at.size(), values.size()); ++i) {
    if ((i == 0 || at[i - 1] < off) && std::abs(values[i] - current) > 1e-3 * std::abs(current))
      return;
  }
  keys.pass_over(yaml["Power_Supply"], {"t_control_LUT", "I_control_LUT"});
}

/// The dump in the positive lead, and with the ending "_n" that in the negative one.
void parse_dump(const Yaml& part, const std::string& ending, double supply_off, Protection& circuit,
                SteamKeys& keys) {
  const std::optional<Yaml> resistance = keys.find(part, {"R_EE" + ending});
  const double exponent = keys.number(part, {"power_R_EE" + ending}, {-0.99, 2}, 0);
  const std::optional<double> at = firing(part, "t_trigger" + ending, supply_off, keys);
  if (!at || !resistance) return;
  const std::vector<Yaml> terms = resistance->one_or_more();
  if (terms.size() > 1) {
    keys.remark(
        fmt::format("Left out: how R_EE{} changes with the energy that it has taken. Its first "
                    "term stands for it, "
                    "which errs on the unsafe side if the resistance falls.",
                    ending));
  }
  if (terms[0].number(ohms) > 0) circuit.dumps.push_back({terms[0].number(ohms), *at, exponent});
}

/// The stretches of the winding whose current CLIQ first raises.
std::vector<std::vector<std::size_t>> raised_stretches(const Yaml& unit, const Yaml& listed,
                                                       const SteamModel& model, SteamKeys& keys) {
  const std::vector<double> directions = keys.need(unit, "current_direction").numbers({-1, 1});
  const std::vector<Yaml> sections = listed.items();
  if (sections.size() <= model.group_of_turn.back()) listed.fail("is too short");
  const auto section_of = [&](std::size_t turn) {
    return sections[model.group_of_turn[turn]].count(1, directions.size()) - 1;
  };
  std::vector<std::size_t> order = model.protection.winding_order;
  if (order.empty()) {
    order.resize(model.coil.turns.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, section_of);
  }
  std::vector<std::vector<std::size_t>> stretches;
  bool is_within = false;
  for (const std::size_t turn : order) {
    const bool is_raised = directions[section_of(turn)] > 0;
    if (is_raised && !is_within) stretches.emplace_back();
    if (is_raised) stretches.back().push_back(turn);
    is_within = is_raised;
  }
  if (stretches.empty() || stretches[0].size() == order.size())
    unit["current_direction"].fail(
        "is the same all through the coil, so the unit lies across all of it or none");
  return stretches;
}

void parse_cliq(const Yaml& yaml, double supply_off, SteamModel& model, SteamKeys& keys) {
  keys.find(yaml, {"CoilWindings", "group_to_coil_section"});
  const std::optional<Yaml> unit = SteamKeys::peek(yaml, {"Quench_Protection", "CLIQ"});
  if (!unit) return;
  const std::optional<double> at = firing(*unit, "t_trigger", supply_off, keys);
  if (!at) {
    keys.pass_over(*unit,
                   {"current_direction", "sym_factor", "N_units", "U0", "C", "R", "L", "I0"});
    return;
  }
  auto stretches =
      raised_stretches(*unit, yaml["CoilWindings"]["group_to_coil_section"], model, keys);
  double in_series = keys.number(*unit, {"N_units"}, {1, 100}, 1);
  if (in_series == static_cast<double>(stretches.size())) {
    in_series = 1;
  } else {
    if (in_series > 1)
      keys.remark(
          fmt::format("The {} CLIQ units became one, as if they were in series: the winding has "
                      "not a stretch for each.",
                      in_series));
    for (; stretches.size() > 1; stretches.pop_back())
      std::ranges::copy(stretches.back(), std::back_inserter(stretches[0]));
  }
  for (std::vector<std::size_t>& turns : stretches) {
    std::ranges::sort(turns);
    model.protection.cliqs.push_back({turns,
                                      keys.need(*unit, "C").number({1e-6, 10, "F"}) / in_series,
                                      keys.need(*unit, "U0").number({-2e4, 2e4, "V"}) * in_series,
                                      keys.number(*unit, {"R"}, ohms, 0) * in_series, *at});
  }
}

/// Of ESC and the like, which rohf does not have.
void pass_over_idle_parts(const Yaml& protection, SteamKeys& keys) {
  for (const auto& [name, part] : protection.entries()) {
    const std::optional<Yaml> trigger = SteamKeys::peek(part, {"t_trigger"});
    const auto is_late = [](const Yaml& time) {
      return time.number(SteamKeys::time) >= SteamKeys::latest_trigger;
    };
    if (trigger && std::ranges::all_of(trigger->one_or_more(), is_late))
      keys.pass_over(part, {"t_trigger", "U0", "C", "L", "R_unit", "R_leads", "Ud_Diode"});
  }
}

double parse_duration(const Yaml& yaml, const SteamModel& model) {
  double last = 0;
  for (const Dump& dump : model.protection.dumps) last = std::max(last, dump.at);
  for (const Cliq& cliq : model.protection.cliqs) last = std::max(last, cliq.at);
  for (const Heater& heater : model.heaters) last = std::max(last, heater.at);
  const auto times = SteamKeys::peek(yaml, {"Options_LEDET", "time_vector", "time_vector_params"});
  const double end = times ? times->items().back().number(SteamKeys::time) : 1;
  return end > last ? end : last + 1;
}

}  // namespace

void parse_steam_protection(const Yaml& yaml, SteamModel& model, SteamKeys& keys) {
  Protection& circuit = model.protection;
  const double off = model.supply_off = parse_supply_off(yaml, keys);
  circuit.current = keys.number(yaml, {"Power_Supply", "I_initial"}, amperes, 0);
  if (circuit.current == 0) {
    circuit.current = model.reference_current;
    keys.remark("Assumed: the map's current, since the model starts from none.");
  }
  pass_over_steady_supply(yaml, circuit.current, off, keys);
  circuit.resistance = keys.number(yaml, {"Circuit", "R_circuit"}, ohms, 0) +
                       keys.number(yaml, {"Power_Supply", "R_crowbar"}, ohms, 0);
  circuit.inductance = keys.number(yaml, {"Circuit", "L_circuit"}, {0, 1e6, "H"}, 0);
  circuit.diode_voltage = keys.number(yaml, {"Power_Supply", "Ud_crowbar"}, {0, 1e4, "V"}, 0);
  if (const auto part = SteamKeys::peek(yaml, {"Quench_Protection", "Energy_Extraction"})) {
    for (const char* ending : {"", "_n"}) parse_dump(*part, ending, off, circuit, keys);
  }
  parse_cliq(yaml, off, model, keys);
  if (const auto heaters = SteamKeys::peek(yaml, {"Quench_Protection", "Quench_Heaters"}))
    parse_steam_heaters(*heaters, model, keys);
  if (const auto protection = SteamKeys::peek(yaml, {"Quench_Protection"}))
    pass_over_idle_parts(*protection, keys);
  circuit.duration = parse_duration(yaml, model);
  if (circuit.dumps.empty() && circuit.cliqs.empty() && model.heaters.empty()) {
    keys.remark(
        "The model fires no dump, CLIQ unit or heater, so discharge.yaml quenches the whole coil "
        "at once. "
        "That is the mildest case for the hottest temperature: quench.yaml gives the hot spot.");
  }
}

}  // namespace rohf
