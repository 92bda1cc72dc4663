#pragma once

#include "host/coil/waveform.hpp"
#include "host/formats/named_file.hpp"

namespace rohf {

/// A current or a temperature as a case file gives it.
struct Signal {
  Waveform waveform;
  /// The temperature beside a current in a table, if it was asked for and is there.
  std::optional<Waveform> temperature{};
};

/// Reads a number, a table's name, a list of points, a table's column, or one or more shapes. A
/// shape is sampled at `time_step`, or where that is 0, finely enough for its loss.
Signal parse_signal(const Yaml& yaml, const Measure& quantity, double time_step, Reading& reading,
                    bool wants_temperature = false);

/// A list of pairs [x, y], with x rising.
Waveform parse_pairs(const Yaml& yaml, const Range& x, const Range& y);

}  // namespace rohf
