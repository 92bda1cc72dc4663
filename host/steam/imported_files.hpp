#pragma once

/// The texts of the files that `rohf import` writes.

#include "host/steam/steam_model.hpp"

namespace rohf {

/// In ROXIE's layout.
std::string map_text(const Coil& coil);
/// The last line of a strand's `magnetization`, if its Jc fit needs one.
std::string low_field_text(const SteamConductor& conductor);
/// What `rohf reference` takes.
std::string datasheet_text(const SteamConductor& conductor);
std::string ramp_case_text(const SteamModel& model);
std::string discharge_case_text(const SteamModel& model);
std::string quench_case_text(const SteamModel& model);
std::string study_text(const SteamModel& model);

}  // namespace rohf
