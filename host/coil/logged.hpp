#pragma once

/// What a logger does to a waveform of one column.

#include "host/coil/waveform.hpp"

namespace rohf {

/// The root mean square of its noise or of its rounding, whichever is larger. It is 0 for a curve
/// that is only given by few points, such as its corners.
double jitter_of(const Waveform& waveform);

/// An archiver that logs on change leaves out the last row of each plateau. Returns the samples
/// that end such a gap.
std::vector<std::size_t> find_plateau_gaps(const Waveform& waveform);
/// With those rows put back.
Waveform held_over_gaps(const Waveform& waveform);

}  // namespace rohf
