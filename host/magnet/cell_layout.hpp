#pragma once

#include "host/coil/cell_mesh.hpp"
#include "host/engine/heated_engine.hpp"

namespace rohf {

/// The cells along a magnet's turns, for points that have been laid out.
TurnCells::Setup lay_out_cells(const MagnetPlan& plan, const CellMesh& mesh,
                               const HeatedEngine::Setup& points);

/// Of each turn, the heaters that lie on it, in the order of a CellJob's strips.
std::vector<std::vector<std::size_t>> heaters_by_turn(const MagnetPlan& plan);

/// The share of each cell that lies under a heater's bare steel.
std::vector<double> bare_shares(const Heater& heater, const CellMesh& mesh);

}  // namespace rohf
