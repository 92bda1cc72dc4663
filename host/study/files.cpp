#include "host/formats/json.hpp"
#include "host/study/findings.hpp"
#include "host/write/run_files.hpp"

namespace rohf::study {
namespace {

/// As numbers, if all of its values are.
void add_path(const Plan& plan, std::size_t path, DataTable& table) {
  const auto number = [&plan, path](std::size_t m) {
    return parse_number(plan.members[m].values[path]).value_or(NAN);
  };
  for (std::size_t m = 0; m < plan.members.size(); ++m) {
    if (std::isnan(number(m)))
      return table.add_text(plan.paths[path], [&plan, path](std::size_t own) {
        return plan.members[own].values[path];
      });
  }
  table.add(plan.paths[path], number);
}

Json results_of(const Findings& findings) {
  const Plan& plan = findings.plan();
  Json results = Json::object();
  for (std::size_t f = 0; f < figures().size(); ++f) {
    const std::optional<Findings::Spread> spread = findings.spread(f);
    if (!spread) continue;
    Json& own = results[figures()[f].name];
    for (const auto& [name, share] :
         {std::pair{"min", 0.0}, {"median", 0.5}, {"max", 1.0}, {"p5", 0.05}, {"p95", 0.95}})
      own[name] = spread->percentile(share);
    own["worst_member"] = spread->worst + 1;
    for (std::size_t path = plan.varied_paths; path < plan.paths.size(); ++path)
      own["rank_correlations"][plan.paths[path]] = findings.rank_correlation(path, f);
  }
  return results;
}

}  // namespace

DataTable members_table(const Findings& findings) {
  using Kind = DataTable::Kind;
  const Plan& plan = findings.plan();
  DataTable table{plan.members.size()};
  table.add(
      "member", [](std::size_t m) { return static_cast<double>(m + 1); }, Kind::whole);
  for (std::size_t path = 0; path < plan.paths.size(); ++path) add_path(plan, path, table);
  table.add_text("variant", [&](std::size_t m) { return plan.members[m].variant; });
  table.add_text("failed", [&](std::size_t m) { return plan.members[m].failed; });
  table.add(
      "spot",
      [&](std::size_t m) {
        const std::optional<std::int64_t>& spot = plan.members[m].spot;
        return spot ? static_cast<double>(*spot) : NAN;
      },
      plan.members[0].spot ? Kind::whole : Kind::real_or_blank);
  table.add_text("status", [&](std::size_t m) { return findings.outcomes()[m].status_name(); });
  for (std::size_t f = 0; f < figures().size(); ++f) {
    // A script can count on those up to the voltage to ground.
    if (f <= figure_index("voltage_to_ground") || findings.spread(f))
      table.add(
          figures()[f].name, [&findings, f](std::size_t m) { return findings.value(m, f); },
          Kind::real_or_blank);
  }
  table.add_text("warnings",
                 [&](std::size_t m) { return join(findings.outcomes()[m].warnings, " | "); });
  return table;
}

std::string summary_json(const Findings& findings) {
  const Findings::Effort& effort = findings.effort();
  Json summary{{"format_version", results_version},
               {"version", version()},
               {"members", findings.outcomes().size()},
               {"burnt", findings.count(Outcome::Status::burns)},
               {"failed", findings.count(Outcome::Status::failed)},
               {"passes", findings.passes()},
               {"backend", name(effort.engine.backend)},
               {"precision", name(effort.engine.precision)},
               {"ranks", effort.ranks},
               {"seconds", effort.seconds},
               {"members_per_second", static_cast<double>(effort.members) / effort.seconds},
               {"results", results_of(findings)},
               {"limits", Json::object()},
               {"warnings", Json::array()}};
  for (const Findings::Verdict& verdict : findings.verdicts()) {
    Json& own = summary["limits"][figures()[verdict.limit.figure].name] = {
        {"limit", verdict.limit.value}, {"holds", verdict.holds()}, {"broken_by", Json::array()}};
    for (const std::size_t member : verdict.breaking) own["broken_by"].push_back(member + 1);
  }
  for (const auto& [example, members] : findings.warnings())
    summary["warnings"].push_back({{"example", example}, {"members", members}});
  summary["study"] = to_json(findings.plan().keys());
  summary["case"] = Json::parse(findings.plan().base().written);
  return to_text(summary);
}

void require_room(const Plan& plan, const Path& folder) {
  for (const std::string_view file : {members_file, summary_file, page_file})
    require_apart(folder / file, plan.inputs());
  if (std::error_code ignored; exists(folder / series_file, ignored))
    throw InputError(folder.string() +
                     " holds the results of a run, whose summary and report would be replaced: "
                     "write to another folder");
}

void write_files(const Findings& findings, const Path& folder) {
  Staging staging;
  write_csv(members_table(findings), staging.add(folder / members_file));
  staging.add(folder / page_file, study_page(findings));
  staging.add(folder / summary_file, summary_json(findings));
  staging.publish();
}

}  // namespace rohf::study
