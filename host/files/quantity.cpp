#include "host/files/quantity.hpp"

#include <algorithm>

#include "host/files/text.hpp"

namespace rohf {

namespace quantities {
// "t" is both a time and a temperature: Table tells them apart.
const Quantity time{{"time", "t", "times"}, ranges::time};
const Quantity current{{"current", "i", "curr", "i_transport", "transport_current"},
                       ranges::current};
const Quantity field{
    {"field", "b", "magnetic_field", "b_field", "bfield", "applied_field", "flux_density"},
    ranges::field};
const Quantity temperature{{"temperature", "temp"}, ranges::temperature};
const Quantity flux{{"flux", "phi", "flux_internal", "internal_flux"}, {-1e3, 1e3, "Wb/m"}};
const Quantity power{{"p_total", "power", "p", "loss", "total_loss"}, {-1e15, 1e15, "W/m"}};
const Quantity weight{{"alpha", "alphas", "weight", "beta"}, ranges::weight};
const Quantity coercivity{{"kappa", "kappas", "coercivity", "xi"}, ranges::coercivity};
const Quantity time_constant{{"tau_e", "taus", "tau", "time_constant", "eta"},
                             ranges::time_constant};
const Quantity block{{"block", "bl", "group"}, ranges::index};
const Quantity conductor{{"conductor", "cond", "turn"}, ranges::index};
const Quantity strand{{"strand", "no"}, ranges::index};
const Quantity x{{"x", "x_pos"}, ranges::position};
const Quantity y{{"y", "y_pos"}, ranges::position};
const Quantity z{{"z", "z_pos"}, ranges::position};
const Quantity radius{{"r", "r_pos"}, {0, 1e5, "m"}};
const Quantity length{{"length", "len", "l", "dl"}, ranges::length};
const Quantity area{{"area"}, {0, 1e3, "m2"}};
const Quantity field_x{{"bx", "b_x"}, ranges::field};
const Quantity field_y{{"by", "b_y"}, ranges::field};
const Quantity field_z{{"bz", "b_z"}, ranges::field};
const Quantity field_r{{"br", "b_r"}, ranges::field};
}  // namespace quantities

namespace {

struct Unit {
  std::string_view si;
  std::string_view spelling;
  double factor;
};

// clang-format off
constexpr Unit units[] = {
    {"s", "s", 1}, {"s", "sec", 1}, {"s", "seconds", 1}, {"s", "ms", 1e-3}, {"s", "us", 1e-6},
    {"s", "µs", 1e-6}, {"s", "μs", 1e-6}, {"s", "ns", 1e-9}, {"s", "min", 60}, {"s", "h", 3600},
    {"A", "A", 1}, {"A", "amps", 1}, {"A", "kA", 1e3}, {"A", "mA", 1e-3},
    {"T", "T", 1}, {"T", "tesla", 1}, {"T", "mT", 1e-3}, {"T", "G", 1e-4},
    {"K", "K", 1}, {"K", "kelvin", 1}, {"K", "mK", 1e-3},
    {"m", "m", 1}, {"m", "cm", 1e-2}, {"m", "mm", 1e-3}, {"m", "um", 1e-6},
    {"m2", "m2", 1}, {"m2", "m^2", 1}, {"m2", "m**2", 1}, {"m2", "mm2", 1e-6}, {"m2", "mm^2", 1e-6},
    {"m2", "mm**2", 1e-6}, {"m2", "mm²", 1e-6},
    {"Wb/m", "Wb/m", 1}, {"Wb/m", "Vs/m", 1}, {"Wb/m", "mWb/m", 1e-3}, {"Wb/m", "uWb/m", 1e-6},
    {"Wb/m", "µWb/m", 1e-6},
    {"W/m", "W/m", 1}, {"W/m", "mW/m", 1e-3}, {"W/m", "kW/m", 1e3},
    {"T/A", "T/A", 1}, {"T/A", "mT/A", 1e-3}, {"T/A", "T/kA", 1e-3},
    {"A/A", "A/A", 1}, {"A/A", "1", 1}, {"A/A", "-", 1},
    {"", "1", 1}, {"", "-", 1}};
// clang-format on

}  // namespace

Heading::Heading(std::string_view text) : title(text) {
  std::size_t cut = text.size();
  std::string_view rest;
  if (text.ends_with(')') || text.ends_with(']')) {
    cut = std::min(text.find_last_of("(["), cut);
    if (cut < text.size()) rest = text.substr(cut + 1, text.size() - cut - 2);
  } else if (const std::size_t in = lower(text).find(" in "); in != std::string::npos) {
    cut = in;
    rest = text.substr(in + 4);
  } else if (const std::size_t mark = text.find_first_of("/,"); mark != std::string::npos) {
    cut = mark;
    rest = text.substr(mark + 1);
  }
  name = trim(text.substr(0, cut), " \t_/");
  if (name.ends_with("(t)")) name.resize(name.size() - 3);
  if (!text.ends_with("(t)")) unit = trim(rest);
}

std::string Heading::key() const {
  std::string words;
  for (const char c : lower(trim(name, " .|"))) {
    const bool gap = c == ' ' || c == '-' || c == '_';
    if (!gap || !words.ends_with('_')) words += gap ? '_' : c;
  }
  return words;
}

std::optional<double> unit_factor(std::string_view unit, std::string_view si_unit) {
  // Letter case is ignored, except where mega would be read as milli.
  if (unit == "MA" || unit == "MW/m" || unit == "MW/M") return {};
  for (const Unit& known : units) {
    if (known.si == si_unit && lower(known.spelling) == lower(unit)) return known.factor;
  }
  return {};
}

std::string units_like(std::string_view si_unit) {
  std::vector<std::string> spellings;
  for (const Unit& known : units) {
    if (known.si == si_unit) spellings.emplace_back(known.spelling);
  }
  return join(spellings);
}

bool is_unit(std::string_view text) {
  return std::any_of(std::begin(units), std::end(units),
                     [&](const Unit& known) { return lower(known.spelling) == lower(text); });
}

bool is_known_name(const Heading& heading) {
  using namespace quantities;
  const std::string key = heading.key();
  const std::size_t gap = key.rfind('_');
  const std::string stem =
      gap != std::string::npos && is_unit(key.substr(gap + 1)) ? key.substr(0, gap) : key;
  for (const Quantity* quantity : {&quantities::time, &current, &field, &temperature, &flux, &power,
                                   &weight, &coercivity, &block, &x, &y, &z, &length}) {
    for (const std::string& name : quantity->names) {
      if (name == key || name == stem) return true;
    }
  }
  return false;
}

}  // namespace rohf
