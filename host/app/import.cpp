#include "host/app/commands.hpp"
#include "host/app/terminal.hpp"
#include "host/formats/output_file.hpp"
#include "host/formats/text_file.hpp"
#include "host/read/reference_files.hpp"
#include "host/steam/imported_files.hpp"

namespace rohf::app {
namespace {

constexpr std::size_t most_bytes = std::size_t{1} << 30;

std::string strand_text(const SteamConductor& conductor, Reading& reading, int threads) {
  const std::string datasheet = datasheet_text(conductor);
  std::string text =
      "# To change this datasheet, keep just these lines, without their #: rohf then fits it "
      "anew.\n# ";
  for (const char letter : datasheet + low_field_text(conductor))
    text += letter == '\n' ? "\n# " : std::string(1, letter);
  const Study study = parse_study(Yaml::parse(datasheet, conductor.name), reading);
  return text.substr(0, text.size() - 2) + "\n" + fit_yaml(fit_study(study, threads)) +
         low_field_text(conductor);
}

}  // namespace

void import_command(const ImportArguments& arguments) {
  Reading reading;
  reading.notes.file(arguments.model);
  const SteamModel model = parse_steam_model(Yaml::read(arguments.model), reading);
  Staging staging;
  // These files are for the user to edit, so none is replaced by another text.
  const auto add = [&](const std::string& name, std::string_view text) {
    const Path path = arguments.folder / name;
    if (std::error_code ignored; exists(path, ignored) && read_bytes(path, most_bytes) != text) {
      throw InputError(path.string() +
                       " exists and would be replaced: remove it, or import to another folder");
    }
    staging.add(path, text);
  };
  if (model.solenoids.empty())
    add("magnet.map2d",
        model.is_renumbered ? map_text(model.coil) : read_bytes(model.map, most_bytes));
  add("case.yaml", ramp_case_text(model));
  add("discharge.yaml", discharge_case_text(model));
  add("quench.yaml", quench_case_text(model));
  add("study.yaml", study_text(model));
  for (const SteamConductor& conductor : model.conductors) {
    tell(fmt::format("Fitting {}, whose critical current is {:.0f} A.", conductor.name,
                     conductor.strand.critical_current));
    add(conductor.name + ".yaml", strand_text(conductor, reading, arguments.threads));
  }
  staging.publish();
  for (const std::string& remark : model.remarks) tell(remark);
  tell(fmt::format("Next: rohf run {}, or discharge.yaml or quench.yaml beside it",
                   (arguments.folder / "case.yaml").string()));
}

}  // namespace rohf::app
