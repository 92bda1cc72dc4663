#pragma once

#include <array>
#include <cmath>
#include <complex>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace rohf {

using Vector = std::array<double, 3>;
using Place = std::complex<double>;  ///< x + i y in the cross-section, m

inline void add_scaled(Vector& sum, double factor, const Vector& term) {
  for (std::size_t c = 0; c < sum.size(); ++c) sum[c] += factor * term[c];
}

inline double magnitude(const Vector& vector) {
  return std::sqrt(vector[0] * vector[0] + vector[1] * vector[1] + vector[2] * vector[2]);
}

/// A strand of the cross-section, a turn of a solenoid, or a row of a table of points.
struct Site {
  std::uint32_t block = 0;  ///< an index into Coil::blocks
  std::uint32_t turn = 0;   ///< an index into Coil::turns, if there are any
  std::int64_t conductor = 0, strand = 0;
  double x = 0, y = 0, z = 0;  ///< m; in a solenoid x is the radius and y the axial position
  double length = 0;           ///< m, of all its slices together
  double area = 0;             ///< m2, for pictures; 0 if unknown
  double current = 0;          ///< per ampere of its circuit
};

enum class Insulator { none, g10, kapton };

/// A Rutherford cable, or any conductor with a rectangular outline. Sizes are bare, in m.
struct Cable {
  std::string name;
  std::size_t strands = 0;  ///< 0 where a map tells
  double width = 0, thin_edge = 0, thick_edge = 0;
  double radial_insulation = 0, azimuthal_insulation = 0;   ///< on the edges, and on the wide faces
  double transposition_pitch = 0;                           ///< 0 if not given, as the next two
  double crossing_resistance = 0, adjacent_resistance = 0;  ///< Ohm
  std::optional<double> coupling_time{};                    ///< s
  Insulator filler = Insulator::none, insulation = Insulator::none;
  double helium = 0;  ///< the share of the insulated cross-section that it fills

  [[nodiscard]] double thickness() const { return (thin_edge + thick_edge) / 2; }
  /// With the insulation.
  [[nodiscard]] double outer_thickness() const { return thickness() + 2 * azimuthal_insulation; }
  [[nodiscard]] double outer_width() const { return width + 2 * radial_insulation; }
  [[nodiscard]] double outer_area() const { return outer_width() * outer_thickness(); }
  [[nodiscard]] bool couples_strands() const { return crossing_resistance > 0; }
  bool operator==(const Cable&) const = default;
};

/// m. Spacers, ground insulation and resin fill the narrow gaps between a real coil's turns.
inline constexpr double widest_bridged_gap = 1e-3;

struct Block {
  std::string name;
  std::size_t circuit = 0;
  std::optional<std::size_t> cable{};  ///< an index into Coil::cables
};

/// The strands of one conductor of a block.
struct Turn {
  std::uint32_t block = 0;
  std::int64_t conductor = 0;
  std::vector<std::size_t> sites{};  ///< from one edge to the other
  double x = 0, y = 0;               ///< of its middle, m
  double along_x = 1, along_y = 0;   ///< the direction of its wide face
  double spread = 0;                 ///< the width (m) that its strands' positions suggest

  [[nodiscard]] Place middle() const { return {x, y}; }
  [[nodiscard]] Place axis() const { return {along_x, along_y}; }
};

enum class Geometry { straight, solenoid, points };

/// The field at each site per ampere of one circuit, T/A.
using FieldTerm = std::vector<Vector>;
/// T, at a site: the weighted sum of some terms.
Vector field_in(std::span<const FieldTerm> terms, std::span<const double> weights,
                std::size_t site);

/// Sums over all pairs of strands that have been made before: see biot_savart.hpp.
struct PairSums;

/// Point p is slice p % slices of site p / slices.
struct Coil {
  Geometry geometry = Geometry::straight;
  std::vector<Block> blocks;
  std::vector<Site> sites;
  std::vector<Cable> cables;
  std::vector<Turn> turns;               ///< none for a table of points
  std::vector<std::size_t> usual_order;  ///< in which such a coil is wound, if rohf has laid it out
  std::size_t slices = 1;
  bool has_currents = true;
  /// The circuit current (A) of each map, rising. Empty if the field was not given at a current.
  std::vector<double> map_currents;
  std::vector<FieldTerm> fields;  ///< [map][circuit]; empty if the coil gives no field
  /// Above 0, one more term is a background field, and this is its weight (A) at any current.
  double background_weight = 0;
  double yoke_radius = 0;       ///< m, of ideal iron around a block table
  double resistive_share = 1;   ///< the conductor's length over the coil's
  double estimated_share = 0;   ///< of the field, whose split among the circuits is an estimate
  bool knows_direction = true;  ///< of the field, and not just its magnitude
  std::optional<double> bore_field;       ///< T/A at the centre, where it was computed
  std::shared_ptr<PairSums> pair_sums{};  ///< null if they are not kept

  [[nodiscard]] std::size_t points() const { return sites.size() * slices; }
  [[nodiscard]] std::size_t circuit(std::size_t site) const {
    return blocks[sites[site].block].circuit;
  }
  /// Where the middle of a point is, m.
  [[nodiscard]] Vector position(std::size_t point) const;
  /// Appends the weight of each field term for these circuit currents.
  void append_field_weights(std::span<const double> currents, std::vector<double>& weights) const;
  [[nodiscard]] Vector field(std::size_t site, std::span<const double> weights) const {
    return field_in(fields, weights, site);
  }
  /// m, the mean over its strands.
  [[nodiscard]] double length_of(const Turn& turn) const {
    double sum = 0;
    for (const std::size_t site : turn.sites) sum += sites[site].length;
    return sum / static_cast<double>(turn.sites.size());
  }
  /// m, on which places along the turns are counted: the length of a straight coil, or of a
  /// solenoid's first turn. They lie at the same share of any other turn.
  [[nodiscard]] double mesh_length() const { return sites[0].length; }
  /// A turn's length over that.
  [[nodiscard]] double scale_of(const Turn& turn) const {
    return geometry == Geometry::straight ? 1 : length_of(turn) / mesh_length();
  }
  /// A turn's resistance (Ohm), voltage or Joule loss, from what the coil's own length would have.
  [[nodiscard]] double for_conductor(double of_coil) const { return resistive_share * of_coil; }
  /// Whether two turns are near enough for one wire to pass from the first to the second.
  [[nodiscard]] bool lie_together(const Turn& a, const Turn& b) const;
  /// Null if its block has none.
  [[nodiscard]] const Cable* cable_of(const Turn& turn) const {
    return blocks[turn.block].cable ? &cables[*blocks[turn.block].cable] : nullptr;
  }
  /// "block '3', conductor 12, strand 301, at (x, y, z) = (0.03, 0.01, 7.2) m"
  [[nodiscard]] std::string describe(std::size_t point) const;
  /// The same for a place along a site.
  [[nodiscard]] std::string describe(std::size_t site, double z) const;
  /// "conductors 1-40, 81 (blocks 1, 3)", cut short if there are many.
  [[nodiscard]] std::string name_turns(std::span<const std::size_t> some) const;
};

/// Turns each site's field terms together, so that the first two that differ in direction have no
/// part along z. All of a table's field counts as lying across its strands.
void level_fields(Coil& coil);

/// The sum of the sites' currents over that of their magnitudes.
double net_current_share(const Coil& coil);
/// Whether the currents add up to 0 and are centred on the axis, as a whole magnet's are. A
/// solenoid always counts as whole.
bool is_whole_cross_section(const Coil& coil);

/// Calls `visit(a, b)` once for each pair of places that are less than `reach` apart.
void for_each_near_pair(std::span<const Place> places, double reach,
                        const std::function<void(std::size_t, std::size_t)>& visit);

}  // namespace rohf
