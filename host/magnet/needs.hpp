#pragma once

/// What a magnet asks of a machine.

#include "host/coil/magnet_plan.hpp"
#include "rohf/engine.hpp"

namespace rohf {

/// On all of the ranks together.
double magnet_bytes(const MagnetPlan& plan, std::size_t sections, std::span<const Region> regions,
                    const Options& options);

/// A few thousand points cannot fill a GPU, so `automatic` takes the CPU for those.
Options suited_to(const MagnetPlan& plan, Options options);

}  // namespace rohf
