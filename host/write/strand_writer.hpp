#pragma once

#include <span>

#include "rohf/files.hpp"

namespace rohf {

/// As many digits as it takes to read the same number back. Readers of YAML 1.1, such as PyYAML,
/// take an exponent only after a point.
std::string exact(double number);
std::string exact(std::span<const double> numbers);

/// The parameter table of FiQuS's solver.
std::string to_fiqus_csv(const std::vector<Cell>& cells);

}  // namespace rohf
