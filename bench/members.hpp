#pragma once

#include <string>

#include "rohf/options.hpp"

namespace rohf::bench {

/// Times a study of small quenches on one thread of the CPU, and then with the options. Returns its
/// members a second, as lines of text or as JSON.
std::string time_members(std::size_t members, const Options& options, bool json);

}  // namespace rohf::bench
