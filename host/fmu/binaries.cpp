#include "host/fmu/binaries.hpp"

#include <dlfcn.h>
#include <fmt/core.h>
#include <link.h>

#include <algorithm>
#include <array>
#include <bit>

#include "rohf/error.hpp"

namespace rohf::fmu {
namespace {

constexpr const char* unit_name = "rohf_unit.so";

Path find_unit() {
  Dl_info info{};
  link_map* own = nullptr;
  dladdr1(unit_name, &info, reinterpret_cast<void**>(&own), RTLD_DL_LINKMAP);
  const bool is_program = own == nullptr || *own->l_name == 0;
  const Path folder =
      std::filesystem::canonical(is_program ? "/proc/self/exe" : own->l_name).parent_path();
  // In a build or a wheel, installed, and from a build's Python package.
  for (const char* place : {".", "../lib/rohf", "../.."}) {
    if (exists(folder / place / unit_name)) return folder / place / unit_name;
  }
  throw Error(
      fmt::format("{} is not in {}: build or install rohf whole", unit_name, folder.string()));
}

bool is_on_any_linux(std::string_view name) {
  constexpr std::array starts{"ld-linux", "libc.",      "libm.",     "libdl.",    "libpthread.",
                              "librt.",   "libresolv.", "libgcc_s.", "libstdc++."};
  return std::ranges::any_of(starts, [&](const char* start) { return name.starts_with(start); });
}

/// The loader has found each library's needs already, so ask it where.
// NOLINTNEXTLINE(misc-no-recursion): each library is visited once
void add_with_needs(const std::string& name, void* handle, std::map<std::string, Path>& found) {
  const link_map* library = nullptr;
  if (handle == nullptr || dlinfo(handle, RTLD_DI_LINKMAP, static_cast<void*>(&library)) != 0)
    throw Error(fmt::format("{} cannot be loaded: {}", name, dlerror()));
  found[name] = library->l_name;
  const auto* strings = library->l_ld;
  while (strings->d_tag != DT_STRTAB) ++strings;
  for (const auto* entry = library->l_ld; entry->d_tag != DT_NULL; ++entry) {
    if (entry->d_tag != DT_NEEDED) continue;
    const char* needed = std::bit_cast<const char*>(strings->d_un.d_ptr) + entry->d_un.d_val;
    if (!is_on_any_linux(needed) && !found.contains(needed))
      add_with_needs(needed, dlopen(needed, RTLD_LAZY | RTLD_NOLOAD), found);
  }
}

}  // namespace

std::map<std::string, Path> unit_binaries() {
  std::map<std::string, Path> found;
  add_with_needs(unit_name, dlopen(find_unit().c_str(), RTLD_LAZY), found);
  return found;
}

Path unit_licences() { return find_unit().replace_filename("licences"); }

}  // namespace rohf::fmu
