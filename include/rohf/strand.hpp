#pragma once

#include <limits>
#include <string>
#include <variant>
#include <vector>

#pragma GCC visibility push(default)
namespace rohf {

inline constexpr int max_cells = 64;

/// A spring, a dry friction and a damper, driven by the strand's current.
struct Cell {
  double coercivity = 0;     ///< xi, A
  double weight = 0;         ///< beta
  double time_constant = 0;  ///< eta, s; 0 makes the cell rate-independent
  bool operator==(const Cell&) const = default;
};

/// What a cell's friction remembers. Fitted cells hold for one rule only.
enum class MemoryRule {
  reversible,  ///< the previous reversible current
  lumped,      ///< the previous sum of the reversible and eddy currents
};

/// How a strand's own field adds to the applied one.
enum class SelfFieldModel {
  constant,      ///< always that at Ic0
  proportional,  ///< it follows the current, and the friction is relative to Jc in that field
  local,         ///< it follows the current, and the friction follows Ic
  in_field,      ///< the applied field holds it already
};

/// Nb-Ti; the defaults are the LHC's.
struct Bottura {
  double critical_temperature = 9.2;   ///< K
  double upper_critical_field = 14.5;  ///< T
  double alpha = 0.57;
  double beta = 0.9;
  double gamma = 2.32;
  bool operator==(const Bottura&) const = default;
};

/// Nb-Ti, CUDI fit 1; the defaults are the LHC inner strand's.
struct Cudi {
  double critical_temperature = 9.2;   ///< K
  double upper_critical_field = 14.5;  ///< T
  double c1 = 3448.573;                ///< A
  double c2 = -257.289;                ///< A/T
  bool operator==(const Cudi&) const = default;
};

/// Nb3Sn.
struct Summers {
  double critical_temperature = 18;  ///< K
  double upper_critical_field = 28;  ///< T
  bool operator==(const Summers&) const = default;
};

/// Nb3Sn; the defaults are the HFM conductor's.
struct Bordini {
  double critical_temperature = 16;     ///< K
  double upper_critical_field = 29.38;  ///< T
  double alpha = 0.96;
  bool operator==(const Bordini&) const = default;
};

/// Measured Jc or Ic, in any unit, interpolated bilinearly. Below the grid the edge value holds;
/// above it a falling edge is continued to zero, and a rising one is held. A single temperature's
/// row holds at all.
struct SurfaceTable {
  std::vector<double> fields;        ///< T, increasing
  std::vector<double> temperatures;  ///< K, increasing
  std::vector<double> values;        ///< [temperature][field]
  bool operator==(const SurfaceTable&) const = default;
};

/// A critical current that depends on neither field nor temperature.
struct ConstantSurface {
  bool operator==(const ConstantSurface&) const = default;
};

using CriticalSurface =
    std::variant<Bottura, Cudi, Summers, Bordini, SurfaceTable, ConstantSurface>;

/// Copper, with the NIST resistivity.
struct CopperMatrix {
  double area = 0;  ///< m2
  double rrr = 100;
  bool operator==(const CopperMatrix&) const = default;
};

struct ConstantMatrix {
  double resistance = 0;  ///< Ohm/m
  bool operator==(const ConstantMatrix&) const = default;
};

using Matrix = std::variant<CopperMatrix, ConstantMatrix>;

/// A cell of the chain that the field drives (ROHM).
struct MagnetizationCell {
  double weight = 0;      ///< a; the weights are scaled to add up to 1
  double coercivity = 0;  ///< kappa, T
  double saturation = std::numeric_limits<double>::infinity();  ///< chi, T
  double coupling_time = 0;                                     ///< tc, s
  double eddy_time = 0;                                         ///< te, s
  bool operator==(const MagnetizationCell&) const = default;
};

/// A factor against the flux density at the base temperature: linear between its fields, held
/// beyond them, and 1 if there are none. It is multiplied by Jc(b, T)/Jc(b, T0).
struct FieldScale {
  std::vector<double> fields;  ///< T, increasing
  std::vector<double> values;
  bool operator==(const FieldScale&) const = default;
};

/// Under `copper` the cells' times hold at T0 in no field, and follow the copper's conductivity.
enum class MagnetizationPace { constant, copper };

struct MagnetizationChain {
  std::vector<MagnetizationCell> cells;
  MagnetizationPace pace = MagnetizationPace::constant;
  FieldScale coercivity_scale{}, saturation_scale{};
  bool operator==(const MagnetizationChain&) const = default;
};

/// What a chain is derived from. The superconductor is the strand's area less its copper.
struct Datasheet {
  double filament_diameter = 0;       ///< m
  double twist_pitch = 0;             ///< m
  double filament_zone_diameter = 0;  ///< m; 0: the strand's
  double resistivity_factor = 1;      ///< from filament to filament, over the copper's
  int hysteresis_cells = 4;
  bool operator==(const Datasheet&) const = default;
};

using Magnetization = std::variant<std::monostate, Datasheet, MagnetizationChain>;

/// Everything that the model knows of one type of strand. The tag names this layout, so that a
/// program that was compiled with another fails to load, and computes nothing wrong.
struct [[gnu::abi_tag("layout2")]] Strand {
  std::vector<Cell> cells;
  MemoryRule memory = MemoryRule::reversible;
  double critical_current = 0;    ///< Ic0, A, at self_field and base_temperature
  double base_temperature = 1.9;  ///< T0, K
  double self_field = 0;          ///< b0, T
  SelfFieldModel self_field_model = SelfFieldModel::constant;
  double n_value = 30;
  CriticalSurface critical_surface;
  Matrix matrix;
  bool joule_loss = true;  ///< false leaves the chain alone: no resistive voltage, no Joule loss
  double diameter = 0;     ///< m; 0 if unknown
  Magnetization magnetization{};

  [[nodiscard]] bool has_magnetization() const { return magnetization.index() != 0; }
  bool operator==(const Strand&) const = default;
};

/// Throws InputError, naming the value and its range, unless the model can evaluate the strand.
void check(const Strand& strand);

/// The cells of its magnetisation, whether given or derived, with weights that add up to 1.
[[nodiscard]] std::vector<MagnetizationCell> magnetization_cells(const Strand& strand);

/// Ic (A) in an applied field (T) at a temperature (K). The self-field that is added is that at
/// Ic0; under `local` that at Ic, and under `in_field` none.
[[nodiscard]] double critical_current(const Strand& strand, double field, double temperature);

/// Rm (Ohm/m) in an applied field (T), with the same self-field.
[[nodiscard]] double matrix_resistance(const Strand& strand, double field, double temperature);

/// The NIST resistivity of copper (Ohm m) at a temperature (K) in a field (T).
[[nodiscard]] double copper_resistivity(double temperature, double field, double rrr);

}  // namespace rohf
#pragma GCC visibility pop
