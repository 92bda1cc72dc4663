#pragma once

/// How a file names blocks: "3", a range such as "1-12", or a list of those.

#include "host/coil/coil.hpp"
#include "host/formats/yaml.hpp"

namespace rohf {

/// "3.0" and "3" name the same block.
std::string block_name(const std::string& text);

std::vector<std::size_t> choose_blocks(const Coil& coil, const Yaml& choice);
/// The same for turns, by the numbers of their conductors.
std::vector<std::size_t> choose_turns(const Coil& coil, const Yaml& choice);

/// Those of a map's `blocks`, or of its `conductors`; rising.
std::vector<std::size_t> parse_turns(const Yaml& yaml, const Coil& coil);

/// For each block, which entry of a map names it. Other blocks get the entry "default", or else
/// `otherwise`.
std::vector<std::size_t> assign_blocks(const Coil& coil, const Yaml& map,
                                       std::optional<std::size_t> otherwise);

}  // namespace rohf
