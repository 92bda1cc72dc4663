#pragma once

#include <cstdint>
#include <string>

#include "rohf/error.hpp"

/// May refuse its bytes with InputError, and fail in no other way.
void read_input(const std::string& bytes);

// NOLINTNEXTLINE(readability-identifier-naming,misc-definitions-in-headers): libFuzzer's entry
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    read_input({data, data + size});
  } catch (const rohf::InputError&) {
    return 0;
  }
  return 0;
}
