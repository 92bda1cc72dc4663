#include "host/app/commands.hpp"
#include "host/app/terminal.hpp"
#include "host/magnet/parts.hpp"
#include "host/read/case_file.hpp"
#include "host/run/magnet_run.hpp"
#include "host/write/impedance_files.hpp"
#include "host/write/run_files.hpp"

namespace rohf::app {
namespace {

/// The case's coil, at the temperature that it starts from, with nothing that drives or heats it.
RunPlan passive_case(const Path& file) {
  Yaml yaml = Yaml::read(file);
  const auto remove = [&](const Yaml& owner, const std::string& path) {
    if (owner.is_map() && owner.has(path.substr(path.find('.') + 1)))
      yaml = yaml.changed(path, Yaml::parse("null", file));
  };
  for (const char* key : {"time_step", "output"}) remove(yaml, key);
  for (const char* key : {"coil.cooling", "coil.cell_length"}) remove(yaml["coil"], key);
  if (yaml.has("drive")) {
    for (const char* key : {"drive.current", "drive.discharge", "drive.heat"})
      remove(yaml["drive"], key);
  }
  RunPlan plan = parse_case(yaml, file, {}, AsMagnet{false});
  if (plan.temperature.by != Temperature::By::slice) plan.coil.slices = 1;  // which are all alike
  return plan;
}

void judge_point(const Magnet& magnet, const Impedance& point, std::vector<std::string>& warnings) {
  const MagnetRun run(magnet);
  std::vector<std::string> own;
  if (const auto metal = run.metal_results()) own = metal->warnings(run.run());
  if (!point.has_settled) own.emplace_back("The cycles had not settled.");
  if (run.loads().first_above)
    own.emplace_back("The current passes Ic, so the resistance has a Joule loss in it.");
  if (!(point.inductance > 0))
    own.emplace_back("The strands' moments cancel the winding's inductance.");
  for (const std::string& warning : own)
    warnings.push_back(fmt::format("At {:g} Hz: {}", point.frequency, warning));
}

}  // namespace

void impedance_command(ImpedanceArguments arguments) {
  if (arguments.folder.empty()) arguments.folder = arguments.case_file.stem() += "-impedance";
  Range{1e-6, 1e6, "A"}.require("--amplitude", arguments.amplitude);
  ranges::current.require("--current", arguments.current);
  for (const double frequency : arguments.frequencies)
    Range{1e-6, 1e5, "Hz"}.require("a frequency", frequency);
  if (std::error_code ignored; exists(arguments.folder / series_file, ignored))
    throw InputError(arguments.folder.string() +
                     " holds a run, whose report would be replaced: write to another folder");

  Magnet magnet = magnet_at_rest(passive_case(arguments.case_file), arguments.options);
  const RunPlan& run = *magnet.parts().origin;
  ImpedanceSweep sweep{
      {arguments.current, arguments.amplitude}, {}, MagnetRun(magnet).case_warnings()};
  if (!run.losses.magnetization)
    sweep.warnings.emplace_back(
        "The case leaves out the magnetisation, which lowers a real magnet's inductance: add "
        "`losses: all`.");
  else if (!run.names_screening)
    sweep.warnings.emplace_back(
        "Under a small sine the strands screen one another. Without `screening: true` the "
        "inductance comes out too low.");
  for (const double frequency : arguments.frequencies) {
    const Impedance& point = sweep.points.emplace_back(
        find_impedance(magnet, {arguments.current, arguments.amplitude, frequency}));
    judge_point(magnet, point, sweep.warnings);
    tell(fmt::format("{:g} Hz: {} and {}", frequency, engineering(point.inductance, "H"),
                     engineering(point.resistance(), "Ohm")));
  }
  publish_impedance(run, sweep, arguments.folder);
  for (const std::string& warning : sweep.warnings) tell("warning: " + warning);
  tell("The report is " + (arguments.folder / page_file).string());
}

}  // namespace rohf::app
