#pragma once

#include <cstdint>
#include <utility>

#include "rohf/input.hpp"

#pragma GCC visibility push(default)
namespace rohf {

/// Each region of an engine is cut into chunks of this many points, and a shorter last one. Sums
/// are formed chunk by chunk, so engines that share a coil along those cuts reproduce one
/// engine's sums.
inline constexpr std::size_t chunk_points = 4096;
/// The calls of an Engine say "section" for a chunk. A Magnet's sections are parts of its circuit.
inline constexpr std::size_t section_points = chunk_points;

/// Where one result of a step goes. By default nowhere, and then it costs nothing.
class Output {
public:
  Output() = default;

  /// A value for each point.
  template <std::convertible_to<Array> Values>
  Output(Values&& values)  // NOLINT(bugprone-forwarding-reference-overload): constrained
      : values_(values), wanted_(true) {}

  /// For each group, the sum of weight times value, formed on the device in a fixed order.
  static Output summed(Grouping grouping, Array sums) {
    Output output(sums);
    output.grouping_ = std::move(grouping);
    return output;
  }

  [[nodiscard]] bool wanted() const { return wanted_; }
  [[nodiscard]] Array values() const { return values_; }
  [[nodiscard]] const Grouping& grouping() const { return grouping_; }

private:
  Array values_;
  bool wanted_ = false;
  Grouping grouping_;
};

/// The results of a step, per metre of strand.
struct Outputs {
  Output voltage{};        ///< V/m, the drop along the strand
  Output flux{};           ///< Wb/m
  Output p_hysteresis{};   ///< W/m
  Output p_eddy{};         ///< W/m
  Output p_joule{};        ///< W/m
  Output p_total{};        ///< W/m
  Output stored_energy{};  ///< J/m
  Output dv_di{};          ///< d voltage / d current, Ohm/m
  Output dv_dt{};          ///< d voltage / d temperature, V/(m K)
  Output dp_dt{};          ///< d p_total / d temperature, W/(m K)

  // These need an engine with Losses::magnetization.
  Output p_filament{};  ///< W/m
  Output p_coupling{};  ///< W/m
  Output p_matrix{};    ///< W/m
  Output mx{};          ///< the magnetic moment of a metre, A m
  Output my{};
  Output dmx_dbx{};  ///< d moment / d field, A m/T
  Output dmx_dby{};
  Output dmy_dbx{};
  Output dmy_dby{};
  Output magnetization_energy{};  ///< J/m, stored by the currents that screen the field

  Output resistance{};  ///< Ohm/m: the resistive voltage over the current
  Output load{};        ///< |I|/Ic, at most 1024, which stands for Ic = 0
};

/// Energy dissipated by the transport current: J/m for a point, J for a sum over lengths. A Ledger
/// has the other kinds too.
struct Energy {
  double hysteresis = 0;
  double eddy = 0;
  double joule = 0;

  [[nodiscard]] double total() const { return hysteresis + eddy + joule; }
  Energy& operator+=(const Energy& other) {
    hysteresis += other.hysteresis;
    eddy += other.eddy;
    joule += other.joule;
    return *this;
  }
  bool operator==(const Energy&) const = default;
};

/// One step's sums of length times value over a set of points. A Balance has the other kinds of
/// loss too.
struct Totals {
  double voltage = 0;           ///< V; each point is also weighted by the current's pattern, if any
  double p_hysteresis = 0;      ///< W
  double p_eddy = 0;            ///< W
  double p_joule = 0;           ///< W
  double peak_load = 0;         ///< the largest |I|/Ic, at most 1024, which stands for Ic = 0
  std::int64_t peak_point = 0;  ///< the first point that has it

  [[nodiscard]] double p_total() const { return p_hysteresis + p_eddy + p_joule; }

  /// Adds the totals of later points.
  Totals& operator+=(const Totals& later) {
    voltage += later.voltage;
    p_hysteresis += later.p_hysteresis;
    p_eddy += later.p_eddy;
    p_joule += later.p_joule;
    if (later.peak_load > peak_load) {
      peak_load = later.peak_load;
      peak_point = later.peak_point;
    }
    return *this;
  }
  bool operator==(const Totals&) const = default;
};

}  // namespace rohf
#pragma GCC visibility pop
