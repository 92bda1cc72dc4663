#pragma once

/// What a table's column may hold, the names that it goes by, and its units.

#include <optional>
#include <string>
#include <vector>

#include "host/base/range.hpp"
#include "host/base/units.hpp"

namespace rohf {

struct Measure {
  /// Lower case, with single underscores between words. The first is the one that messages use.
  std::vector<std::string> names;
  Range range;  ///< in the SI unit, which also gives the dimension
};

/// A column's title, taken apart: "Time [ms]" has the name "Time" and the unit "ms".
struct Heading {
  std::string title;
  std::string name;
  std::string unit;
  std::string qualifier;  ///< as "L1" in "I(L1)"

  explicit Heading(std::string_view text);
  /// The name in the form of Measure::names.
  [[nodiscard]] std::string key() const;
};

bool is_named(const Heading& heading, const Measure& quantity);
/// The last word of a name such as "time_ms", if the rest is the quantity's.
std::optional<std::string> suffix_of(const Heading& heading, const Measure& quantity);
/// Whether its unit or one of its words suggests the quantity.
bool resembles(const Heading& heading, const Measure& quantity);
/// Whether both are names of one quantity.
bool same_measure(const Heading& a, const Heading& b);
/// Whether a word is a unit, or could be one that is not known.
bool is_like_a_unit(std::string_view word);
/// A lone "t" or "T" is a temperature if its unit says so, or if another column is the time.
void name_lone_letters(std::vector<Heading>& headings);
/// "0 to 5.2 T"
std::string describe_range(double lowest, double highest, std::string_view unit);

/// Whether some reader would take a column of this name, which marks a line as a header.
bool is_known_name(const Heading& heading);

namespace measures {
extern const Measure time, current, field, temperature;
extern const Measure flux, power;
extern const Measure weight, coercivity, time_constant;
extern const Measure block, conductor, strand, x, y, z, radius, length, area;
extern const Measure field_x, field_y, field_z, field_r;
}  // namespace measures

}  // namespace rohf
