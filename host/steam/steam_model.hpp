#pragma once

/// What rohf can use of a magnet in the modelData format of CERN's STEAM framework.

#include <optional>

#include "host/circuit/protection.hpp"
#include "host/coil/coil.hpp"
#include "host/formats/reading.hpp"
#include "host/formats/yaml.hpp"
#include "rohf/strand.hpp"

namespace rohf {

struct SteamConductor {
  std::string name;                 ///< fit for a file's name
  std::vector<std::string> blocks;  ///< of the map
  Strand strand;                    ///< all but its cells
  double copper_ratio = 0, core_diameter = 0;
  std::optional<Cable> cable{};  ///< of a Rutherford cable
};

struct SteamModel {
  std::string name;
  Path map;
  double reference_current = 0, length = 0, conductor_length = 0, temperature = 0;
  bool map_holds_self_field = true;
  std::vector<SteamConductor> conductors;
  std::vector<std::array<double, 2>> inductance_factor;
  Protection protection;  ///< its CLIQ unit has no turns, but these blocks
  std::vector<std::string> cliq_blocks;
  std::vector<std::string> remarks;  ///< what was left out or assumed, as sentences
};

SteamModel parse_steam_model(const Yaml& yaml, Reading& reading);

}  // namespace rohf
