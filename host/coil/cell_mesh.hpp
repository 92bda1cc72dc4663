#pragma once

#include "host/coil/magnet_plan.hpp"

namespace rohf {

/// The cells that every turn of a magnet is cut into along its length. Their edges include those of
/// the slices and of the quenches' spots.
struct CellMesh {
  std::vector<double> edges;  ///< m, from 0 to the coil's length
  std::vector<std::int32_t> slices;

  /// How much (m) of some cells is normal, from the start and from the end of each.
  struct Cover {
    std::size_t first = 0;
    std::vector<double> from_start{}, from_end{};
  };

  explicit CellMesh(const MagnetPlan& plan);

  [[nodiscard]] std::size_t size() const { return slices.size(); }
  [[nodiscard]] double length(std::size_t cell) const { return edges[cell + 1] - edges[cell]; }
  [[nodiscard]] double middle(std::size_t cell) const {
    return (edges[cell] + edges[cell + 1]) / 2;
  }
  /// It keeps the spot's length. One that lies within a cell is moved to the nearer edge of that.
  [[nodiscard]] Cover cover_of(Spot spot) const;
};

/// About how many all turns have together.
std::size_t count_cells(const MagnetPlan& plan);

/// A length of cells that follows the magnet's fronts and its heaters' stations.
double default_cell_length(const MagnetPlan& plan);

}  // namespace rohf
