#include "host/cli/commands.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "host/cli/terminal.hpp"
#include "host/files/output_file.hpp"
#include "host/files/strand_file.hpp"
#include "host/reference/study.hpp"
#include "host/report/strand_plot.hpp"

namespace rohf::cli {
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

/// An output must not take the place of an input.
void require_apart(const Path& output, const std::vector<Path>& inputs) {
  for (const Path& input : inputs) {
    if (std::error_code ignored; equivalent(output, input, ignored)) {
      throw InputError(output.string() + " is an input, and would be overwritten");
    }
  }
}

}  // namespace

void run_command(RunArguments arguments, const Ranks& ranks) {
  RunOptions& options = arguments.options;
  if (!arguments.checkpoint_every.empty()) parse_interval(arguments.checkpoint_every, options);
  if (options.folder.empty()) options.folder = arguments.case_file.stem() += "-results";
  std::unique_ptr<Case> run;
  ranks.together([&] { run = std::make_unique<Case>(load_case(arguments.case_file)); });
  if (arguments.dry_run) {
    ranks.on_leader([&] {
      for (const std::string& warning : run->warnings) tell("warning: " + warning);
      print(describe_plan(*run, options, ranks));
    });
    return;
  }
  ProgressBar bar;
  const SignalWatch watch;
  options.interrupted = SignalWatch::interrupted;
  options.progress = [&](std::size_t done, std::size_t steps) { bar.show(done, steps); };
  options.note = [&](const std::string& line) {
    bar.clear();
    tell(line);
  };
  run_case(*run, options, ranks);
}

void strand_command(const StrandArguments& arguments) {
  require_apart(arguments.plot, {arguments.drive, arguments.strand});
  const Strand strand = load_strand(arguments.strand);
  const Waveform drive = read_point_drive(Table(arguments.drive), strand.base_temperature);
  const Options options = resolve(arguments.options);
  if (arguments.options.backend == Backend::automatic) {
    tell(fmt::format("On {}.", name(options.backend)));
  }
  const PointResponse r = run_point(strand, drive, options);
  if (!arguments.plot.empty()) {
    Staging staging;
    staging.add(arguments.plot,
                strand_plot(r, lower(arguments.plot.extension().string()) == ".html"));
    staging.publish();
  }
  std::string text =
      "time,current,flux,voltage,p_hysteresis,p_eddy,p_joule,p_total,stored_energy\n";
  for (std::size_t i = 0; i < r.time.size(); ++i) {
    fmt::format_to(std::back_inserter(text), "{},{},{},{},{},{},{},{},{}\n", r.time[i],
                   r.current[i], r.flux[i], r.voltage[i], r.p_hysteresis[i], r.p_eddy[i],
                   r.p_joule[i], r.p_total[i], r.stored_energy[i]);
    if (text.size() > (1 << 16)) print(std::exchange(text, {}));
  }
  print(text);
}

void reference_command(const ReferenceArguments& arguments) {
  require_apart(arguments.folder / constants_file, {arguments.geometry});
  const std::vector<Path> runs =
      run_study(parse_study(Yaml::read(arguments.geometry)), arguments.folder, arguments.threads);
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

void fit_command(FitArguments arguments) {
  FitPaths& paths = arguments.paths;
  if (paths.page.empty() && !paths.strand.empty()) {
    paths.page = Path(paths.strand).replace_extension(".html");
  }
  for (const Path& output : {paths.strand, paths.page, paths.fiqus}) {
    require_apart(output, arguments.references);
  }
  parse_cell_counts(arguments.cells, arguments.options);
  if (!arguments.like.empty()) arguments.options.like = load_strand(arguments.like);
  const Fit fit = fit_strand(read_references(arguments.references), arguments.options);
  write_fit_files(fit, paths);

  for (const std::string& warning : fit.warnings) tell("warning: " + warning);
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
  bool first = true;
  const std::vector<bench::Measurement> measurements =
      bench::measure(request, [&](const bench::Measurement& measurement) {
        if (!json) {
          print((std::exchange(first, false) ? bench::table_header() : "") +
                bench::table_row(measurement));
        }
      });
  if (json) print(bench::to_json(measurements));
}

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

}  // namespace rohf::cli
