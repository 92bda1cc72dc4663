#pragma once

#include "host/field/filaments.hpp"

namespace rohf {

/// The patterns in which current flows in a body. Alone, each decays by itself, and has a
/// resistance (Ohm) that is the number of the body's resistivity (Ohm m).
struct Modes {
  std::vector<double> inductances;  ///< H
  std::vector<double> currents;     ///< A, as [filament][mode]

  [[nodiscard]] std::size_t size() const { return inductances.size(); }

  /// The slowest few, and as many more as it takes to follow a uniform field and each of the
  /// `drives`, which are fluxes through the filaments, at any frequency. A straight body's modes
  /// carry no net current.
  static Modes of(std::span<const Filament> filaments, const Mutuals& mutuals, std::size_t slowest,
                  std::vector<std::vector<double>> drives);
};

}  // namespace rohf
