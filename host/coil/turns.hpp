#pragma once

/// A coil's turns, and the way that each lies. That follows from the strands' places alone, so it
/// turns and mirrors with the coil, and no order of the rows or of the numbers changes it.

#include "host/coil/coil.hpp"

namespace rohf {

/// Gathers the sites into turns. A turn's wide face lies along the longer principal axis of its
/// strands' positions.
void find_turns(Coil& coil);

/// A single wire, or a square of four, has no such axis. This lays each of those that has a cable
/// as it fits best between its neighbours.
void orient_wires(Coil& coil);

/// Of each turn: the way from the solenoid's axis, or from the middle of its aperture.
std::vector<Place> outward_directions(const Coil& coil);

/// Appends the strands of a turn, as copies of `site`. They lie in two layers, or an odd one alone
/// at the thick edge. `corner` is the insulated turn's lower inner one, and `along` the direction
/// of its lower face.
void lay_strands(const Cable& cable, Place corner, Place along, Site site,
                 std::vector<Site>& sites);

}  // namespace rohf
