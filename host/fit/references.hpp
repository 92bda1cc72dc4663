#pragma once

#include <optional>
#include <string>
#include <vector>

#include "rohf/strand.hpp"

namespace rohf {

/// One run that a chain is fitted to.
struct Reference {
  std::string name;
  std::vector<double> time, current;
  std::vector<double> flux;   ///< Wb/m, with the sign of the current
  std::vector<double> power;  ///< W/m; may be empty

  double amplitude = 0;      ///< the largest |I|, A
  double frequency = 0;      ///< Hz; of a run with no cycle, that of the sine with its rise time
  std::size_t rise_end = 0;  ///< the sample at which the rise from zero ends; 0 if there is none
  std::size_t first_cycle_end = 0;   ///< the last sample that the flux error counts
  std::size_t last_cycle_start = 0;  ///< the loss is that of the steps after this sample
};

struct ReferenceSet {
  std::vector<Reference> runs;
  std::optional<Strand> constants;  ///< what `rohf reference` left in the folder
  std::vector<Reference> unseen{};  ///< not fitted to, but tested on
};

double largest_current(const std::vector<Reference>& runs);

/// Finds the cycles of a run that has its name, times, currents, fluxes and any powers.
Reference analysed(Reference run);

}  // namespace rohf
