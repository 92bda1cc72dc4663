#pragma once

#include <algorithm>

#include "host/base/text.hpp"
#include "host/coil/coil.hpp"
#include "host/coil/metal.hpp"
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

  /// As much of a length around a position as lies on a turn that is `whole` long.
  static Spot around(double position, double length, double whole) {
    return {std::max(0.0, position - length / 2), std::min(whole, position + length / 2)};
  }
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

  double start = 0;  ///< m, the z at which the strip starts
  double scale = 1;  ///< the mean Coil::scale_of() its turns

  /// How much of the strip is bare up to a z (m). It starts with half a station.
  [[nodiscard]] double bare_until(double z) const {
    const double along = std::clamp(z - start, 0.0, length) + bare / 2;
    const double periods = std::floor(along / (bare + plated));
    return periods * bare + std::min(along - periods * (bare + plated), bare) - bare / 2;
  }
  /// The same in the metres of Coil::mesh_length().
  [[nodiscard]] double bare_on_mesh(double z) const { return bare_until(z * scale) / scale; }
  /// Whether it leaves enough of a coil of this length (m) uncovered for its place to matter.
  [[nodiscard]] bool is_short_for(double coil_length) const { return length < 0.95 * coil_length; }
};

/// How a metre of a turn passes heat to the bath: directly, or through a wetted surface behind its
/// insulation.
struct Cooling {
  double conductance = 0;  ///< W/(m K)
  double coefficient = 0;  ///< W/(m2 K)
  double wetted = 0;       ///< m, the surface's width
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
  bool screens = false;  ///< whether the strands feel one another's moments
  std::vector<MetalPart> metal;
  std::vector<Yoke> yokes;  ///< at least one, where anything acts back on the field

  // The rest matters only where it is stepped as a Magnet.
  /// A, the lowest and the highest, where the current is imposed. The magnet then needs no
  /// inductance, and judges a step by its heat alone.
  std::optional<std::array<double, 2>> imposed_currents;
  std::vector<Cooling> cooling;  ///< of each turn; empty if nothing cools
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
  /// Whether an account is kept of its heat.
  [[nodiscard]] bool has_bath() const {
    const auto warms = [](const MetalPart& part) { return part.material != Metal::unknown; };
    return heats && (!cooling.empty() || imposed_currents || std::ranges::any_of(metal, warms));
  }
  /// Whether the field is more than that of the circuit's currents.
  [[nodiscard]] bool acts_back() const { return screens || !metal.empty(); }
  [[nodiscard]] bool can_resist(const Strand& strand) const {
    return strand.joule_loss && losses.transport &&
           !std::holds_alternative<ConstantSurface>(strand.critical_surface);
  }
  [[nodiscard]] double initial_temperature(std::size_t point) const {
    return temperature.waveform.value(0, temperature.column(coil, point));
  }
};

}  // namespace rohf
