#pragma once

/// Strand and state files. These are in rohf::rohf, and not in rohf::engine.

#include <filesystem>
#include <string>
#include <vector>

#include "rohf/engine.hpp"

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

}  // namespace rohf
#pragma GCC visibility pop
