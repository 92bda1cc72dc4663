#pragma once

/// A magnetisation chain from a strand's datasheet. docs/model.md gives the construction.

#include <numbers>

#include "rohf/strand.hpp"

namespace rohf {

/// m2.
inline double area_of(const Strand& strand) {
  return std::numbers::pi / 4 * strand.diameter * strand.diameter;
}

/// The fields (T) that the screening currents of one filament, and of all together, make among
/// themselves. They keep Jc finite where the applied field passes through 0.
struct OwnFields {
  double filament;  ///< b_kappa
  double zone;      ///< b_chi
};
OwnFields own_fields(const Strand& strand);

/// The chain of a strand with a datasheet and the CUDI fit, had its Jc Bottura's law at low fields.
/// The two agree at 7 T and 4.2 K.
MagnetizationChain with_bottura_at_low_fields(const Strand& strand);

/// The size of magnetization_cells(), without the work.
int count_magnetization_cells(const Strand& strand);

}  // namespace rohf
