#pragma once

#include "host/run/results.hpp"

namespace rohf {

struct Cycle {
  double period = 0;              ///< s
  Ledger energy;                  ///< J
  double to_bath = 0, metal = 0;  ///< J
  /// K, over the coil and the cycle. NaN where a history gives the temperatures.
  double mean_temperature = 0, hottest = 0;

  [[nodiscard]] double loss() const { return energy.total() + metal; }
};

/// The drive's cycles that the run has finished.
std::vector<Cycle> cycles_of(const Results& results);

/// Whether a further cycle would repeat the last, to within a per cent.
bool has_settled(const Results& results, std::span<const Cycle> cycles);

/// W, in the whole coil over a cycle; and W/m, if the coil is straight.
std::pair<double, std::optional<double>> mean_power(const Coil& coil, const Cycle& cycle);

/// What is amiss in a ramp that heats its coil.
std::vector<std::string> heat_warnings(const Results& results);

}  // namespace rohf
