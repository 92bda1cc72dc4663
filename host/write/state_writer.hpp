#pragma once

#include "host/read/state_file.hpp"

namespace rohf {

/// A new state file with its attributes and regions, and room for the state and the energies.
hdf5::File create_state_file(const Path& path, const StateOwner& owner,
                             const std::vector<StateBlock>& layout, std::int64_t format_version);

/// Room for an array of every point, with checksums.
hdf5::Dataset add_guarded(const hdf5::File& file, const std::string& name, std::size_t rows,
                          std::size_t width, const std::string& unit);

}  // namespace rohf
