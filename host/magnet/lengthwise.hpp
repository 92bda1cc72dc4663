#pragma once

#include "host/coil/cell_mesh.hpp"
#include "host/engine/turn_cells.hpp"
#include "host/magnet/heaters.hpp"

namespace rohf {

/// The heat along a magnet's turns: its cells, their fronts and its heaters. It is rank 0's alone.
class Lengthwise {
public:
  Lengthwise(const MagnetPlan& plan, const CellMesh& mesh, TurnCells& cells);

  void reset();
  /// What the cells take for a step.
  [[nodiscard]] std::vector<double> prepare() const;
  /// Takes what they give. Returns its [OfStretch][turn], and then whether each turn has quenched.
  [[nodiscard]] std::vector<double> finish(double dt, std::span<const double> outputs);
  void commit();

  void make_normal(std::size_t turn, const std::optional<Spot>& spot);

  /// A ZoneBin for each of some even bins, as [turn][bin].
  [[nodiscard]] std::vector<double> picture(std::size_t bins) const;
  [[nodiscard]] const Heaters& heaters() const { return heaters_; }
  /// J/m, that took a turn from the bath to its Ic in the last step.
  [[nodiscard]] double heat_to_quench(std::size_t turn) const {
    return outlooks_(kernels::OfOutlook::heat_to_quench, turn);
  }

  /// What the host has of the committed state. After it has been written, call resume().
  [[nodiscard]] std::vector<Carried> carried();
  void resume();

private:
  /// Where a turn is joined to the next: which that is, and the column that tells of its end there.
  struct Joint {
    std::size_t turn;
    kernels::OfStretch end;
  };

  void join_turns(const MagnetPlan& plan);
  [[nodiscard]] bool has_zone(const Columns<kernels::OfStretch>& state, std::size_t turn) const {
    return state(kernels::OfStretch::cold_length, turn) < (1 - 1e-9) * lengths_[turn];
  }

  const CellMesh& mesh_;
  TurnCells& cells_;
  Heaters heaters_;
  std::vector<double> lengths_, heated_lengths_;  ///< m of each turn, and under bare steel
  std::vector<std::array<std::optional<Joint>, 2>> joints_;  ///< at each turn's start and end
  Columns<kernels::OfStretch> committed_, tried_;
  Columns<kernels::OfOutlook> outlooks_;
  std::vector<int> normal_steps_;  ///< of each turn: those that it has started with nothing cold
};

}  // namespace rohf
