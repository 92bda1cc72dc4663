#pragma once

#include "host/formats/named_file.hpp"
#include "host/read/adjust.hpp"
#include "rohf/files.hpp"

namespace rohf {

struct Preset {
  std::string_view name;
  std::string_view text;  ///< a strand file, whose first line is a comment that describes it
};
/// The files in presets/, which the build embeds.
std::vector<Preset> presets();
bool is_preset(std::string_view name);

Strand parse_strand(const Yaml& yaml, Reading& reading, const Adjustment& adjustment = {});
/// A preset, or else a strand file.
Strand read_strand(const std::string& name_or_path, Reading& reading);
/// The keys `diameter` and `magnetization`, of a strand that is otherwise whole. `zone_diameter`
/// (m) holds where they give none.
void parse_magnetization(const Yaml& yaml, Strand& strand, Reading& reading,
                         double zone_diameter = 0);
/// The key `magnetization.low_field_law`, which comes last: it turns a datasheet into a chain.
void parse_low_field_law(const Yaml& yaml, Strand& strand);
SelfFieldModel parse_self_field_model(const Yaml& yaml);
/// The keys that say what a strand is made of, apart from its critical current.
void parse_material(const Yaml& yaml, Strand& strand);

/// A preset's name, a file's name, or a strand written out in place.
Strand resolve_strand(const Yaml& yaml, Reading& reading, const Adjustment& adjustment);

/// FiQuS's parameter table, in its fitter's spelling or its solver's.
std::vector<Cell> parse_cells(const Table& table);

}  // namespace rohf
