#pragma once

/// The heat capacity of a strand with its share of the cable, as the kernels take it.

#include "host/coil/coil.hpp"
#include "kernels/physics/heat.hpp"

namespace rohf {

/// K: far past the melting of any solder, and near the end of the materials' laws.
inline constexpr double hottest_believed = 1300;

/// What a strand would need to have a heat capacity, or nothing.
std::string lack_of_heat_capacity(const Strand& strand);

/// A strand with its share of a turn of so many. Appends its tables. The cable may be null.
kernels::HeatMaterial tabulate_heat(const Strand& strand, const Cable* cable, std::size_t strands,
                                    std::vector<double>& tables);

}  // namespace rohf
