#pragma once

#include "host/run/discharge_results.hpp"

namespace rohf {

/// What a ramp that heats its coil gives besides its series and its losses.
struct HeatResults {
  double hottest = 0, hottest_time = 0;  ///< K and s
  std::size_t hottest_site = 0;
  double least_margin = 0;  ///< K, to the temperature at which a strand passes Ic
  std::size_t margin_turn = 0;
  double made = 0, to_bath = 0, absorbed = 0;  ///< J
  std::vector<Frame> frames;
  std::string failure;  ///< why it stopped early, if it did

  /// What is missing from the heat's account, as a share of what was made.
  [[nodiscard]] double error() const { return made > 0 ? 1 - (to_bath + absorbed) / made : 0; }
};

}  // namespace rohf
