#pragma once

#include "host/read/checkpoint_file.hpp"

namespace rohf {

/// Replaces the file whole, or not at all. It involves all of the ranks.
void write_checkpoint(const Path& path, const RunIdentity& identity, Driver& driver,
                      Snapshots& snapshots);

}  // namespace rohf
