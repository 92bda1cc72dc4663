#pragma once

/// The temperatures along the turns, in time, for a magnet that has cells.

#include "host/formats/output_file.hpp"
#include "host/run/results.hpp"

namespace rohf {

/// A picture of turns against length, with all that normal_zones.js can show in it.
std::string normal_zones(const Results& results);

/// For ParaView: an XDMF time series of the turns as rows of boxes, and the HDF5 file of its
/// numbers.
void write_movie(const Results& results, const Path& folder, Staging& staging);

}  // namespace rohf
