#include <algorithm>
#include <fstream>
#include <set>

#include "host/app/commands.hpp"
#include "host/app/terminal.hpp"
#include "host/fmu/binaries.hpp"
#include "host/fmu/description.hpp"
#include "host/fmu/variables.hpp"
#include "host/fmu/zip.hpp"
#include "host/formats/output_file.hpp"

#include "host/read/case_file.hpp"
#include "host/write/publish.hpp"

namespace rohf::app {
namespace {

std::string all_bytes(const Path& path) {
  std::string bytes(file_size(path), 0);
  if (!std::ifstream(path, std::ios::binary).read(bytes.data(), std::ssize(bytes)))
    throw Error(path.string() + " cannot be read");
  return bytes;
}

Path plain(const Path& path) { return absolute(path).lexically_normal(); }

/// The deepest folder that holds all of the files, and all that their paths pass through.
Path common_folder(const Notes& notes) {
  Path folder = plain(notes.files[0].path).parent_path();
  for (const FileNote& file : notes.files) {
    Path walked;
    for (const Path& part : absolute(file.path)) {
      walked /= part;
      if (part != ".." && walked != absolute(file.path)) continue;
      while (*plain(walked).lexically_relative(folder).begin() == "..")
        folder = folder.parent_path();
    }
  }
  return folder;
}

/// A file's bytes, where it names the others by paths that hold wherever they are moved together.
std::string movable_bytes(const FileNote& file, const Notes& notes) {
  std::string bytes = all_bytes(file.path);
  for (const FileNote& other : notes.files) {
    if (file.is_listed() || !other.path.is_absolute()) continue;
    const std::string fixed = other.path.string();
    const std::string moving =
        plain(other.path).lexically_relative(plain(file.path).parent_path()).string();
    for (std::size_t at = 0; (at = bytes.find(fixed, at)) != std::string::npos; at += moving.size())
      bytes.replace(at, fixed.size(), moving);
  }
  return bytes;
}

void add_licences(fmu::Zip& zip) {
  const std::filesystem::directory_iterator entries(fmu::unit_licences());
  for (const Path& path : std::set<Path>(begin(entries), end(entries))) {
    std::string text = all_bytes(path);
    zip.add("documentation/licenses/" + path.filename().string(), text);
    if (path.filename() != fmu::missing_licences) continue;
    std::ranges::replace(text, '\n', ' ');
    tell_warnings(
        {fmt::format("This build found no licence for these parts of the unit: {}. Add them before "
                     "you pass it on.",
                     trim(text))});
  }
}

}  // namespace

void fmu_command(const FmuArguments& arguments) {
  const RunPlan run = load_case(arguments.case_file, {}, AsMagnet{});
  require_apart(arguments.unit, run.notes);
  tell_warnings(run.notes.warnings);
  fmu::Zip zip;
  const Path folder = common_folder(run.notes);
  const auto stored = [&](const Path& path) {
    return "case/" + plain(path).lexically_relative(folder).string();
  };
  std::map<std::string, std::string> files;
  for (const FileNote& file : run.notes.files)
    files[stored(file.path)] = movable_bytes(file, run.notes);
  std::size_t hash = 0;
  for (const auto& [name, bytes] : files) {
    zip.add("resources/" + name, bytes);
    hash = 31 * hash + std::hash<std::string>()(bytes);
  }
  const std::string guid = fmt::format("{{rohf-{}-{:016x}}}", version(), hash);
  const double current = run.circuits.empty() ? 0 : run.circuits[0].current.at(0);
  const bool is_whole = run.sections.names == Sections::whole(run.coil).names;
  zip.add(fmt::format("resources/{}", fmu::index_file),
          fmt::format("{}\n{}\n{}\n", guid, current, stored(arguments.case_file)));
  zip.add(
      "modelDescription.xml",
      fmu::model_description(arguments.unit.stem().string(), guid,
                             is_whole ? std::vector<std::string>() : run.sections.names, current));
  for (const auto& [name, path] : fmu::unit_binaries())
    zip.add("binaries/linux64/" + name, all_bytes(path));
  add_licences(zip);
  Staging staging;
  staging.add(arguments.unit, zip.finish());
  staging.publish();
  tell(
      fmt::format("Wrote {}, a co-simulation unit for FMI 2.0 on Linux.", arguments.unit.string()));
}

}  // namespace rohf::app
