#pragma once

#include <optional>

namespace rohf {

struct Results;

/// What a solenoid's data sheet gives, at the run's highest current.
struct SolenoidFigures {
  double current = 0;                        ///< A
  double central_field = 0, peak_field = 0;  ///< T; the second is at the middle of a strand
  double inductance = 0, stored_energy = 0;  ///< H and J, in air

  /// None unless rohf has wound the coil, and it has one circuit.
  static std::optional<SolenoidFigures> of(const Results& results);
};

}  // namespace rohf
