#pragma once

/// What a table's column may hold, the names that it goes by, and its units.

#include <optional>
#include <string>
#include <vector>

#include "host/engine/range.hpp"

namespace rohf {

struct Quantity {
  /// Lower case, with single underscores between words. The first is the one that messages use.
  std::vector<std::string> names;
  Range range;  ///< in the SI unit, which also gives the dimension
};

/// A column's title, taken apart: "Time [ms]" has the name "Time" and the unit "ms".
struct Heading {
  std::string title;
  std::string name;
  std::string unit;

  explicit Heading(std::string_view text);
  /// The name in the form of Quantity::names.
  [[nodiscard]] std::string key() const;
};

/// What turns `unit` into `si_unit`, if it is a known unit of that dimension.
std::optional<double> unit_factor(std::string_view unit, std::string_view si_unit);
/// The known units of that dimension, for a message.
std::string units_like(std::string_view si_unit);
bool is_unit(std::string_view text);

/// Whether some reader would take a column of this name, which marks a line as a header.
bool is_known_name(const Heading& heading);

namespace ranges {
inline constexpr Range time{-1e12, 1e12, "s"};
inline constexpr Range position{-1e6, 1e6, "m"};
inline constexpr Range index{-1e15, 1e15};
}  // namespace ranges

namespace quantities {
extern const Quantity time, current, field, temperature;
extern const Quantity flux, power;
extern const Quantity weight, coercivity, time_constant;
extern const Quantity block, conductor, strand, x, y, z, radius, length, area;
extern const Quantity field_x, field_y, field_z, field_r;
}  // namespace quantities

}  // namespace rohf
