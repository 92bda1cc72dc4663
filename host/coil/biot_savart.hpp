#pragma once

#include "host/coil/coil.hpp"

namespace rohf {

/// The field (T/A) at (x, y) of each circuit's sites, taken as lines, or in a solenoid as rings. A
/// site adds nothing at its own place: that is the strand's self-field. With a `yoke_radius` above
/// 0, a straight coil sits in a round yoke of infinite permeability.
std::vector<Vector> circuit_fields_at(const Coil& coil, std::size_t circuits, double yoke_radius,
                                      double x, double y);

/// The same at every site, as a term for each circuit.
std::vector<FieldTerm> circuit_fields(const Coil& coil, std::size_t circuits, double yoke_radius);

/// Splits a total field (T/A) among the circuits. Each gets its own field in air, and of the rest,
/// which the iron adds, a part in proportion to its ampere-turns.
std::vector<FieldTerm> share_field(const Coil& coil, const FieldTerm& total,
                                   std::vector<FieldTerm> in_air);

}  // namespace rohf
