#pragma once

#include "host/base/text.hpp"

namespace rohf {

std::string read_bytes(const Path& path, std::size_t most_bytes);

/// Turns UTF-8, UTF-16 or Windows-1252 into UTF-8 whose lines end in LF. `source` names the file.
std::string decode(std::string bytes, const std::string& source);

/// Line 0 is none.
[[noreturn]] void fail_at(const std::string& source, std::size_t line, std::string_view cause);

}  // namespace rohf
