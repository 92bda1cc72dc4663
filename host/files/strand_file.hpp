#pragma once

#include "host/files/table.hpp"
#include "host/files/yaml.hpp"
#include "rohf/files.hpp"

namespace rohf {

struct Preset {
  std::string_view name;
  std::string_view text;  ///< a strand file, whose first line is a comment that describes it
};
/// The files in presets/, which the build embeds.
std::vector<Preset> presets();
bool is_preset(std::string_view name);

Strand parse_strand(const Yaml& yaml);
/// The keys that say what a strand is made of, apart from its critical current.
void parse_material(const Yaml& yaml, Strand& strand);

/// A preset's name, a file's name, or a strand written out in place.
Strand resolve_strand(const Yaml& yaml);

/// FiQuS's parameter table, in its fitter's spelling or its solver's.
std::vector<Cell> parse_cells(const Table& table);
std::string to_fiqus_csv(const std::vector<Cell>& cells);

}  // namespace rohf
