#include "host/cli/cli.hpp"

#include <fmt/format.h>
#include <CLI/CLI.hpp>
#include <rohf/error.hpp>

#include "host/app/commands.hpp"
#include "host/app/terminal.hpp"
#include "host/base/limits.hpp"

namespace rohf::cli {
namespace {

using namespace app;

void add_choice(CLI::App& command, const std::string& flag, const std::vector<std::string>& choices,
                const std::string& help, const std::function<void(const std::string&)>& take) {
  command.add_option_function<std::string>(flag, take, help)
      ->check(CLI::IsMember(choices))
      ->type_name("")
      ->default_str(choices[0]);
}

CLI::Option* add_path(CLI::App& command, const std::string& flag, Path& path,
                      const std::string& help) {
  return command
      .add_option_function<std::string>(
          flag, [&path](const std::string& text) { path = text; }, help)
      ->type_name("PATH");
}

void add_threads(CLI::App& command, int& threads) {
  command.add_option("--threads", threads, "CPU threads; by default all")
      ->check(CLI::Range(1, 4096).description(""));
}

void add_columns(CLI::App& command, std::string& columns) {
  command.add_option("--columns", columns,
                     "What columns hold, as '{1: time in ms, Ia: current in kA}'");
}

void add_engine_options(CLI::App& command, Options& options) {
  add_choice(command, "--backend", {"auto", "cpu", "cuda"}, "auto takes a GPU if one is usable",
             [&](const std::string& text) { options.backend = parse_backend(text); });
  add_choice(command, "--precision", {"double", "single"},
             "Of the state; energies add up in double",
             [&](const std::string& text) { options.precision = parse_precision(text); });
  add_threads(command, options.threads);
}

void add_run(CLI::App& app, RunArguments& arguments, const Ranks& ranks) {
  CLI::App& command = *app.add_subcommand("run", "Compute the loss map of a magnet");
  add_path(command, "case", arguments.case_file, "The case file (YAML)")->required();
  add_path(command, "--out", arguments.options.folder,
           "The folder for the results; by default CASE-results");
  add_engine_options(command, arguments.options.engine);
  command
      .add_option("--set", arguments.changes,
                  "Change a key of the case, such as adjust.rrr=100; it may be repeated")
      ->type_name("PATH=VALUE")
      ->allow_extra_args(false);
  command.add_flag("--dry-run", arguments.dry_run,
                   "Check the case, and print its size, what was read, and its files");
  command.add_flag("--check-step", arguments.options.check_step,
                   "Report how half the time step changes the loss");
  command.add_option("--checkpoint-every", arguments.checkpoint_every,
                     "A number of steps, or a time such as 10min");
  command.add_flag("--resume", arguments.options.resume, "Go on from the folder's checkpoint");
  command.footer(R"(A small case file:
  strand: nbti-54
  losses: all
  self_field_model: in_field
  coil: {map: magnet.map2d, reference_current: 550, length: 0.223, slices: 100}
  drive:
    current: {shape: ramp, to: 550, duration: 10}    # or a table: ramp.csv
    temperature: 1.9)");
  command.callback([&] { run_command(arguments, ranks); });
}

void add_study(CLI::App& app, StudyArguments& arguments, const Ranks& ranks) {
  CLI::App& command =
      *app.add_subcommand("study", "Run many variations of a case, and find the worst");
  add_path(command, "study", arguments.study_file, "The study file (YAML)")->required();
  add_path(command, "--out", arguments.options.folder,
           "The folder for the results; by default STUDY-results");
  add_engine_options(command, arguments.options.engine);
  command.add_flag("--dry-run", arguments.dry_run,
                   "Check and count the members, and estimate the time");
  command.add_flag("--resume", arguments.options.resume, "Keep the members that have finished");
  command.add_option("--member", arguments.member, "Run only this one, with all of a run's files")
      ->check(CLI::Range(std::size_t{1}, limits::members).description(""));
  command.footer(R"(A small study file:
  case: quench.yaml
  vary: {drive.discharge.current: [9000, 11850]}
  failures: 1
  spots: worst
  limits: {hottest: 350})");
  command.callback([&] { study_command(arguments, ranks); });
}

void add_impedance(CLI::App& app, ImpedanceArguments& arguments) {
  CLI::App& command = *app.add_subcommand(
      "impedance", "Find a magnet's inductance and resistance against frequency");
  add_path(command, "case", arguments.case_file, "The case file (YAML); its current is not used")
      ->required();
  command.add_option("--frequencies", arguments.frequencies, "In Hz, such as 1,10,30")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->required();
  command.add_option("--amplitude", arguments.amplitude, "Of the sine, in A")
      ->capture_default_str();
  command.add_option("--current", arguments.current, "The steady part, in A")
      ->capture_default_str();
  add_path(command, "--out", arguments.folder,
           "The folder for the results; by default CASE-impedance");
  add_engine_options(command, arguments.options);
  command.footer("For example:\n  rohf impedance dipole.yaml --frequencies 1,10,30 --amplitude 1");
  command.callback([&] { impedance_command(arguments); });
}

void add_strand(CLI::App& app, StrandArguments& arguments) {
  CLI::App& command =
      *app.add_subcommand("strand", "Drive one point, and print its response as CSV");
  command.add_option("strand", arguments.strand, "A preset (see rohf info) or a strand file")
      ->required();
  add_path(command, "drive", arguments.drive,
           "A table of time, current, and optionally field (or bx and by) and temperature")
      ->required();
  command.add_option("--losses", arguments.losses, "all, or some of transport,magnetization")
      ->capture_default_str();
  add_columns(command, arguments.columns);
  add_path(command, "--plot", arguments.plot,
           "Draw the loops and the power to this .svg or .html file")
      ->check([](const std::string& text) {
        const std::string extension = lower(Path(text).extension().string());
        return extension == ".svg" || extension == ".html" ? ""
                                                           : "the name must end in .svg or .html";
      });
  add_engine_options(command, arguments.options);
  command.callback([&] { strand_command(arguments); });
}

void add_reference(CLI::App& app, ReferenceArguments& arguments) {
  CLI::App& command =
      *app.add_subcommand("reference", "Make reference runs for a round strand, to fit to");
  add_path(command, "geometry", arguments.geometry, "The geometry file (YAML)")->required();
  add_path(command, "--out", arguments.folder, "The folder for the runs")->required();
  add_threads(command, arguments.threads);
  command.footer(R"(A small geometry file:
  diameter: 1.0e-3
  filament_zone_diameter: 0.85e-3
  core_diameter: 0.3e-3
  copper_ratio: 1.5
  rrr: 100
  critical_current: 2500)");
  command.callback([&] { reference_command(arguments); });
}

void add_fit(CLI::App& app, FitArguments& arguments) {
  CLI::App& command = *app.add_subcommand("fit", "Fit a strand's chain of cells to reference runs");
  FitOptions& options = arguments.options;
  command
      .add_option_function<std::vector<std::string>>(
          "references",
          [&](const auto& paths) { arguments.references.assign(paths.begin(), paths.end()); },
          "Tables of time, current, flux and p_total; FiQuS text_output folders; or folders of "
          "either")
      ->type_name("PATH")
      ->required();
  add_path(command, "--out", arguments.paths.strand, "The strand file; by default it is printed");
  add_path(command, "--report", arguments.paths.page,
           "The page of loops and errors; by default beside the strand file");
  add_path(command, "--fiqus", arguments.paths.fiqus,
           "Also write the parameter CSV of FiQuS's solver");
  command.add_option("--cells", arguments.cells, "A number, or a range to sweep such as 3:15")
      ->capture_default_str();
  add_choice(command, "--memory", {"reversible", "lumped"}, "The memory rule",
             [&](const std::string& text) {
               options.memory = text == "lumped" ? MemoryRule::lumped : MemoryRule::reversible;
             });
  add_choice(command, "--objective", {"loss", "flux"},
             "loss weighs in the loss per cycle; flux is the paper's",
             [&](const std::string& text) { options.weighs_loss = text == "loss"; });
  command.add_flag("--rate-independent", options.rate_independent, "Keep every time constant at 0");
  command.add_option_function<double>(
      "--critical-current", [&](double current) { options.critical_current = current; },
      "A; by default that of constants.yaml, or else the largest current");
  command.add_option("--like", arguments.like,
                     "The strand that gives the constants that a fit cannot know");
  add_columns(command, arguments.columns);
  command.add_flag("--json", arguments.json, "Print the errors as JSON");
  add_threads(command, options.threads);
  command.callback([&] { fit_command(arguments); });
}

void add_fmu(CLI::App& app, FmuArguments& arguments) {
  CLI::App& command =
      *app.add_subcommand("fmu", "Turn a case's magnet into a unit for Simulink, Modelica or FMPy");
  add_path(command, "case", arguments.case_file, "The case file (YAML)")->required();
  add_path(command, "--out", arguments.unit, "The unit to write, such as magnet.fmu")->required();
  command.callback([&] { fmu_command(arguments); });
}

void add_import(CLI::App& app, ImportArguments& arguments) {
  CLI::App& command =
      *app.add_subcommand("import", "Turn STEAM's model of a magnet into cases and strand files");
  add_path(command, "model", arguments.model, "The modelData file (YAML)")->required();
  add_path(command, "--out", arguments.folder, "The folder for the files")->required();
  add_threads(command, arguments.threads);
  command.callback([&] { import_command(arguments); });
}

void add_bench(CLI::App& app, bench::Request& request) {
  CLI::App& command = *app.add_subcommand("bench", "Measure the throughput of this machine");
  add_engine_options(command, request.options);
  command
      .add_option_function<std::vector<double>>(
          "--points",
          [&](const auto& counts) { request.points.assign(counts.begin(), counts.end()); },
          "One or more numbers of points")
      ->delimiter(',')
      ->check(CLI::Range(1.0, static_cast<double>(limits::points)).description(""))
      ->type_name("N");
  command.add_option("--cells", request.cells, "One or more numbers of cells")
      ->delimiter(',')
      ->check(CLI::Range(1, max_cells));
  command.add_option("--workload", request.workloads, "One or more; by default those of one chain")
      ->delimiter(',')
      ->check(CLI::IsMember(
          std::vector<std::string>(bench::Workload::names.begin(), bench::Workload::names.end())));
  command.add_option_function<std::string>(
      "--losses",
      [&](const std::string& text) {
        if (parse_losses(text).magnetization) request.workloads = {"magnetized"};
      },
      "all: the same as --workload magnetized");
  command.add_option("--steps", request.steps, "Steps in one timed run")
      ->check(CLI::Range(1, 1'000'000).description(""));
  command
      .add_option("--triad-elements", request.triad_elements,
                  "Its three arrays must outgrow the caches")
      ->check(CLI::Range(1, 1 << 30).description(""))
      ->capture_default_str();
  command.add_option("--members", request.members, "Time only a study, of so many small quenches")
      ->check(CLI::Range(std::size_t{1}, limits::members).description(""));
  command.add_flag("--json")->description("Print JSON in place of a table");
  command.footer(
      "With neither --points nor --cells, it sweeps those, the precision and the threads.");
  command.callback([&] {
    request.precision_given = command.count("--precision") > 0;
    bench_command(request, command.count("--json") > 0);
  });
}

void dispatch(std::vector<std::string> arguments, const Ranks& ranks) {
  CLI::App app(
      "The flux, voltage and loss of superconducting strands, by the ROHF and ROHM models.",
      "rohf");
  app.set_version_flag("--version", "rohf " + std::string(version()));
  app.require_subcommand(1);
  RunArguments run;
  StudyArguments study;
  ImpedanceArguments impedance;
  StrandArguments strand;
  ReferenceArguments reference;
  FitArguments fit;
  ImportArguments imported;
  FmuArguments fmu;
  bench::Request bench;
  add_run(app, run, ranks);
  add_study(app, study, ranks);
  add_impedance(app, impedance);
  add_import(app, imported);
  add_fmu(app, fmu);
  add_strand(app, strand);
  add_reference(app, reference);
  add_fit(app, fit);
  add_bench(app, bench);
  app.add_subcommand("schema", "Print the JSON Schema of case files, for an editor")
      ->callback(schema_command);
  app.add_subcommand("info", "List the back ends, devices and presets")->callback(info_command);

  std::vector<std::string> commands;
  for (const CLI::App* command : app.get_subcommands({})) commands.push_back(command->get_name());
  if (arguments.empty()) throw InputError("a command is needed\n\n" + app.help());
  if (!arguments[0].starts_with('-') &&
      std::find(commands.begin(), commands.end(), arguments[0]) == commands.end()) {
    throw InputError(fmt::format("there is no command {}{}", cite(arguments[0]),
                                 suggest(arguments[0], commands)));
  }
  const bool takes_ranks = arguments[0] == "run" || arguments[0] == "study";
  if (ranks.size() > 1 && !takes_ranks) {
    throw InputError("only `rohf run` and `rohf study` work under mpirun");
  }
  if (ranks.size() == 1 && takes_ranks && is_launched_with_others()) {
    throw InputError("this rohf was built without MPI, and cannot share a run among ranks");
  }
  try {
    std::reverse(arguments.begin(), arguments.end());
    app.parse(arguments);
  } catch (const CLI::ParseError& failure) {
    if (failure.get_exit_code() != 0) {
      throw InputError(fmt::format("{}; see --help", failure.what()));
    }
    if (ranks.leads()) app.exit(failure);
  }
}

}  // namespace

bool is_launched_with_others() {
  const auto several = [](const char* variable) {
    const char* size = std::getenv(variable);
    return size != nullptr && parse_number(size).value_or(1) > 1;
  };
  return several("OMPI_COMM_WORLD_SIZE") || several("PMI_SIZE") ||
         (std::getenv("PMIX_RANK") != nullptr && several("SLURM_STEP_NUM_TASKS"));
}

int main(std::vector<std::string> arguments, const Ranks& ranks) {
  const auto fail = [&](std::string_view cause, int status) {
    // A rank that fails alone would leave the others waiting for it.
    const bool alone = !ranks.all_failed();
    if (ranks.leads() || alone) tell(fmt::format("rohf: {}", cause));
    if (alone) ranks.abort(status);
    return status;
  };
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on the size of files is then an error like a full disk
  try {
    dispatch(std::move(arguments), ranks);
    return 0;
  } catch (const InputError& failure) {
    return fail(failure.what(), 2);
  } catch (const std::bad_alloc&) {
    return fail("out of memory", 1);
  } catch (const std::exception& failure) {
    return fail(failure.what(), 1);
  }
}

}  // namespace rohf::cli
