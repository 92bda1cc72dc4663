#include "host/study/figures.hpp"

#include <fmt/core.h>

namespace rohf::study {
namespace {

std::vector<Figure> list_figures() {
  const auto always = [](const RunPlan&) { return true; };
  const auto discharges = [](const RunPlan& run) { return run.discharge.has_value(); };
  const auto is_wound = [](const RunPlan& run) {
    return run.discharge && !run.discharge->winding_order.empty();
  };
  const auto has_cables = [=](const RunPlan& run) {
    return is_wound(run) && !run.coil.cables.empty();
  };
  const auto has_heaters = [](const RunPlan& run) { return !run.heaters.empty(); };
  const auto detects = [](const RunPlan& run) { return run.discharge && run.discharge->detection; };
  const auto has_cycles = [](const RunPlan& run) { return !run.cycles().empty(); };
  const auto has_margins = [](const RunPlan& run) { return run.has_margins(); };
  const char* order = "a discharge and a winding_order";
  const char* cables = "a discharge, cables and a winding_order";
  const char* own_field = "a coil that gives its own field";
  // clang-format off
  return {
      {"total", "loss", "J", {"/energy/total"}, always},
      {"hottest", "hot spot", "K", {"/discharge/hottest", "/heat/hottest"},
       [](const RunPlan& run) { return run.discharge || (run.imposed_currents && run.heats); },
       "a discharge, or a ramp with heat"},
      {"quench_integral", "quench integral", "A\u00b2s", {"/discharge/quench_integral"}, discharges, "a discharge"},
      {"voltage_to_ground", "voltage to ground", "V", {"/discharge/voltage_to_ground/peak"}, is_wound, order},
      {"voltage_turn_to_turn", "voltage from turn to turn", "V", {"/discharge/voltage_turn_to_turn/peak"}, has_cables, cables},
      {"voltage_layer_to_layer", "voltage from layer to layer", "V", {"/discharge/voltage_layer_to_layer/peak"}, has_cables, cables},
      {"voltage_to_heaters", "voltage to the heaters", "V", {"/discharge/voltage_to_heaters/peak"},
       [=](const RunPlan& run) { return is_wound(run) && has_heaters(run); }, "heaters and a winding_order"},
      {"peak_voltage", "voltage at the leads", "V", {"/discharge/peak_voltage"}, discharges, "a discharge"},
      {"resistance", "resistance at the end", "\u03a9", {"/discharge/resistance"}, discharges, "a discharge"},
      {"trigger_time", "time of the trigger", "s", {"/discharge/trigger_time"}, detects, "a detection"},
      {"hottest_heater", "hottest heater", "K", {"/discharge/hottest_heater"}, has_heaters, "heaters"},
      {"cycle_loss", "loss in the last cycle", "J", {"/cycles/loss"}, has_cycles, "a drive with cycles"},
      {"mean_power", "mean power in the last cycle", "W", {"/cycles/mean_power"}, has_cycles, "a drive with cycles"},
      {"load_line_margin", "margin on the load line", "", {"/margin/load_line"}, has_margins, own_field, true},
      {"temperature_margin", "temperature margin", "K", {"/margin/temperature"}, has_margins, own_field, true},
      {"misfit", "misfit to the measurements", "", {"/misfit"},
       [](const RunPlan& run) { return !run.measured.empty(); }, "output.measured"}};
  // clang-format on
}

}  // namespace

std::string Figure::with_unit(double value) const {
  if (unit == "K") return fmt::format("{:.4g} K", value);
  return unit.empty() ? fmt::format("{:.3g} %", 100 * value) : engineering(value, unit);
}

const std::vector<Figure>& figures() {
  static const std::vector<Figure> all = list_figures();
  return all;
}

std::vector<std::string> figure_names() {
  std::vector<std::string> names;
  for (const Figure& figure : figures()) names.push_back(figure.name);
  return names;
}

std::size_t figure_index(std::string_view name) {
  return std::ranges::find(figures(), name, &Figure::name) - figures().begin();
}

}  // namespace rohf::study
