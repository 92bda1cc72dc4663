#pragma once

#include <span>

#include "kernels/cell_job.hpp"

namespace rohf {

/// A turn at one current, with one temperature across it.
struct TurnInField {
  const kernels::CellRow& row;
  const kernels::HeatMaterial& material;
  const double* tables;  ///< the material's own
  double current, field, transition;
  std::span<const double> shares;  ///< of the current that the copper carries, at each node

  [[nodiscard]] double temperature(double node) const {
    return std::pow(row.first_root + node / row.nodes_per_root, 2);
  }
};

/// The speed (m/s) of a normal zone's front into each node's temperature. It never falls.
void find_front_speeds(const TurnInField& turn, std::span<double> speeds);

}  // namespace rohf
