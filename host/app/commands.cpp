#include "host/app/commands.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "bench/members.hpp"
#include "host/app/terminal.hpp"
#include "host/coil/biot_savart.hpp"
#include "host/formats/output_file.hpp"
#include "host/read/case_file.hpp"
#include "host/read/reference_files.hpp"
#include "host/read/samples.hpp"
#include "host/read/strand_file.hpp"
#include "host/solve/values.hpp"
#include "host/write/strand_plot.hpp"

namespace rohf::app {
namespace {

void parse_interval(const std::string& text, RunOptions& options) {
  const std::size_t cut = std::min(text.find_first_of("smh"), text.size());
  const double number = parse_number(trim(text.substr(0, cut))).value_or(0);
  const std::optional<double> seconds = unit_factor(text.substr(cut), "s");
  if (cut == text.size() && number >= 1 && number < 1e15 && number == std::floor(number)) {
    options.checkpoint_steps = static_cast<std::size_t>(number);
  } else if (seconds && number > 0) {
    options.checkpoint_seconds = number * *seconds;
  } else {
    throw InputError(fmt::format(
        "--checkpoint-every is {}: give a number of steps, or a time such as 30s, 10min or 2h",
        cite(text)));
  }
}

Renamings renamings_of(const std::string& columns) {
  if (columns.empty()) return {};
  std::string_view text = trim(columns);
  if (text.starts_with("columns:")) text.remove_prefix(text.find(':') + 1);
  return parse_renamings(Yaml::parse(fmt::format("{{{}}}", trim(text, " {}")), "--columns"));
}

std::vector<Change> parse_changes(const std::vector<std::string>& texts) {
  std::vector<Change> changes;
  for (const std::string& text : texts) {
    const std::size_t cut = text.find('=');
    if (cut == std::string::npos)
      throw InputError(
          fmt::format("--set is {}: write PATH=VALUE, such as adjust.rrr=100", cite(text)));
    changes.emplace_back(std::string(trim(std::string_view(text).substr(0, cut))),
                         text.substr(cut + 1));
  }
  return changes;
}

void tell_warnings(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) tell("warning: " + warning);
}

}  // namespace

void show_on_terminal(ProgressBar& bar, RunOptions& options) {
  options.note = [&bar](const std::string& line) {
    bar.clear();
    tell(line);
  };
  options.progress = [&bar](std::size_t done, std::size_t all) { bar.show(done, all); };
  options.interrupted = SignalWatch::interrupted;
}

void run_command(RunArguments arguments, const Ranks& ranks) {
  RunOptions& options = arguments.options;
  if (!arguments.checkpoint_every.empty()) parse_interval(arguments.checkpoint_every, options);
  if (options.folder.empty()) options.folder = arguments.case_file.stem() += "-results";
  ProgressBar bar;
  show_on_terminal(bar, options);
  Reading reading;
  if (ranks.leads()) reading.progress = options.note;
  reading.pair_sums = std::make_shared<PairSums>();
  std::optional<RunPlan> run;
  ranks.together([&] {
    const Path& file = arguments.case_file;
    run =
        parse_case(with_changes(Yaml::read(file), parse_changes(arguments.changes)), file, reading);
  });
  if (arguments.dry_run) {
    ranks.on_leader([&] {
      tell_warnings(run->notes.warnings);
      print(describe_plan(*run, options, ranks));
    });
    return;
  }
  const SignalWatch watch;
  run_case(std::move(*run), options, ranks);
}

void strand_command(const StrandArguments& arguments) {
  Reading reading;
  const Strand strand = read_strand(arguments.strand, reading);
  Options options = resolve(arguments.options);
  options.losses = parse_losses(arguments.losses);
  if (arguments.losses != "all" && options.losses.interstrand) {
    throw InputError(
        "one strand has no interstrand loss: that belongs to the cables of `rohf run`");
  }
  if (arguments.losses == "all" && !strand.has_magnetization()) {
    options.losses.magnetization = false;
    tell(
        "warning: the strand lacks the keys 'diameter' and 'magnetization', so that loss is left "
        "out.");
  }
  const Waveform drive =
      read_point_drive(Table(arguments.drive, reading, renamings_of(arguments.columns)),
                       strand.base_temperature, options.losses.magnetization);
  const Notes notes = reading.finish();
  require_apart(arguments.plot, notes);
  tell_warnings(notes.warnings);
  if (arguments.options.backend == Backend::automatic) {
    tell(fmt::format("On {}.", name(options.backend)));
  }
  const PointResponse response = run_point(strand, drive, options);
  if (!arguments.plot.empty()) {
    Staging staging;
    staging.add(arguments.plot,
                strand_plot(response, lower(arguments.plot.extension().string()) == ".html"));
    staging.publish();
  }
  print_response(response, print);
}

void reference_command(const ReferenceArguments& arguments) {
  Reading reading;
  reading.notes.file(arguments.geometry);
  const Study study = parse_study(Yaml::read(arguments.geometry), reading);
  require_apart(arguments.folder / constants_file, reading.notes);
  const std::vector<Path> runs =
      write_study(study.constants, run_study(study, arguments.threads),
                  run_study(between_runs(study), arguments.threads), arguments.folder);
  tell(fmt::format("Wrote {} runs. Next: rohf fit {} --out STRAND.yaml", runs.size(),
                   arguments.folder.string()));
  for (const Path& path : std::filesystem::directory_iterator(arguments.folder)) {
    if (path.extension() != ".csv" || std::find(runs.begin(), runs.end(), path) != runs.end()) {
      continue;
    }
    tell(fmt::format("warning: {} is not of this grid, but a fit to the folder would read it too.",
                     path.string()));
  }
}

Fit fit_files(FitArguments arguments) {
  Reading reading;
  parse_cell_counts(arguments.cells, arguments.options);
  arguments.options.fallback = load_strand("nbti-54");
  ReferenceSet references =
      read_references(arguments.references, reading, renamings_of(arguments.columns));
  const Notes notes = reading.finish();
  if (!arguments.like.empty()) arguments.options.like = load_strand(arguments.like);
  const FitPaths& paths = arguments.paths;
  for (const Path& output : {paths.strand, paths.page, paths.fiqus}) require_apart(output, notes);
  Fit fit = fit_strand(std::move(references), arguments.options);
  fit.warnings.insert(fit.warnings.begin(), notes.warnings.begin(), notes.warnings.end());
  write_fit_files(fit, paths);
  return fit;
}

void fit_command(FitArguments arguments) {
  FitPaths& paths = arguments.paths;
  if (paths.page.empty() && !paths.strand.empty()) {
    paths.page = Path(paths.strand).replace_extension(".html");
  }
  const Fit fit = fit_files(arguments);
  tell_warnings(fit.warnings);
  if (!paths.fiqus.empty() && fit.strand.memory != MemoryRule::lumped &&
      !arguments.options.rate_independent) {
    tell(
        "warning: FiQuS's solver steps with the lumped rule, and these cells are for the "
        "reversible one: fit again with --memory lumped.");
  }
  for (const std::vector<std::string>& row : fit_table(fit)) {
    tell(fmt::format("{:>12}", fmt::join(row, "")));
  }
  if (!paths.strand.empty()) {
    tell(fmt::format("Wrote {} and {}", paths.strand.string(), paths.page.string()));
  }
  if (arguments.json || paths.strand.empty()) print(arguments.json ? fit_json(fit) : fit_yaml(fit));
}

void bench_command(const bench::Request& request, bool json) {
  if (request.members > 0)
    return print(bench::time_members(request.members, request.options, json));
  bool first = true;
  const std::vector<bench::Measurement> measurements =
      bench::measure(request, [&](const bench::Measurement& measurement) {
        if (!json) {
          print((std::exchange(first, false) ? bench::table_header() : "") +
                bench::table_row(measurement));
        }
      });
  if (json) return print(bench::to_json(measurements));
  if (!request.points.empty() || !request.cells.empty()) return;
  const std::size_t enough =
      resolve(request.options).backend == Backend::cuda ? 64 : 8 * resolve(request.options).threads;
  print(bench::time_members(std::min<std::size_t>(enough, 128), request.options, false));
}

void schema_command() { print(std::string(case_schema)); }

void info_command() {
  const Options chosen = resolve({});
  const GpuSurvey gpus = survey_gpus();
  std::vector<std::string> sets;
  for (const InstructionSet set : instruction_sets()) sets.emplace_back(name(set));
  std::string text = fmt::format(
      "rohf {}\nback ends (auto takes {}):\n  cpu: {} threads, instruction set {} (of {})\n",
      version(), name(chosen.backend), chosen.threads, name(chosen.instruction_set), join(sets));
  if (gpus.devices.empty()) text += fmt::format("  cuda: no device ({})\n", gpus.problem);
  for (std::size_t device = 0; device < gpus.devices.size(); ++device) {
    text += fmt::format("  cuda: device {}, {}\n", device, gpus.devices[device]);
  }
  text += "presets:\n";
  for (const Preset& preset : presets()) {
    text +=
        fmt::format("  {:13}{}\n", preset.name, preset.text.substr(1, preset.text.find('\n') - 1));
  }
  print(text);
}

}  // namespace rohf::app
