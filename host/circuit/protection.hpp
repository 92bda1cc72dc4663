#pragma once

#include <optional>
#include <vector>

#include "host/coil/waveform.hpp"

namespace rohf {

struct Dump {
  double resistance = 0;  ///< Ohm
  double at = 0;          ///< s
};

/// A charged capacitor and a resistor in series, switched across some turns.
struct Cliq {
  std::vector<std::size_t> turns;
  double capacitance = 0;  ///< F
  double voltage = 0;      ///< V; if positive, it first raises the current in its turns
  double resistance = 0;   ///< Ohm
  double at = 0;           ///< s
};

/// Turns that are normal from a time on, as under a heater.
struct ForcedQuench {
  std::vector<std::size_t> turns;
  double at = 0;  ///< s
};

/// The circuit in which a magnet discharges.
struct Protection {
  double current = 0;     ///< A, at t = 0
  double duration = 0;    ///< s
  double resistance = 0;  ///< Ohm, in the loop throughout
  std::optional<Dump> dump;
  std::optional<Cliq> cliq;
  std::vector<ForcedQuench> quenches;
  bool heats = true;
  double accuracy = 1;  ///< divides the errors that a step may make
  /// The differential inductance over that in air, against |I|, which stands in for the time.
  std::optional<Waveform> inductance_factor;
  std::vector<std::size_t> winding_order;  ///< the turns, as the current meets them; may be empty
};

}  // namespace rohf
