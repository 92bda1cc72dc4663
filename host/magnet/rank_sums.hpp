#pragma once

#include <algorithm>

#include "host/base/ranks.hpp"

namespace rohf {

/// On rank 0: [OfTrial][turn], from each rank's [OfTrial][turn][slice]. It adds in the order in
/// which one device would, so the sums do not depend on the number of ranks.
std::vector<double> fold_over_ranks(const Ranks& ranks, const std::vector<double>& own, int columns,
                                    std::size_t turns);

/// On rank 0: a sum for each row, from each rank's [row][piece]. It adds the pieces in their order,
/// so the sums do not depend on the number of ranks either.
template <class Piece>
std::vector<Piece> add_over_ranks(const Ranks& ranks, const std::vector<Piece>& own,
                                  std::size_t rows) {
  std::vector<Piece> sums(rows);
  for (const std::string& bytes : ranks.gather(to_bytes(own))) {
    const std::vector<Piece> pieces = from_bytes<Piece>(bytes);
    for (std::size_t i = 0; i < pieces.size(); ++i) {
      Piece& sum = sums[i / (pieces.size() / rows)];
      std::ranges::transform(sum, pieces[i], sum.begin(), std::plus());
    }
  }
  return sums;
}

}  // namespace rohf
