#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace rohf {

/// What turns `unit` into `si_unit`, if it is a known unit of that dimension.
std::optional<double> unit_factor(std::string_view unit, std::string_view si_unit);
/// The known units of that dimension, for a message.
std::string units_like(std::string_view si_unit);
/// The SI unit of a known unit's dimension.
std::optional<std::string_view> dimension_of(std::string_view unit);
inline bool is_unit(std::string_view text) { return dimension_of(text).has_value(); }

/// The value in SI units. Dividing by 1000 gives the number that "0.003" would, which multiplying
/// by 0.001 need not.
double to_si(double value, double factor);

}  // namespace rohf
