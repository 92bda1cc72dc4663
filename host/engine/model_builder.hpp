#pragma once

#include "kernels/device.hpp"

namespace rohf {

/// Turns a checked strand into the kernels' constants. T is float or double.
template <class T>
kernels::StoredModel<T> build_model(const Strand& strand, const Losses& losses = {},
                                    double fill = 0);

/// Whether Jc is above 0 at the self-field and the base temperature, which f is relative to.
bool base_is_superconducting(const Strand& strand);

/// Jc(B, T)/Jc(b0, T0), where B holds any self-field.
double relative_jc(const Strand& strand, double total_field, double temperature);

/// Numbers of state a point, in each of the two blocks.
struct StateRows {
  int transport = 0, magnetization = 0;

  [[nodiscard]] int all() const { return transport + magnetization; }
};
StateRows state_rows(const Strand& strand, const Losses& losses);

}  // namespace rohf
