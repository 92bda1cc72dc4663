#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/files/yaml.hpp"

namespace rohf {

using Vector = std::array<double, 3>;

inline void add_scaled(Vector& sum, double factor, const Vector& term) {
  for (std::size_t c = 0; c < sum.size(); ++c) sum[c] += factor * term[c];
}

/// A strand of the cross-section, a turn of a solenoid, or a row of a table of points.
struct Site {
  std::uint32_t block = 0;  ///< an index into Coil::blocks
  std::int64_t conductor = 0, strand = 0;
  double x = 0, y = 0, z = 0;  ///< m; in a solenoid x is the radius and y the axial position
  double length = 0;           ///< m, of all its slices together
  double area = 0;             ///< m2, for pictures; 0 if unknown
  double current = 0;          ///< per ampere of its circuit
};

struct Block {
  std::string name;
  std::size_t circuit = 0;
  std::optional<Yaml> strand{};  ///< what its cable is made of, where the coil says so
};

enum class Geometry { straight, solenoid, points };

/// The field at each site per ampere of one circuit, T/A.
using FieldTerm = std::vector<Vector>;

/// Point p is slice p % slices of site p / slices.
struct Coil {
  Geometry geometry = Geometry::straight;
  std::vector<Block> blocks;
  std::vector<Site> sites;
  std::size_t slices = 1;
  bool has_currents = true;
  /// The circuit current (A) of each map, rising. Empty if the field was not given at a current.
  std::vector<double> map_currents;
  std::vector<FieldTerm> fields;     ///< [map][circuit]; empty if the coil gives no field
  std::optional<double> bore_field;  ///< T/A at the centre, where it was computed

  [[nodiscard]] std::size_t points() const { return sites.size() * slices; }
  [[nodiscard]] std::size_t circuit(std::size_t site) const {
    return blocks[sites[site].block].circuit;
  }
  /// Where the middle of a point is, m.
  [[nodiscard]] Vector position(std::size_t point) const;
  /// Appends the weight of each field term for these circuit currents.
  void append_field_weights(std::span<const double> currents, std::vector<double>& weights) const;
  [[nodiscard]] Vector field(std::size_t site, std::span<const double> weights) const;
  /// The blocks that a name, a range such as 1-12, or a list of those stands for.
  [[nodiscard]] std::vector<std::size_t> choose_blocks(const Yaml& choice) const;
  /// For each block, which entry of a map names it. Other blocks get the entry "default", or else
  /// `otherwise`.
  [[nodiscard]] std::vector<std::size_t> assign_blocks(const Yaml& map,
                                                       std::optional<std::size_t> otherwise) const;
};

/// A circuit's name, and its list of blocks unless it is the only one.
struct Wiring {
  std::string name;
  std::optional<Yaml> blocks;
};

Coil parse_coil(const Yaml& yaml, const std::vector<Wiring>& circuits);

}  // namespace rohf
