#pragma once

/// The texts of the files that `rohf import` writes.

#include "host/steam/steam_model.hpp"

namespace rohf {

/// What `rohf reference` takes.
std::string datasheet_text(const SteamConductor& conductor);
std::string ramp_case_text(const SteamModel& model);
std::string discharge_case_text(const SteamModel& model);

}  // namespace rohf
