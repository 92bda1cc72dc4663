#pragma once

#include "kernels/device.hpp"

namespace rohf {

/// Turns a checked strand into the kernels' constants. T is float or double.
template <class T>
kernels::StoredModel<T> build_model(const Strand& strand);

/// Whether Jc is above 0 at the self-field and the base temperature, which f is relative to.
bool base_is_superconducting(const Strand& strand);

inline int state_rows(const Strand& strand) {
  return static_cast<int>(strand.cells.size()) * (strand.memory == MemoryRule::lumped ? 2 : 1);
}

}  // namespace rohf
