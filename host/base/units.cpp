#include "host/base/units.hpp"

#include <cmath>

#include "host/base/text.hpp"

namespace rohf {
namespace {

struct Unit {
  std::string_view si;
  std::string_view spelling;
  double factor;
};

// clang-format off
constexpr Unit units[] = {
    {"s", "s", 1}, {"s", "sec", 1}, {"s", "second", 1}, {"s", "seconds", 1}, {"s", "ms", 1e-3},
    {"s", "msec", 1e-3}, {"s", "milliseconds", 1e-3}, {"s", "us", 1e-6}, {"s", "µs", 1e-6},
    {"s", "μs", 1e-6}, {"s", "microseconds", 1e-6}, {"s", "ns", 1e-9}, {"s", "ps", 1e-12},
    {"s", "min", 60}, {"s", "minutes", 60}, {"s", "h", 3600}, {"s", "hours", 3600},
    {"s", "d", 86400}, {"s", "day", 86400}, {"s", "days", 86400},
    {"A", "A", 1}, {"A", "amp", 1}, {"A", "amps", 1}, {"A", "ampere", 1}, {"A", "amperes", 1},
    {"A", "kA", 1e3}, {"A", "mA", 1e-3}, {"A", "uA", 1e-6}, {"A", "µA", 1e-6},
    {"T", "T", 1}, {"T", "tesla", 1}, {"T", "mT", 1e-3}, {"T", "mTesla", 1e-3}, {"T", "uT", 1e-6},
    {"T", "G", 1e-4}, {"T", "gauss", 1e-4}, {"T", "kG", 0.1},
    {"K", "K", 1}, {"K", "kelvin", 1}, {"K", "mK", 1e-3},
    {"m", "m", 1}, {"m", "metre", 1}, {"m", "meter", 1}, {"m", "metres", 1}, {"m", "meters", 1},
    {"m", "cm", 1e-2}, {"m", "mm", 1e-3}, {"m", "millimetres", 1e-3}, {"m", "millimeters", 1e-3},
    {"m", "um", 1e-6}, {"m", "µm", 1e-6}, {"m", "inch", 0.0254},
    {"m2", "m2", 1}, {"m2", "m^2", 1}, {"m2", "m**2", 1}, {"m2", "mm2", 1e-6}, {"m2", "mm^2", 1e-6},
    {"m2", "mm**2", 1e-6}, {"m2", "mm²", 1e-6},
    {"Wb/m", "Wb/m", 1}, {"Wb/m", "Vs/m", 1}, {"Wb/m", "mWb/m", 1e-3}, {"Wb/m", "uWb/m", 1e-6},
    {"Wb/m", "µWb/m", 1e-6},
    {"W/m", "W/m", 1}, {"W/m", "mW/m", 1e-3}, {"W/m", "kW/m", 1e3},
    {"V", "V", 1}, {"V", "volt", 1}, {"V", "volts", 1}, {"V", "mV", 1e-3}, {"V", "kV", 1e3},
    {"Ohm", "Ohm", 1}, {"Ohm", "Ohms", 1}, {"Ohm", "Ω", 1}, {"Ohm", "mOhm", 1e-3}, {"Ohm", "mΩ", 1e-3},
    {"Ohm", "uOhm", 1e-6}, {"Ohm", "µΩ", 1e-6}, {"W", "W", 1}, {"W", "kW", 1e3},
    {"T/A", "T/A", 1}, {"T/A", "mT/A", 1e-3}, {"T/A", "T/kA", 1e-3},
    {"A/m", "A/m", 1}, {"A/m", "kA/m", 1e3},
    {"", "1", 1}, {"", "-", 1}, {"A/A", "A/A", 1}, {"A/A", "1", 1}, {"A/A", "-", 1}};
// clang-format on

/// Letter case is ignored, except where mega would be read as milli.
bool spells(std::string_view text, const Unit& unit) {
  if (text == "MA" || text == "MW/m" || text == "MW/M") return false;
  return text.size() == unit.spelling.size() && lower(text) == lower(unit.spelling);
}

}  // namespace

std::optional<double> unit_factor(std::string_view unit, std::string_view si_unit) {
  for (const Unit& known : units) {
    if (known.si == si_unit && spells(unit, known)) return known.factor;
  }
  return {};
}

std::string units_like(std::string_view si_unit) {
  std::vector<std::string> spellings;
  for (const Unit& known : units) {
    if (known.si == si_unit &&
        known.spelling.size() <= std::max<std::size_t>(3, si_unit.size() + 1)) {
      spellings.emplace_back(known.spelling);
    }
  }
  return join(spellings);
}

std::optional<std::string_view> dimension_of(std::string_view unit) {
  for (const Unit& known : units) {
    if (spells(unit, known)) return known.si;
  }
  return {};
}

double to_si(double value, double factor) {
  const double inverse = std::round(1 / factor);
  return std::abs(inverse * factor - 1) < 1e-12 ? value / inverse : value * factor;
}

}  // namespace rohf
