#pragma once

/// The ways to give a coil, and what they share.

#include "host/coil/coil.hpp"
#include "host/formats/named_file.hpp"

namespace rohf {

/// A circuit's name, and its entry in the drive unless it is the only one.
struct Wiring {
  std::string name;
  std::optional<Yaml> entry;

  [[nodiscard]] bool has_map() const { return entry && entry->has("map"); }
};

/// A coil, and the temperature (K) of each site if its table has those and they were asked for.
struct CoilFile {
  Coil coil;
  std::vector<double> temperatures{};
};
CoilFile parse_coil(const Yaml& yaml, const std::vector<Wiring>& circuits, Reading& reading,
                    bool wants_temperatures);

Coil parse_mapped_coil(const Yaml& yaml, const std::vector<Wiring>& circuits, Reading& reading);
Coil parse_block_coil(const Yaml& yaml, const std::vector<Wiring>& circuits, Reading& reading);
Coil parse_solenoids(const Yaml& yaml, const std::vector<Wiring>& circuits, Reading& reading);
CoilFile parse_point_coil(const Yaml& yaml, const std::vector<Wiring>& circuits, Reading& reading,
                          bool wants_temperatures);

/// The sites and the total field (T) of a ROXIE map, with the currents that it was computed for.
Coil read_field_map(const Table& table);
/// A temperature (K) for each of the coil's sites.
std::vector<double> read_temperature_map(const Table& table, const Coil& coil);

/// Makes a site of each row, with its block, conductor and strand. Without a header these are the
/// first three columns.
void read_site_labels(const Table& table, Coil& coil);
void connect_circuits(Coil& coil, const std::vector<Wiring>& circuits);
double parse_reference_current(const Yaml& yaml);
/// Requires a coil to have no other keys than its `own` and those of any cross-section.
void allow_with_section_keys(const Yaml& yaml, std::vector<std::string> own);
/// circuit_fields(), with word of it if it will take long.
std::vector<FieldTerm> compute_fields(Coil& coil, std::size_t circuits, Reading& reading);

/// `own_keys` are the caller's to read.
Cable parse_cable(const std::string& name, const Yaml& yaml, std::vector<std::string> own_keys);
/// Those of a coil that rohf lays out, which must each tell their strands.
std::vector<Cable> parse_wound_cables(const Yaml& yaml);
/// Gives a map's blocks their cables.
void attach_cables(const Yaml& yaml, Coil& coil);

inline constexpr Range coil_length{1e-9, 1e6, "m"};
inline constexpr Range contact_resistance{1e-9, 1, "Ohm"};

}  // namespace rohf
