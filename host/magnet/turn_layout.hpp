#pragma once

#include "host/base/ranks.hpp"
#include "host/coil/cell_mesh.hpp"
#include "host/coil/inductance.hpp"
#include "host/engine/heated_engine.hpp"

namespace rohf {

/// Where one rank has a magnet's points. Turns of one strand, cable and size go into tiles
/// together, each with its slices in a row.
///
/// Each rank takes whole slices. Where heat flows along the turns, or anything acts back on the
/// field, rank 0 takes them all.
class TurnLayout {
public:
  TurnLayout(const MagnetPlan& plan, const Ranks& ranks);

  [[nodiscard]] std::size_t own_slices() const { return slices_; }
  /// With those that only fill a tile.
  [[nodiscard]] std::size_t points() const { return points_; }
  /// Where a point of the coil is, or -1.
  [[nodiscard]] std::int64_t local_index(std::size_t point) const;
  /// Calls `visit(site, slice of the coil, the engine's point)` for each point of this rank.
  template <class Visit>
  void for_each_point(const Visit& visit) const {
    for (std::size_t site = 0; site < plan_.coil.sites.size(); ++site) {
      for (std::size_t slice = first_slice_; slice < first_slice_ + slices_; ++slice)
        visit(site, slice, local_point(site, slice));
    }
  }

  /// `mesh` is null where no heat flows along the turns.
  [[nodiscard]] HeatedEngine::Setup setup(const Sections& sections, const Inductance& inductance,
                                          const CellMesh* mesh) const;

private:
  struct Kind {
    std::vector<std::size_t> turns;
    std::size_t first_unit, first_point, tiles;
  };
  struct Place {
    std::size_t kind, unit;  ///< the second is of its first slice
  };

  [[nodiscard]] std::size_t local_point(std::size_t site, std::size_t slice) const;
  void fill_units(HeatedEngine::Setup& setup) const;
  void fill_points(const Sections& sections, const Inductance& inductance,
                   HeatedEngine::Setup& setup) const;
  void link_points(HeatedEngine::Setup& setup) const;

  const MagnetPlan& plan_;
  std::size_t first_slice_ = 0, slices_ = 0, points_ = 0;
  std::vector<Kind> kinds_;
  std::vector<Place> places_;        ///< of each turn
  std::vector<std::size_t> across_;  ///< of each site: its place in its turn
};

}  // namespace rohf
