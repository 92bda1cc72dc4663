#include "host/formats/json.hpp"
#include "host/read/strand_file.hpp"
#include "host/write/run_files.hpp"

namespace rohf {
namespace {

Json to_json(const Ledger& energy) {
  Json json;
  for (const LossColumn& column : file_columns())
    json[std::string(column.name())] = column.of(energy);
  return json;
}

Json to_json(const DischargeResults& discharge, const Coil& coil) {
  const EnergyAccount& account = discharge.account;
  const Site& hottest = coil.sites[discharge.hottest_site];
  Json json{{"hottest", discharge.hottest},
            {"resistance", discharge.resistance},
            {"first_quench", discharge.first_quench ? Json(*discharge.first_quench) : Json()},
            {"quench_integral", discharge.quench_integral},
            {"energy_error", account.error()},
            {"hottest_at",
             {{"time", discharge.hottest_time},
              {"block", coil.blocks[hottest.block].name},
              {"conductor", hottest.conductor},
              {"strand", hottest.strand}}},
            {"inductance_in_air", discharge.inductance},
            {"account",
             {{"magnet_at_start", account.magnet_at_start},
              {"capacitor_at_start", account.capacitor_at_start},
              {"magnet_left", account.magnet_left},
              {"capacitor_left", account.capacitor_left},
              {"dump", account.dump},
              {"cliq_resistor", account.cliq_resistor},
              {"loop_resistor", account.loop_resistor},
              {"coil", account.coil}}}};
  if (!discharge.ground_voltages.empty()) {
    const auto [lowest, highest] = std::ranges::minmax(discharge.ground_voltages);
    json["voltage_to_ground"] = {{"peak", std::max(-lowest, highest)},
                                 {"time", discharge.ground_time}};
  }
  if (!discharge.failure.empty()) json["failure"] = discharge.failure;
  return json;
}

Json resolved_inputs(const Case& run) {
  Json inputs{{"case_file", absolute(run.source).lexically_normal().string()},
              {"case", Json::parse(run.written)},
              {"sites", run.coil.sites.size()},
              {"slices", run.coil.slices},
              {"start_time", run.times.front()},
              {"end_time", run.times.back()}};
  for (std::size_t s = 0; s < run.strands.size(); ++s) {
    inputs["strands"][run.strand_names[s]] =
        to_json(Yaml::parse(to_yaml(run.strands[s]), run.source));
  }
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
  const Case& run = results.run;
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
  const std::size_t sample = results.most_loaded_sample();
  const Balance peak = results.series.balance(sample);
  summary["peak_load"] = {{"current_over_critical", peak.peak_load},
                          {"time", results.time(sample)},
                          {"point", peak.peak_point}};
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
  summary["inputs"] = resolved_inputs(run);
  for (const Mechanism mechanism : mechanisms) {
    if (run.losses.has(mechanism)) summary["losses"].push_back(name(mechanism));
  }
  if (results.step_error) summary["time_step_error"] = *results.step_error;
  if (results.discharge) summary["discharge"] = to_json(*results.discharge, run.coil);
  return to_text(summary);
}

}  // namespace rohf
