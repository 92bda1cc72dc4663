#pragma once

#include "host/run/results.hpp"

namespace rohf {

/// A live picture also carries the values that loss_picture.js shows.
enum class Picture { still, live };

/// The cross-section as SVG, coloured by total loss. A table of points is seen along z.
std::string loss_picture(const Coil& coil, const LossTally& loss, Picture kind);

}  // namespace rohf
