#include "host/formats/json.hpp"
#include "host/read/strand_file.hpp"
#include "host/run/cycles.hpp"
#include "host/run/misfit.hpp"
#include "host/write/run_files.hpp"

namespace rohf {
namespace {

Json to_json(const Ledger& energy) {
  Json json;
  for (const LossColumn& column : file_columns())
    json[std::string(column.name())] = column.of(energy);
  return json;
}

void add_voltages(const InsulationVoltages& voltages, const RunPlan& run, Json& json) {
  if (voltages.to_ground.empty()) return;
  const std::vector<Turn>& turns = run.coil.turns;
  const std::size_t place =
      std::ranges::max_element(voltages.to_ground, {}, [](double own) { return std::abs(own); }) -
      voltages.to_ground.begin();
  json["voltage_to_ground"] = {
      {"peak", voltages.peak_to_ground()},
      {"time", voltages.ground_time},
      {"conductor",
       turns[run.discharge->winding_order[std::max<std::size_t>(place, 1) - 1]].conductor}};
  json["winding_order"] = order_in_words(run);
  const auto of_peak = [&](const VoltagePeak& peak) {
    return Json{{"peak", peak.value},
                {"time", peak.time},
                {"z", peak.along * run.coil.length_of(turns[peak.turn])}};
  };
  for (const auto& [name, peak] : {std::pair{"voltage_turn_to_turn", voltages.turn_to_turn},
                                   {"voltage_layer_to_layer", voltages.layer_to_layer},
                                   {"voltage_within_blocks", voltages.within_blocks}}) {
    if (peak.value > 0)
      (json[name] = of_peak(peak))["conductors"] = {turns[peak.turn].conductor,
                                                    turns[peak.other].conductor};
  }
  if (run.heaters.empty()) return;
  (json["voltage_to_heaters"] = of_peak(voltages.to_heaters))
      .update({{"conductor", turns[voltages.to_heaters.turn].conductor},
               {"heater", voltages.to_heaters.other + 1}});
}

void add_margins(const Results& results, Json& summary) {
  const SiteMargins& margins = results.margins;
  if (margins.load_line.empty()) return;
  Json& json = summary["margin"];
  for (const auto& [name, values] :
       {std::pair{"load_line", &margins.load_line}, {"temperature", &margins.temperature}}) {
    const auto least = std::ranges::min_element(*values);
    json[name] = *least;
    json[fmt::format("{}_conductor", name)] =
        results.run.coil.sites[least - values->begin()].conductor;
  }
  json["current"] = margins.current;
}

void add_metal(const Results& results, Json& summary) {
  const RunPlan& run = results.run;
  if (run.acts_back()) summary["screening"] = run.screens;
  for (const Yoke& yoke : run.yokes) {
    summary["yokes"].push_back({{"centre", {yoke.centre.real(), yoke.centre.imag()}},
                                {"radius", yoke.radius > 0 ? Json(yoke.radius) : Json()},
                                {"misfit", yoke.misfit}});
  }
  if (!results.metal) return;
  summary["energy"]["metal"] = results.metal->energy();
  summary["energy"]["total"] = results.total_loss();
  for (std::size_t p = 0; p < run.metal.size(); ++p) {
    const MetalResults::Part& part = results.metal->parts[p];
    summary["metal"].push_back({{"name", run.metal[p].name},
                                {"bodies", run.metal[p].bodies.size()},
                                {"energy", part.energy},
                                {"hottest", part.hottest}});
  }
}

void add_misfits(const Results& results, Json& summary) {
  double squares = 0;
  for (const Measured& measured : results.run.measured) {
    const std::optional<CurveMisfit> own = misfit_of(results, measured);
    summary["measured"][measured.column] = own ? Json{{"misfit", own->share},
                                                      {"rms", own->rms},
                                                      {"largest", own->largest},
                                                      {"from", own->from},
                                                      {"to", own->to}}
                                               : Json();
    squares += own ? own->share * own->share : NAN;
  }
  if (!results.run.measured.empty())
    summary["misfit"] = std::sqrt(squares / static_cast<double>(results.run.measured.size()));
}

Json to_json(const DischargeResults& discharge, const RunPlan& run) {
  const Coil& coil = run.coil;
  const auto or_null = [](const std::optional<double>& time) {
    return time ? Json(*time) : Json();
  };
  const Site& hottest = coil.sites[discharge.hottest_site];
  Json json{{"hottest", discharge.hottest},
            {"resistance", discharge.resistance},
            {"first_quench", or_null(discharge.first_quench)},
            {"quench_integral", discharge.quench_integral},
            {"energy_error", discharge.account.error()},
            {"hottest_at",
             {{"time", discharge.hottest_time},
              {"block", coil.blocks[hottest.block].name},
              {"conductor", hottest.conductor},
              {"strand", hottest.strand},
              {"z", discharge.hottest_z}}},
            {"inductance_in_air", discharge.inductance_in_air}};
  for (const EnergyAccount::Entry& entry : EnergyAccount::entries())
    json["account"][entry.key] = discharge.account.*entry.energy;
  add_voltages(discharge.voltages, run, json);
  if (!discharge.failure.empty()) json["failure"] = discharge.failure;
  json["inductance"] = discharge.inductance;
  json["peak_voltage"] = discharge.peak_voltage;
  json["threshold_time"] = or_null(discharge.threshold_time);
  json["trigger_time"] = or_null(discharge.trigger_time);
  json["heater_quench_time"] = or_null(discharge.heater_quench);
  if (!discharge.strip_temperatures.empty())
    json["hottest_heater"] = std::ranges::max(discharge.strip_temperatures);
  json["quench_integral_from"] = discharge.integral_start;
  return json;
}

void add_ramp(const Results& results, Json& summary) {
  const Coil& coil = results.run.coil;
  if (const std::optional<HeatResults>& heat = results.heat) {
    const auto& quench = results.loads.first_above;
    summary["heat"] = {
        {"hottest", heat->hottest},
        {"hottest_at",
         {{"time", heat->hottest_time}, {"conductor", coil.sites[heat->hottest_site].conductor}}},
        {"first_quench", quench ? Json(quench->time) : Json()},
        {"account", {{"loss", heat->made}, {"bath", heat->to_bath}, {"coil", heat->absorbed}}},
        {"energy_error", heat->error()}};
    if (!heat->failure.empty()) summary["heat"]["failure"] = heat->failure;
    summary["margin"]["temperature"] = heat->least_margin;
    summary["margin"]["temperature_conductor"] = coil.turns[heat->margin_turn].conductor;
  }
  const std::vector<Cycle> cycles = cycles_of(results);
  if (cycles.empty()) return;
  const auto [power, a_metre] = mean_power(coil, cycles.back());
  summary["cycles"] = {{"count", cycles.size()},
                       {"settled", has_settled(results, cycles)},
                       {"loss", cycles.back().loss()},
                       {"mean_power", power}};
  if (a_metre) summary["cycles"]["mean_power_per_metre"] = *a_metre;
}

Json resolved_inputs(const RunPlan& run, double end_time) {
  Json inputs{{"case_file", absolute(run.source).lexically_normal().string()},
              {"case", Json::parse(run.written)},
              {"sites", run.coil.sites.size()},
              {"slices", run.coil.slices},
              {"start_time", run.times.front()},
              {"end_time", end_time}};
  for (std::size_t s = 0; s < run.strands.size(); ++s) {
    inputs["strands"][run.strand_names[s]] =
        to_json(Yaml::parse(to_yaml(run.strands[s]), run.source));
  }
  if (run.cell_length > 0) inputs["cell_length"] = run.cell_length;
  if (run.coil.bore_field) inputs["bore_field_per_ampere"] = *run.coil.bore_field;
  for (const FileNote& file : run.notes.files) {
    if (!file.is_listed()) continue;
    Json& own =
        inputs["files"].emplace_back(Json{{"file", file.path.string()}, {"unused", file.unused}});
    for (const ColumnNote& column : file.columns) {
      own["read"].push_back({{"quantity", column.quantity},
                             {"from", column.place},
                             {"unit", column.unit},
                             {"values", column.range}});
    }
  }
  return inputs;
}

}  // namespace

std::string summary_json(const Results& results) {
  const RunPlan& run = results.run;
  Json summary{{"format_version", results_version},
               {"version", version()},
               {"points", run.coil.points()},
               {"steps", results.steps},
               {"backend", name(results.options.backend)},
               {"precision", name(results.options.precision)},
               {"hardware", results.hardware},
               {"ranks", results.ranks},
               {"seconds", results.seconds},
               {"point_steps_per_second", results.point_steps_per_second},
               {"energy", to_json(results.loss.total())},
               {"warnings", results.warnings}};
  if (results.device_seconds > 0) summary["device_seconds"] = results.device_seconds;
  const Loads::Moment& peak = results.loads.peak;
  summary["peak_load"] = {
      {"current_over_critical", peak.load}, {"time", peak.time}, {"point", peak.point}};
  if (const std::optional<StepCheck>& check = results.step_check) {
    summary["step_check"] = {{"points", check->points},
                             {"change", check->change()},
                             {"whole", to_json(check->whole)},
                             {"halved", to_json(check->halved)}};
  }
  const std::vector<Ledger> blocks = results.loss.by_block();
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    summary["blocks"].push_back({{"block", run.coil.blocks[b].name},
                                 {"strand", run.strand_names[run.strand_of_block[b]]},
                                 {"energy", to_json(blocks[b])}});
  }
  summary["inputs"] = resolved_inputs(
      run, run.has_terminals && !run.discharge ? results.time(results.steps) : run.times.back());
  for (const Mechanism mechanism : mechanisms) {
    if (run.losses.has(mechanism)) summary["losses"].push_back(name(mechanism));
  }
  if (results.step_error) summary["time_step_error"] = *results.step_error;
  if (results.discharge) summary["discharge"] = to_json(*results.discharge, run);
  if (const std::optional<SolenoidFigures>& own = results.solenoid) {
    summary["solenoid"] = {{"current", own->current},
                           {"central_field", own->central_field},
                           {"peak_field", own->peak_field},
                           {"inductance", own->inductance},
                           {"stored_energy", own->stored_energy}};
  }
  add_margins(results, summary);
  add_metal(results, summary);
  add_misfits(results, summary);
  if (!run.name.empty()) summary["name"] = run.name;
  add_ramp(results, summary);
  return to_text(summary);
}

}  // namespace rohf
