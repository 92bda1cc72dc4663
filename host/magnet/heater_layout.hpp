#pragma once

#include "host/coil/magnet_plan.hpp"
#include "host/engine/heater_strips.hpp"

namespace rohf {

/// How a magnet's heaters are cut into stacks of thin layers: one from a strip to each of its
/// turns, one for what it overhangs of those, and one through its backing to the bath.
struct HeaterLayout {
  struct Stack {
    std::vector<Layer> layers;
    double width;
    std::optional<std::size_t> turn;  ///< none if it ends at the bath's temperature
    std::size_t slot = 0;             ///< its turn's and its strip's place in [turn][strip]
    std::size_t index = 0;            ///< in a HeaterJob
  };

  std::vector<std::vector<Stack>> stacks;  ///< of each strip
  std::size_t strips_a_turn = 0;           ///< at most
  std::vector<kernels::Strip> strips;
  std::size_t all_stacks = 0;  ///< of a HeaterJob

  explicit HeaterLayout(const MagnetPlan& plan);
  [[nodiscard]] HeaterStrips::Setup setup() const;
};

}  // namespace rohf
