#pragma once

#include <string>
#include <variant>
#include <vector>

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

enum class SelfFieldModel { constant, proportional };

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
/// above it a falling edge is continued to zero, and a rising one is held.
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

/// Everything that the model knows of one type of strand.
struct Strand {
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
  bool operator==(const Strand&) const = default;
};

/// Throws InputError, naming the value and its range, unless the model can evaluate the strand.
void check(const Strand& strand);

/// Ic (A) in an applied field (T), to which the self-field at Ic0 is added, at a temperature (K).
[[nodiscard]] double critical_current(const Strand& strand, double field, double temperature);

/// Rm (Ohm/m) in an applied field (T), to which the self-field at Ic0 is added.
[[nodiscard]] double matrix_resistance(const Strand& strand, double field, double temperature);

/// The NIST resistivity of copper (Ohm m) at a temperature (K) in a field (T).
[[nodiscard]] double copper_resistivity(double temperature, double field, double rrr);

}  // namespace rohf
