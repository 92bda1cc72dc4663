#pragma once

#include "host/drive/waveform.hpp"
#include "host/files/yaml.hpp"

namespace rohf {

/// A current or a temperature as a case file gives it.
struct Signal {
  Waveform waveform;
  /// What else the table holds, if the signal was given as just a table's name.
  std::optional<Waveform> temperature{};
  bool has_field = false;
};

/// Reads a number, a table's name, a list of points, a table's column, or one or more shapes. A
/// shape is sampled at `time_step`, or where that is 0, finely enough for its loss.
Signal parse_signal(const Yaml& yaml, const Quantity& quantity, double time_step);

/// A list of pairs [x, y], with x rising.
Waveform parse_pairs(const Yaml& yaml, const Range& x, const Range& y);

}  // namespace rohf
