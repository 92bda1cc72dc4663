#pragma once

#include "host/base/ranks.hpp"
#include "host/coil/harmonics.hpp"

namespace rohf {

/// On rank 0: [OfTrial][turn], from each rank's [OfTrial][turn][slice]. It adds in the order in
/// which one device would, so the sums do not depend on the number of ranks.
std::vector<double> fold_over_ranks(const Ranks& ranks, const std::vector<double>& own, int columns,
                                    std::size_t turns);

/// On rank 0: the sums over the ranks. They depend on their number in the last bits.
std::vector<Multipoles> add_over_ranks(const Ranks& ranks, const std::vector<Multipoles>& own);

}  // namespace rohf
