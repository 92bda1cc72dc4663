#pragma once

#include "rohf/strand.hpp"

namespace rohf {

/// T, at the surface of a lone strand with this current (A).
inline double surface_field(const Strand& strand, double current) {
  return 4e-7 * current / strand.diameter;
}

/// Takes a strand whose Ic is given in any field and at any temperature along its critical surface:
/// to this temperature, and to the field that its Ic makes at its surface there.
void move_to_own_field(Strand& strand, double temperature);

}  // namespace rohf
