#pragma once

#include "rohf/magnet.hpp"

namespace rohf {

/// A steady current with a sine on it, in A and Hz.
struct Sine {
  double current = 0, amplitude = 1, frequency = 1;
};

/// What a magnet is to a settled sine.
struct Impedance {
  double frequency = 0;   ///< Hz
  double inductance = 0;  ///< H, from the first harmonic of the flux
  Ledger winding;         ///< Ohm: each kind of loss, over the mean square of the sine
  double metal = 0;       ///< Ohm
  bool has_settled = false;

  [[nodiscard]] double resistance() const { return winding.total() + metal; }
};

/// Starts the magnet anew. All of its sections carry the current.
Impedance find_impedance(Magnet& magnet, const Sine& sine);

}  // namespace rohf
