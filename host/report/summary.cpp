#include "host/files/strand_file.hpp"
#include "host/report/json.hpp"
#include "host/report/run_files.hpp"

namespace rohf {
namespace {

Json to_json(const Energy& energy) {
  return {{"hysteresis", energy.hysteresis},
          {"eddy", energy.eddy},
          {"joule", energy.joule},
          {"total", energy.total()}};
}

Json to_json(const Yaml& yaml) {  // NOLINT(misc-no-recursion): the reader limits the depth
  if (yaml.is_map()) {
    Json map = Json::object();
    for (const auto& [key, value] : yaml.entries()) map[key] = to_json(value);
    return map;
  }
  if (!yaml.is_list()) {
    return yaml.is_number() ? Json(parse_number(yaml.text()).value_or(0)) : Json(yaml.text());
  }
  Json list = Json::array();
  for (const Yaml& item : yaml.items()) list.push_back(to_json(item));
  return list;
}

Json resolved_inputs(const Case& run) {
  Json inputs{{"case_file", absolute(run.source).lexically_normal().string()},
              {"case", to_json(run.written)},
              {"sites", run.coil.sites.size()},
              {"slices", run.coil.slices},
              {"start_time", run.times.front()},
              {"end_time", run.times.back()}};
  for (std::size_t s = 0; s < run.strands.size(); ++s) {
    inputs["strands"][run.strand_names[s]] =
        to_json(Yaml::parse(to_yaml(run.strands[s]), run.source));
  }
  if (run.coil.bore_field) inputs["bore_field_per_ampere"] = *run.coil.bore_field;
  return inputs;
}

}  // namespace

std::string summary_json(const Results& results) {
  const Case& run = results.run;
  Json summary{{"format_version", results_version},
               {"version", version()},
               {"points", run.coil.points()},
               {"steps", run.steps()},
               {"backend", name(results.options.backend)},
               {"precision", name(results.options.precision)},
               {"hardware", results.hardware},
               {"ranks", results.ranks},
               {"seconds", results.seconds},
               {"point_steps_per_second", results.point_steps_per_second},
               {"energy", to_json(results.loss.total())},
               {"warnings", results.warnings}};
  const std::size_t sample = results.most_loaded_sample();
  const Totals peak = results.series.totals(sample);
  summary["peak_load"] = {{"current_over_critical", peak.peak_load},
                          {"time", run.times[sample]},
                          {"point", peak.peak_point}};
  if (const std::optional<StepCheck>& check = results.step_check) {
    summary["step_check"] = {{"points", check->points},
                             {"change", check->change()},
                             {"whole", to_json(check->whole)},
                             {"halved", to_json(check->halved)}};
  }
  const std::vector<Energy> blocks = results.loss.by_block();
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    summary["blocks"].push_back({{"block", run.coil.blocks[b].name},
                                 {"strand", run.strand_names[run.strand_of_block[b]]},
                                 {"energy", to_json(blocks[b])}});
  }
  summary["inputs"] = resolved_inputs(run);
  return to_text(summary);
}

}  // namespace rohf
