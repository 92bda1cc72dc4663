#pragma once

#include "host/files/yaml.hpp"
#include "host/reference/wire.hpp"
#include "rohf/strand.hpp"

namespace rohf {

/// The file that `rohf reference` leaves beside its runs, for `rohf fit` to take the constants
/// from.
inline constexpr std::string_view constants_file = "constants.yaml";

/// A geometry file: a wire, and a grid of sines to drive it with.
struct Study {
  Wire wire;
  Strand constants;                 ///< with one empty cell
  std::vector<double> amplitudes;   ///< as fractions of Ic
  std::vector<double> frequencies;  ///< Hz
  int cycles = 2;
  int samples_per_cycle = 200;
  Resolution resolution;
};

Study parse_study(const Yaml& yaml);

/// Writes a CSV for each amplitude and frequency, all or none, and returns their paths.
std::vector<Path> run_study(const Study& study, const Path& folder, int threads);

}  // namespace rohf
