#pragma once

/// The table of all that rohf computes for a point. Sums, files, plots and bindings loop over it.

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "rohf/options.hpp"
#include "rohf/output.hpp"

#pragma GCC visibility push(default)
namespace rohf {

/// A row of quantity_table. rohf.h has the same numbers, so a new one goes last.
enum class Quantity {
  voltage,
  flux,
  p_hysteresis,
  p_eddy,
  p_joule,
  p_total,
  stored_energy,
  dv_di,
  dv_dt,
  dp_dt,
  p_filament,
  p_coupling,
  p_matrix,
  p_interstrand,
  mx,
  my,
  dmx_dbx,
  dmx_dby,
  dmy_dbx,
  dmy_dby,
  magnetization_energy,
  resistance,
  load
};

enum class Role {
  plain,    ///< a step gives it unless told otherwise
  loss,     ///< the same, and it is a power that is dissipated
  tangent,  ///< a derivative, which makes a step several times slower
  further,  ///< given only on request
};

struct QuantityRow {
  std::string_view name, unit;
  Role role;
  Mechanism mechanism;
  Output Outputs::*output;   ///< null for what a turn has, and no single point
  std::string_view cause{};  ///< of a loss, in words

  /// A loss's energy has the name of its power, less the "p_".
  [[nodiscard]] constexpr std::string_view energy_name() const { return name.substr(2); }
};

// clang-format off
inline constexpr auto quantity_table = [] {
  using enum Role;
  using enum Mechanism;
  using O = Outputs;
  // nvcc 12.0 cannot evaluate std::to_array.
  return std::array<QuantityRow, static_cast<std::size_t>(Quantity::load) + 1>{{
      {"voltage", "V/m", plain, transport, &O::voltage},
      {"flux", "Wb/m", plain, transport, &O::flux},
      {"p_hysteresis", "W/m", loss, transport, &O::p_hysteresis, "hysteresis under the strand's own current"},
      {"p_eddy", "W/m", loss, transport, &O::p_eddy, "eddy currents under the strand's own current"},
      {"p_joule", "W/m", loss, transport, &O::p_joule, "resistance, near and past the critical current"},
      {"p_total", "W/m", plain, transport, &O::p_total},
      {"stored_energy", "J/m", plain, transport, &O::stored_energy},
      {"dv_di", "Ohm/m", tangent, transport, &O::dv_di},
      {"dv_dt", "V/(m K)", tangent, transport, &O::dv_dt},
      {"dp_dt", "W/(m K)", tangent, transport, &O::dp_dt},
      {"p_filament", "W/m", loss, magnetization, &O::p_filament, "hysteresis of the filaments in the changing field"},
      {"p_coupling", "W/m", loss, magnetization, &O::p_coupling, "currents from filament to filament"},
      {"p_matrix", "W/m", loss, magnetization, &O::p_matrix, "currents that the field induces in the matrix"},
      {"p_interstrand", "W/m", loss, interstrand, nullptr, "currents from strand to strand in the cable"},
      {"mx", "A m", plain, magnetization, &O::mx},
      {"my", "A m", plain, magnetization, &O::my},
      {"dmx_dbx", "A m/T", tangent, magnetization, &O::dmx_dbx},
      {"dmx_dby", "A m/T", tangent, magnetization, &O::dmx_dby},
      {"dmy_dbx", "A m/T", tangent, magnetization, &O::dmy_dbx},
      {"dmy_dby", "A m/T", tangent, magnetization, &O::dmy_dby},
      {"magnetization_energy", "J/m", further, magnetization, &O::magnetization_energy},
      {"resistance", "Ohm/m", further, transport, &O::resistance},
      {"load", "1", further, transport, &O::load},
  }};
}();
// clang-format on

inline constexpr int quantity_count = static_cast<int>(quantity_table.size());

constexpr const QuantityRow& row_of(Quantity quantity) {
  return quantity_table[static_cast<std::size_t>(quantity)];
}

/// How many kinds of loss a mechanism and those before it have.
constexpr int losses_up_to(Mechanism last) {
  int count = 0;
  for (const QuantityRow& row : quantity_table) {
    if (row.role == Role::loss && row.mechanism <= last) ++count;
  }
  return count;
}

inline constexpr int loss_count = losses_up_to(mechanisms.back());

/// The kinds of loss, by mechanism: the order of a Ledger.
inline constexpr auto loss_kinds = [] {
  std::array<Quantity, loss_count> kinds{};
  std::size_t found = 0;
  for (const Mechanism mechanism : mechanisms) {
    for (int i = 0; i < quantity_count; ++i) {
      const QuantityRow& row = quantity_table[i];
      if (row.role == Role::loss && row.mechanism == mechanism) kinds[found++] = Quantity{i};
    }
  }
  return kinds;
}();

/// A quantity's place in a Ledger, or -1 if it is no loss.
constexpr int loss_index(Quantity quantity) {
  for (int kind = 0; kind < loss_count; ++kind) {
    if (loss_kinds[kind] == quantity) return kind;
  }
  return -1;
}

/// An energy, or a power, for each kind of loss.
struct Ledger {
  std::array<double, loss_count> values{};

  constexpr double& operator[](Quantity loss) { return values.at(loss_index(loss)); }
  constexpr double operator[](Quantity loss) const { return values.at(loss_index(loss)); }
  [[nodiscard]] constexpr double total() const {
    double sum = 0;
    for (const double value : values) sum += value;
    return sum;
  }
  constexpr Ledger& operator+=(const Ledger& other) {
    for (int kind = 0; kind < loss_count; ++kind) values[kind] += other.values[kind];
    return *this;
  }
  [[nodiscard]] constexpr Ledger operator*(double factor) const {
    Ledger product = *this;
    for (double& value : product.values) value *= factor;
    return product;
  }
  bool operator==(const Ledger&) const = default;

  /// The losses due to the transport current.
  [[nodiscard]] Energy transport() const {
    return {(*this)[Quantity::p_hysteresis], (*this)[Quantity::p_eddy], (*this)[Quantity::p_joule]};
  }
  void set_transport(const Energy& energy) {
    (*this)[Quantity::p_hysteresis] = energy.hysteresis;
    (*this)[Quantity::p_eddy] = energy.eddy;
    (*this)[Quantity::p_joule] = energy.joule;
  }
};

/// What Totals holds, with every kind of loss.
struct Balance {
  double voltage = 0;
  Ledger power;  ///< W
  double peak_load = 0;
  std::int64_t peak_point = 0;

  /// In any order: of two points with the same load, the lower one is kept.
  constexpr Balance& operator+=(const Balance& other) {
    voltage += other.voltage;
    power += other.power;
    if (other.peak_load > peak_load ||
        (other.peak_load == peak_load && other.peak_point < peak_point)) {
      peak_load = other.peak_load;
      peak_point = other.peak_point;
    }
    return *this;
  }
  bool operator==(const Balance&) const = default;

  [[nodiscard]] Totals transport() const {
    const Energy own = power.transport();
    return {voltage, own.hysteresis, own.eddy, own.joule, peak_load, peak_point};
  }
};

}  // namespace rohf
#pragma GCC visibility pop
