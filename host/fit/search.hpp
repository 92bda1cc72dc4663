#pragma once

#include "host/fit/misfit.hpp"

namespace rohf {

struct SearchOptions {
  int cells = 7;
  double critical_current = 0;
  bool rate_independent = false;
  double loss_weight = 0;
  int threads = 0;
};

/// The paper's steps 1 to 3: even coercivities, and weights from the slowest, largest rise.
std::vector<Cell> first_guess(const std::vector<Reference>& runs, const SearchOptions& options);

/// Bounded L-BFGS from that guess and from a few variations of it. The cells come sorted.
std::vector<Cell> search_chain(const std::vector<Reference>& runs, const Misfit& misfit,
                               const SearchOptions& options);

}  // namespace rohf
