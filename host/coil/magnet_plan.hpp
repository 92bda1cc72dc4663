#pragma once

#include "host/base/text.hpp"
#include "host/coil/coil.hpp"
#include "host/coil/waveform.hpp"
#include "rohf/options.hpp"
#include "rohf/strand.hpp"

namespace rohf {

/// The temperature of every point of a coil, in time.
struct Temperature {
  /// What the waveform has a column for.
  enum class By { coil, block, slice, site };

  By by = By::coil;
  Waveform waveform;

  [[nodiscard]] std::size_t column(const Coil& coil, std::size_t point) const;
};

/// The parts of a coil that each have a current of their own.
struct Sections {
  std::vector<std::string> names;
  std::vector<std::size_t> of_turn;

  static Sections whole(const Coil& coil);
  [[nodiscard]] std::size_t size() const { return names.size(); }
};

/// A stretch of a turn, in m from z = 0.
struct Spot {
  double from = 0, to = 0;
};

/// Turns that are normal from a time on.
struct ForcedQuench {
  std::vector<std::size_t> turns;
  double at = 0;               ///< s
  std::optional<Spot> spot{};  ///< by default the whole length
};

struct Layer {
  Insulator material;
  double thickness;  ///< m
};

/// A strip of steel along the edge of some turns, and the capacitor that fires it.
struct Heater {
  std::vector<std::size_t> turns;
  double at = 0;                                        ///< s after the heaters' clocks start
  double voltage = 0, capacitance = 0, resistance = 0;  ///< V, F, and Ohm in series
  double width = 0, thickness = 0, length = 0;          ///< m, of the strip
  double bare = 0, plated = 0;                          ///< m, of a station and between two
  std::vector<Layer> foil{}, backing{};                 ///< from the steel outwards

  /// How much of the stretch from 0 to z is bare. It starts with half a station.
  [[nodiscard]] double bare_until(double z) const {
    const double periods = std::floor((z + bare / 2) / (bare + plated));
    return periods * bare + std::min(z + bare / 2 - periods * (bare + plated), bare) - bare / 2;
  }
};

/// Where the harmonics of the field are wanted, in m.
struct Aperture {
  double radius = 0;
  double x = 0, y = 0;
  double yoke_radius = 0;  ///< of ideal iron around that centre; 0 for none
};

inline constexpr std::string_view needed_to_resist =
    "the strand's joule_loss, a critical surface that is not constant, and 'transport' among the "
    "losses";

/// What a magnet is, apart from what drives it.
struct MagnetPlan {
  Path source;
  Coil coil;
  std::vector<Strand> strands;
  std::vector<std::string> strand_names;
  std::vector<std::size_t> strand_of_block;
  Losses losses;  ///< those that are computed
  Temperature temperature;
  std::optional<Aperture> aperture;

  // The rest matters only where the magnet has terminals.
  Sections sections;
  /// Pairs of |I| and the differential inductance over that in air. Empty if not given.
  std::vector<std::array<double, 2>> inductance_factor;
  std::vector<std::size_t> winding_order;  ///< the turns, as the current meets them; may be empty
  std::vector<ForcedQuench> quenches;
  std::vector<Heater> heaters;
  bool heats = true;
  double accuracy = 1;     ///< divides the errors that a step may make
  double cell_length = 0;  ///< m, at most, of the cells along the turns; 0 if there are none
  double horizon = 1e-3;   ///< s: how long it is expected to be stepped, at least

  [[nodiscard]] const Strand& strand_of(std::size_t site) const {
    return strands[strand_of_block[coil.sites[site].block]];
  }
  [[nodiscard]] const Strand& strand_of(const Turn& turn) const {
    return strands[strand_of_block[turn.block]];
  }
  [[nodiscard]] bool can_resist(const Strand& strand) const {
    return strand.joule_loss && losses.transport &&
           !std::holds_alternative<ConstantSurface>(strand.critical_surface);
  }
  [[nodiscard]] double initial_temperature(std::size_t point) const {
    return temperature.waveform.value(0, temperature.column(coil, point));
  }
};

}  // namespace rohf
