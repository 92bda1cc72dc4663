#include "host/app/commands.hpp"
#include "host/app/terminal.hpp"
#include "host/study/journal.hpp"
#include "host/study/run_study.hpp"
#include "host/write/run_files.hpp"

namespace rohf::app {
namespace {

/// Beside a study's own files, a member's go into a folder of their own.
void run_in_full(const study::Plan& plan, StudyArguments arguments, bool names_folder,
                 const Ranks& ranks) {
  RunOptions& options = arguments.options;
  std::shared_ptr<const RunPlan> run;
  ranks.together([&] {
    if (arguments.member > plan.members.size())
      throw InputError(fmt::format("--member is {}, but the study has {}", arguments.member,
                                   plan.members.size()));
    run = plan.read(arguments.member - 1);
  });
  std::error_code ignored;
  if (!names_folder || exists(options.folder / study::members_file, ignored) ||
      exists(options.folder / study::Journal::file_name, ignored))
    options.folder /= fmt::format("member-{}", arguments.member);
  ranks.on_leader([&] {
    tell(fmt::format("Member {}: {}.", arguments.member,
                     plan.members[arguments.member - 1].described()));
    if (arguments.dry_run) print(describe_plan(*run, options, ranks));
  });
  if (!arguments.dry_run) run_case(*run, options, ranks);
}

void tell_findings(const study::Findings& findings, const Path& folder) {
  for (const auto& [example, members] : findings.warnings())
    tell(fmt::format("warning, in {} of the members, as in member {}: {}", members.size(),
                     members[0], example));
  for (const std::string& line : findings.headlines()) tell(line);
  tell("The report is " + (folder / page_file).string());
  if (findings.passes()) return;
  throw Error(findings.count(study::Outcome::Status::failed) > 0 ? "not every member could be run"
                                                                 : "not every limit holds");
}

}  // namespace

void study_command(StudyArguments arguments, const Ranks& ranks) {
  RunOptions& options = arguments.options;
  const bool names_folder = !options.folder.empty();
  if (!names_folder) options.folder = arguments.study_file.stem() += "-results";
  std::shared_ptr<const study::Plan> plan;
  ranks.together(
      [&] { plan = std::make_shared<const study::Plan>(Yaml::read(arguments.study_file)); });

  ProgressBar bar(arguments.member > 0 ? "step" : "member");
  const SignalWatch watch;
  show_on_terminal(bar, options);
  if (arguments.member > 0) return run_in_full(*plan, arguments, names_folder, ranks);
  if (arguments.dry_run) return print(study::describe_study(*plan, options, ranks));
  const std::optional<study::Findings> findings = study::run_members(plan, options, ranks);
  bar.clear();
  ranks.on_leader([&] {
    if (findings) tell_findings(*findings, options.folder);
  });
}

}  // namespace rohf::app
