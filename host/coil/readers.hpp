#pragma once

/// The three ways to give a coil, and what they share.

#include <map>

#include "host/coil/coil.hpp"
#include "host/files/table.hpp"

namespace rohf {

Coil parse_mapped_coil(const Yaml& yaml, const std::vector<Wiring>& circuits);
Coil parse_block_coil(const Yaml& yaml, const std::vector<Wiring>& circuits);
Coil parse_point_coil(const Yaml& yaml, const std::vector<Wiring>& circuits);

/// The sites and the total field (T) of a ROXIE map, with the currents that it was computed for.
Coil read_field_map(const Table& table);
/// A temperature (K) for each of the coil's sites.
std::vector<double> read_temperature_map(const Table& table, const Coil& coil);

/// Makes a site of each row, with its block, conductor and strand. Without a header these are the
/// first three columns.
void read_site_labels(const Table& table, Coil& coil);
void connect_circuits(Coil& coil, const std::vector<Wiring>& circuits);
double parse_reference_current(const Yaml& yaml);

inline constexpr Range coil_length{1e-9, 1e6, "m"};

}  // namespace rohf
