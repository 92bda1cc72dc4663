#pragma once

/// The heat capacity of a strand with its share of the cable, as the kernels take it.

#include "host/coil/coil.hpp"
#include "kernels/physics/heat.hpp"

namespace rohf {

/// What a strand would need to have a heat capacity, or nothing.
std::string lack_of_heat_capacity(const Strand& strand);

/// A strand with its share of a turn of so many. Appends its tables. The cable may be null.
kernels::HeatMaterial tabulate_heat(const Strand& strand, const Cable* cable, std::size_t strands,
                                    std::vector<double>& tables);

}  // namespace rohf
