#include "host/fmu/zip.hpp"

#include <zlib.h>

#include "rohf/error.hpp"

namespace rohf::fmu {
namespace {

/// Pairs of a number and its bytes, lowest first.
std::string packed(std::initializer_list<std::pair<std::size_t, int>> fields) {
  std::string bytes;
  for (const auto& [number, size] : fields) {
    if (number >> (8 * size) != 0)
      throw InputError("the case's files are too large or too many for an FMU");
    for (int byte = 0; byte < size; ++byte) bytes += static_cast<char>(number >> (8 * byte));
  }
  return bytes;
}

}  // namespace

void Zip::add(const std::string& name, std::string_view bytes) {
  const auto* data = reinterpret_cast<const Bytef*>(bytes.data());
  uLongf size = compressBound(bytes.size());
  std::string stream(size, 0);
  if (compress2(reinterpret_cast<Bytef*>(stream.data()), &size, data, bytes.size(), Z_BEST_SPEED) !=
      Z_OK)
    throw Error("out of memory");
  const std::string_view deflated(&stream[2], size - 6);  // without zlib's header and checksum

  constexpr std::size_t version = 20;
  constexpr std::size_t names_in_utf8 = 0x800;
  constexpr std::size_t first_day = 0x21;  // so that the same case gives the same file
  const std::string header = packed({{version, 2},
                                     {names_in_utf8, 2},
                                     {Z_DEFLATED, 2},
                                     {0, 2},
                                     {first_day, 2},
                                     {crc32_z(0, data, bytes.size()), 4},
                                     {deflated.size(), 4},
                                     {bytes.size(), 4},
                                     {name.size(), 2},
                                     {0, 2}});
  directory_ += "PK\1\2" + packed({{version, 2}}) + header +
                packed({{0, 6}, {0, 4}, {files_.size(), 4}}) + name;
  files_.append("PK\3\4" + header + name).append(deflated);
  ++count_;
}

std::string Zip::finish() const {
  return files_ + directory_ + "PK\5\6" +
         packed({{0, 4},
                 {count_, 2},
                 {count_, 2},
                 {directory_.size(), 4},
                 {files_.size(), 4},
                 {0, 2}});
}

}  // namespace rohf::fmu
