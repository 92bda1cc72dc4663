#include "tests/cuda_stand_in/ptx.hpp"

#include <dlfcn.h>
#include <unistd.h>

#include <array>
#include <cstdio>
#include <map>
#include <memory>
#include <string>

namespace stand_in::ptx {
namespace {

std::map<std::string, Translated>& by_name() {
  static std::map<std::string, Translated> kernels;
  return kernels;
}

/// A launch points to the host compiler's copy of a kernel, whose name is in the symbol table.
std::map<std::uintptr_t, Translated> by_offset() {
  const std::string command = "nm -C --defined-only /proc/" + std::to_string(getpid()) + "/exe";
  // NOLINTNEXTLINE(cert-env33-c): the command holds no input
  const std::unique_ptr<FILE, int (*)(FILE*)> symbols(popen(command.c_str(), "r"), pclose);
  std::map<std::uintptr_t, Translated> kernels;
  constexpr std::size_t name_column = 19;
  for (std::array<char, 4096> text{};
       std::fgets(text.data(), text.size(), symbols.get()) != nullptr;) {
    const std::string line = text.data();
    if (line.size() <= name_column) continue;
    const auto found = by_name().find(line.substr(name_column, line.size() - name_column - 1));
    if (found != by_name().end()) kernels[std::stoull(line, nullptr, 16)] = found->second;
  }
  return kernels;
}

Translated find(const void* kernel) {
  static const auto kernels = by_offset();
  Dl_info program{};
  dladdr(kernel, &program);
  const auto found =
      kernels.find(static_cast<const char*>(kernel) - static_cast<char*>(program.dli_fbase));
  if (found == kernels.end()) violation("a kernel has no translation");
  return found->second;
}

}  // namespace

bool add(const char* name, Translated thread) {
  find_translation = find;
  return by_name().emplace(name, thread).second;
}

std::uint32_t permuted(std::uint32_t low, std::uint32_t high, std::uint32_t selectors) {
  std::uint32_t result = 0;
  for (unsigned place = 0; place < 32; place += 8, selectors >>= 4) {
    const std::uint32_t byte = ((selectors & 4) != 0 ? high : low) >> 8 * (selectors & 3) & 0xFF;
    result |= ((selectors & 8) != 0 ? byte / 0x80 * 0xFF : byte) << place;
  }
  return result;
}

Shuffled shuffle_down(std::uint32_t value, std::uint32_t distance, std::uint32_t bounds,
                      std::uint32_t members) {
  static std::array<std::uint32_t, 1024> offered;
  if (members != ~0U) violation("a shuffle leaves out part of its warp");
  const unsigned thread = threadIdx.x;
  const unsigned lane = thread % warp_threads;
  const unsigned segment = bounds >> 8 & 31;
  const bool valid = lane + distance <= ((lane & segment) | (bounds & 31 & ~segment));
  offered[thread] = value;
  warp_barrier();
  const Shuffled found{offered[valid ? thread + distance : thread], valid};
  warp_barrier();
  return found;
}

}  // namespace stand_in::ptx
