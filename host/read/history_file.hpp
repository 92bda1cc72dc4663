#pragma once

#include "host/formats/named_file.hpp"
#include "host/run/run_plan.hpp"

namespace rohf {

/// An HDF5 file with a time for each sample, and values for each sample and point.
std::shared_ptr<const History> open_history(const NamedFile& file, std::size_t points,
                                            Reading& reading);

}  // namespace rohf
