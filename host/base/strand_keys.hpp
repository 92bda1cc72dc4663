#pragma once

/// The numbers of a strand's magnetisation, by the keys that files and messages give them.

#include <array>
#include <limits>

#include "host/base/range.hpp"
#include "rohf/strand.hpp"

namespace rohf {

template <class Owner>
struct NumberKey {
  std::string_view name;
  double Owner::*member;
  Range range;
};

inline constexpr auto magnetization_cell_keys = std::to_array<NumberKey<MagnetizationCell>>({
    {"weight", &MagnetizationCell::weight, ranges::weight},
    {"coercivity", &MagnetizationCell::coercivity, {0, 100, "T"}},
    {"saturation", &MagnetizationCell::saturation, {0, 1e3, "T"}},  // or infinite
    {"coupling_time", &MagnetizationCell::coupling_time, {0, 1e6, "s"}},
    {"eddy_time", &MagnetizationCell::eddy_time, {0, 1e6, "s"}},
});

/// In the order of their enumerators.
inline constexpr std::array<std::string_view, 4> self_field_models{"constant", "proportional",
                                                                   "local", "in_field"};

}  // namespace rohf
