#pragma once

/// What the readers refuse to go past. docs/files.md lists these.

#include <cstddef>

namespace rohf::limits {

inline constexpr std::size_t table_bytes = std::size_t{4} << 30;
inline constexpr std::size_t line_length = 1 << 16;
inline constexpr std::size_t columns = 4096;
inline constexpr std::size_t title_lines = 100;
inline constexpr std::size_t yaml_bytes = std::size_t{4} << 20;
inline constexpr std::size_t yaml_depth = 32;
inline constexpr std::size_t yaml_aliases = 1000;
inline constexpr std::size_t yaml_values = 1'000'000;  ///< with every alias written out
inline constexpr std::size_t steps = 100'000'000;
inline constexpr std::size_t slices = 100'000'000;
inline constexpr std::size_t points = 100'000'000'000;
inline constexpr std::size_t computed_strands = 200'000;  ///< whose fields come from Biot-Savart
inline constexpr std::size_t field_terms = 64;            ///< circuits times maps
inline constexpr std::size_t temperatures = 200'000'000;  ///< times by blocks, slices or strands
inline constexpr double cells = 1e9;                      ///< along the turns of a magnet
inline constexpr std::size_t cliq_units = 48;
inline constexpr std::size_t discharge_steps = 2'000'000;
inline constexpr std::size_t cliq_sections = 24;
inline constexpr std::size_t cycles = 100'000;
inline constexpr std::size_t snapshots = 100;
inline constexpr std::size_t metal_parts = 32;
inline constexpr std::size_t corners = 1000;     ///< of a polygon
inline constexpr std::size_t members = 100'000;  ///< of a study

}  // namespace rohf::limits
