#pragma once

#include "host/coil/cell_mesh.hpp"
#include "host/magnet/coil_response.hpp"
#include "host/magnet/heaters.hpp"
#include "host/magnet/turn_tables.hpp"

namespace rohf {

/// The heat along a magnet's turns: its cells, their fronts and its heaters. It is rank 0's alone.
class Lengthwise {
public:
  Lengthwise(const MagnetPlan& plan, const CellMesh& mesh, TurnTables tables, TurnCells& cells);

  void reset();
  /// Readies the cells for a step from the committed currents, and returns the heaters' powers.
  /// `clock` is the heaters', and none before they are fired.
  [[nodiscard]] std::vector<double> prepare(std::span<const double> currents,
                                            std::optional<double> clock, double dt);
  /// Takes a pass's [OfStretch][turn], and returns whether each turn has quenched in it.
  [[nodiscard]] std::vector<double> finish(std::span<const double> stretches);
  void commit();
  void make_normal(std::size_t turn, const std::optional<Spot>& spot);

  /// The hottest temperature in each of some even bins, as [turn][bin]. It is negative where the
  /// bin is superconducting throughout.
  [[nodiscard]] std::vector<double> picture(std::size_t bins) const;
  [[nodiscard]] const Heaters& heaters() const { return heaters_; }
  [[nodiscard]] const TurnTables& tables() const { return tables_; }

  /// What the host has of the committed state. After it has been written, call resume().
  [[nodiscard]] std::vector<Carried> carried();
  void resume() { has_outlook_ = false; }

private:
  const CellMesh& mesh_;
  TurnTables tables_;
  TurnCells& cells_;
  Heaters heaters_;
  std::vector<double> heated_lengths_;  ///< m of each turn, under bare steel
  Columns<kernels::OfStretch> committed_, tried_;
  bool has_outlook_ = false;
};

}  // namespace rohf
