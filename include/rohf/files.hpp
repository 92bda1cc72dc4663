#pragma once

/// Strand, case and state files. These are in rohf::rohf, and not in rohf::engine.

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "rohf/engine.hpp"
#include "rohf/magnet.hpp"

#pragma GCC visibility push(default)
namespace rohf {

[[nodiscard]] std::vector<std::string> preset_names();

/// A preset, or else a strand file.
[[nodiscard]] Strand load_strand(const std::string& name_or_path);

/// The text of a strand file that loads as exactly this strand.
[[nodiscard]] std::string to_yaml(const Strand& strand);
void save_strand(const Strand& strand, const std::filesystem::path& path);

/// Writes the committed state, the energies and the lengths to an HDF5 file, which appears whole or
/// not at all.
void save_state(const Engine& engine, const std::filesystem::path& path);

/// Commits a saved state to an engine with the same strands and regions, on any back end. A file
/// that is refused leaves the engine as it was.
void load_state(Engine& engine, const std::filesystem::path& path);

/// The magnet of a case file, which needs no drive. Of a discharge it keeps the quenches, the
/// heaters and the accuracy, and leaves the circuit to the solver. The losses are the case's, and
/// not the options'. `heat` takes the place of the case's own key, which by default is true.
[[nodiscard]] Magnet load_magnet(const std::filesystem::path& case_file,
                                 const Options& options = {}, std::optional<bool> heat = {});
/// What its user should know of its case, and of its results so far.
[[nodiscard]] std::vector<std::string> warnings_of(const Magnet& magnet);

/// The same two for a magnet of the same case, with its results so far.
void save_state(const Magnet& magnet, const std::filesystem::path& path);
void load_state(Magnet& magnet, const std::filesystem::path& path);

/// Writes the files and the report that `rohf run` would, of all the steps that have been
/// committed. Returns the text of summary.json.
std::string write_results(const Magnet& magnet, const std::filesystem::path& folder);
/// The same, with some warnings of the solver's own.
std::string write_results(const Magnet& magnet, const std::filesystem::path& folder,
                          std::vector<std::string> warnings);

}  // namespace rohf
#pragma GCC visibility pop
