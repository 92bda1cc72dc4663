#pragma once

#include <fmt/core.h>

#include <string>
#include <string_view>

#include "rohf/error.hpp"

namespace rohf {

/// The values that a quantity may take, ends included.
struct Range {
  double lowest;
  double highest;
  std::string_view unit{};

  [[nodiscard]] bool contains(double value) const { return value >= lowest && value <= highest; }

  /// "is 0 K, but must be from 0.001 to 1000 K"
  [[nodiscard]] std::string complaint(double value) const {
    const std::string suffix = unit.empty() ? "" : " " + std::string(unit);
    const std::string bounds =
        lowest == above_zero ? "above 0 and at most" : fmt::format("from {:g} to", lowest);
    return fmt::format("is {}{}, but must be {} {:g}{}", value, suffix, bounds, highest, suffix);
  }

  void require(std::string_view quantity, double value) const {
    if (!contains(value)) throw InputError(fmt::format("{} {}", quantity, complaint(value)));
  }

  static constexpr double above_zero = 1e-300;
};

/// Within these nothing overflows, in single precision either.
namespace ranges {
inline constexpr Range current{-1e9, 1e9, "A"};
inline constexpr Range field{-1e3, 1e3, "T"};
inline constexpr Range temperature{Range::above_zero, 1e6, "K"};
inline constexpr Range time_step{1e-20, 1e20, "s"};
inline constexpr Range time{-1e12, 1e12, "s"};
inline constexpr Range position{-1e6, 1e6, "m"};
inline constexpr Range index{-1e15, 1e15};
inline constexpr Range length{0, 1e6, "m"};
inline constexpr Range factor{-1e12, 1e12};
inline constexpr Range coercivity{0, 1e9, "A"};
inline constexpr Range weight{0, 1e6};
inline constexpr Range time_constant{0, 1e9, "s"};
inline constexpr Range critical_current{1e-3, 1e9, "A"};
inline constexpr Range material_temperature{1e-3, 1e3, "K"};
inline constexpr Range self_field{0, 1e3, "T"};
inline constexpr Range upper_critical_field{1e-2, 1e3, "T"};
inline constexpr Range exponent{0, 5};
inline constexpr Range n_value{1, 1000};
inline constexpr Range area{1e-14, 1, "m2"};
inline constexpr Range rrr{1, 1e4};
inline constexpr Range resistance{1e-12, 1e6, "Ohm/m"};
inline constexpr Range diameter{1e-5, 0.02, "m"};
inline constexpr Range filament_diameter{1e-8, 0.02, "m"};
inline constexpr Range twist_pitch{1e-3, 2, "m"};
inline constexpr Range resistivity_factor{1e-3, 1e6};
inline constexpr Range hysteresis_cells{1, 62};
inline constexpr Range field_scale{0, 1e3};
inline constexpr Range cudi_intercept{Range::above_zero, 1e12, "A"};
inline constexpr Range cudi_slope{-1e12, 1e12, "A/T"};
}  // namespace ranges

}  // namespace rohf
