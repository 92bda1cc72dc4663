#pragma once

#include "host/fit/misfit.hpp"

namespace rohf {

struct FitOptions {
  int fewest_cells = 7, most_cells = 7;
  MemoryRule memory = MemoryRule::reversible;
  bool rate_independent = false;
  bool weighs_loss = true;  ///< where the references have one
  std::optional<double> critical_current;
  std::optional<Strand> like;
  Strand fallback{};  ///< gives the constants if neither `like` nor the references do
  int threads = 0;
};

struct ErrorSummary {
  double mean_flux = 0, worst_flux = 0;
  std::optional<double> mean_loss, worst_loss;
};

struct FittedChain {
  std::vector<Cell> cells;
  std::vector<RunError> errors;
  ErrorSummary summary;
  std::optional<ErrorSummary> unseen;  ///< on runs that it was not fitted to
};

struct Fit {
  std::vector<Reference> runs;
  std::vector<FittedChain> sweep;        ///< one for each number of cells
  std::size_t chosen = 0;                ///< the shortest that is within 5 % of the best
  Strand strand;                         ///< with the chosen cells
  std::optional<ErrorSummary> left_out;  ///< of a like chain, on runs that were kept from it
  std::vector<std::string> warnings;
};

Fit fit_strand(ReferenceSet references, const FitOptions& options);

/// "7" or "3:15".
void parse_cell_counts(std::string_view text, FitOptions& options);

}  // namespace rohf
