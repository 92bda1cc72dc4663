#pragma once

/// What rohf can use of a magnet in the modelData format of CERN's STEAM framework.

#include "host/circuit/protection.hpp"
#include "host/coil/solenoid.hpp"
#include "host/formats/reading.hpp"
#include "host/steam/steam_keys.hpp"

namespace rohf {

struct SteamConductor {
  std::string name;                 ///< fit for a file's name
  std::vector<std::string> blocks;  ///< of the map
  Strand strand;                    ///< all but its cells
  double copper_ratio = 0, core_diameter = 0;
  Cable cable{};
  double twist_factor = 1;  ///< a strand's length over the cable's
};

/// A turn's index is STEAM's number of that half-turn, less 1.
struct SteamModel {
  std::string name;
  Path map;
  Coil coil{};                 ///< with the map's own currents and field
  bool is_renumbered = false;  ///< whether the coil's conductors differ from the map's
  std::vector<std::size_t> group_of_turn{};
  std::vector<SolenoidPlan> solenoids{};  ///< in place of a map; their cables are the conductors
  double reference_current = 0, length = 0, conductor_length = 0, temperature = 0;
  bool map_holds_self_field = true;
  std::array<double, 2> background_field{};
  std::vector<SteamConductor> conductors{};
  std::vector<std::array<double, 2>> inductance_factor{};
  double wedge_rrr = 0;  ///< of copper wedges; 0 for none
  Protection protection{};
  double supply_off = 0;  ///< s on the model's clock; the protection's times count from it
  std::vector<Heater> heaters{};

  /// Of the case that starts from a spot.
  std::vector<ForcedQuench> spots{};
  Detection detection{};
  bool assumes_spot = false, assumes_detection = false;

  std::vector<std::string> remarks{};  ///< what was left out or assumed, as sentences
};

SteamModel parse_steam_model(const Yaml& yaml, Reading& reading);

/// The parts of that.
SteamConductor parse_steam_conductor(const Yaml& yaml, std::string name, double temperature,
                                     SteamKeys& keys);
void parse_steam_solenoids(const Yaml& yaml, SteamModel& model, SteamKeys& keys);
/// Fit for a file, of the conductor with this index.
std::string steam_strand_name(const Yaml& conductor, std::size_t index, SteamKeys& keys);
void parse_steam_protection(const Yaml& yaml, SteamModel& model, SteamKeys& keys);
void parse_steam_heaters(const Yaml& yaml, SteamModel& model, SteamKeys& keys);
void parse_steam_quench(const Yaml& yaml, SteamModel& model, SteamKeys& keys);

}  // namespace rohf
