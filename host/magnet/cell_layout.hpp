#pragma once

#include "host/coil/cell_mesh.hpp"
#include "host/engine/heated_engine.hpp"

namespace rohf {

/// The cells along a magnet's turns, for points that have been laid out.
TurnCells::Setup lay_out_cells(const MagnetPlan& plan, const CellMesh& mesh,
                               const HeatedEngine::Setup& points);

}  // namespace rohf
