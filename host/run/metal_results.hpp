#pragma once

#include "host/coil/harmonics.hpp"

namespace rohf {

class MetalCurrents;

/// What has become of the metal in a run.
struct MetalResults {
  struct Part {
    double energy = 0, hottest = 0;  ///< J and K
    /// m: its cells' depth, and the skin depth at the frequency that is typical of its loss, in the
    /// body that is worst resolved.
    double cell_depth = 0, skin_depth = HUGE_VAL;
  };
  struct Cell {
    std::size_t part;
    Polygon corners;
    double loss;  ///< J/m3
  };

  std::vector<Part> parts;  ///< as MagnetPlan::metal
  std::vector<Cell> cells;
  Waveform harmonics;  ///< Multipoles at each step, if the case wants them

  MetalResults(const MagnetPlan& plan, const MetalCurrents& metal, Waveform by_step);

  [[nodiscard]] double energy() const;
  [[nodiscard]] Multipoles harmonics_at(double time) const;
  [[nodiscard]] std::vector<std::string> warnings(const MagnetPlan& plan) const;
};

}  // namespace rohf
