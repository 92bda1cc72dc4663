#pragma once

#include "host/coil/coil.hpp"
#include "host/drive/waveform.hpp"

namespace rohf {

/// The temperature of every point of a coil, in time.
struct Temperature {
  /// What the waveform has a column for.
  enum class By { coil, block, slice, site };

  By by = By::coil;
  Waveform waveform;

  [[nodiscard]] std::size_t column(const Coil& coil, std::size_t point) const;
};

Temperature parse_temperature(const Yaml& yaml, const Coil& coil, double time_step);

}  // namespace rohf
