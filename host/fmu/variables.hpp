#pragma once

/// What `rohf fmu` and the unit that it makes agree on.

#include <string_view>

namespace rohf::fmu {

/// The value references. A section's three follow these, from `first_of_section`.
enum Reference : unsigned { initial_current, fire, hottest, p_total, first_of_section };
enum OfSection : unsigned { voltage, current, resistance, of_a_section };

/// In the unit's resources. Its lines are the GUID, the initial current, and the case's path.
inline constexpr std::string_view index_file = "unit.txt";

}  // namespace rohf::fmu
