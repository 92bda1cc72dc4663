#pragma once

#include "host/base/memo.hpp"
#include "host/coil/coil.hpp"

namespace rohf {

/// The answers of circuit_fields() and circuit_fluxes(), which the cases of one winding share.
struct PairSums {
  Memo<std::vector<FieldTerm>> fields;
  Memo<std::vector<std::vector<double>>> fluxes;
};

/// The field (T/A) that each circuit makes at each site. Sites are lines, or in a solenoid rings,
/// and add nothing at their own place: that is the strand's self-field. A yoke adds their images.
std::vector<FieldTerm> circuit_fields(const Coil& coil, std::size_t circuits);

/// The same of all circuits together, at one place.
Vector field_at(const Coil& coil, double x, double y);

/// The flux (Wb/A) that each circuit sends through each site's length, as [circuit][site]. It
/// leaves out the flux within the strand's own radius (m, by site).
std::vector<std::vector<double>> circuit_fluxes(const Coil& coil, std::size_t circuits,
                                                std::span<const double> radii);

/// The field (T/A) of all circuits together at some places, and each circuit's flux through a metre
/// of a line or a ring there (Wb/(A m)), as [circuit][place].
FieldTerm fields_at(const Coil& coil, std::span<const Place> places);
std::vector<std::vector<double>> potentials_at(const Coil& coil, std::size_t circuits,
                                               std::span<const Place> places);

/// H, between two coaxial rings of these radii, whose wires are this far apart (all in m).
double mutual_of_rings(double a, double b, double distance);

/// Whether a map's field runs as `in_air` does (1), or against it (-1): programs differ in which
/// way a solenoid's positive current runs.
double sense_of(const FieldTerm& total, const std::vector<FieldTerm>& in_air);

/// How much of a map's field is not the strands' own, as a share of it.
double iron_share(const FieldTerm& total, const std::vector<FieldTerm>& in_air);

/// Splits a total field (T/A) among the circuits. Each gets its own field in air, and of the rest,
/// which the iron adds, a part in proportion to its ampere-turns.
std::vector<FieldTerm> share_field(const Coil& coil, const FieldTerm& total,
                                   std::vector<FieldTerm> in_air);

}  // namespace rohf
