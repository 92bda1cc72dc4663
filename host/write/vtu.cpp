#include "host/write/vtu.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

namespace rohf {

VtuFile::VtuFile(const Path& path, const Coil& coil, const std::vector<std::string>& names)
    : file_(path), names_(names) {
  const std::size_t points = coil.points();
  std::vector<std::uint64_t> sizes;
  std::size_t offset = 0;
  const auto array = [&](std::string_view name, std::string_view type, std::size_t bytes,
                         int components = 1) {
    sizes.push_back(points * bytes * components);
    return fmt::format("<DataArray Name=\"{}\" type=\"{}\"{} format=\"appended\" offset=\"{}\"/>\n",
                       name, type,
                       components > 1 ? fmt::format(" NumberOfComponents=\"{}\"", components) : "",
                       std::exchange(offset, offset + sizeof(std::uint64_t) + sizes.back()));
  };
  std::string head = fmt::format(
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" "
      "byte_order=\"{0}\" header_type=\"UInt64\">\n"
      "<UnstructuredGrid>\n<Piece NumberOfPoints=\"{1}\" NumberOfCells=\"{1}\">\n"
      "<!-- Positions are in m, losses in J/m, moments in A m and temperatures in K. -->\n",
      std::endian::native == std::endian::little ? "LittleEndian" : "BigEndian", points);
  head += "<Points>\n" + array("position", "Float32", 4, 3) + "</Points>\n<Cells>\n";
  head += array("connectivity", "Int64", 8);
  head += array("offsets", "Int64", 8);
  head +=
      array("types", "UInt8", 1) + fmt::format("</Cells>\n<PointData Scalars=\"{}\">\n", "total");
  head += array("block_index", "UInt32", 4);
  for (const std::string& name : names) head += array(name, "Float64", 8);
  head += "</PointData>\n</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_";

  file_.write_at(0, as_bytes(std::span(head)));
  std::size_t at = head.size();
  for (const std::uint64_t& size : sizes) {
    file_.write_at(at, as_bytes(std::span(&size, 1)));
    starts_.push_back(at + sizeof(size));
    at += sizeof(size) + size;
  }
  file_.write_at(at, as_bytes(std::span(std::string_view("\n</AppendedData>\n</VTKFile>\n"))));
  constexpr std::size_t piece = 1 << 16;
  for (std::size_t first = 0; first < points; first += piece)
    write_places(coil, first, std::min(piece, points - first));
}

template <class T>
void VtuFile::put(std::size_t part, std::size_t first, const std::vector<T>& numbers) {
  file_.write_at(starts_[part] + first * sizeof(T), as_bytes(std::span(numbers)));
}

void VtuFile::write(const std::string& name, std::size_t first, const std::vector<double>& values) {
  put(named + (std::ranges::find(names_, name) - names_.begin()), first, values);
}

void VtuFile::write_places(const Coil& coil, std::size_t first, std::size_t count) {
  std::vector<std::array<float, 3>> places(count);
  std::vector<std::uint32_t> block_indices(count);
  for (std::size_t i = 0; i < count; ++i) {
    const Vector place = coil.position(first + i);
    places[i] = {static_cast<float>(place[0]), static_cast<float>(place[1]),
                 static_cast<float>(place[2])};
    block_indices[i] = coil.sites[(first + i) / coil.slices].block;
  }
  put(positions, first, places);
  put(blocks, first, block_indices);

  constexpr std::uint8_t vertex = 1;
  put(types, first, std::vector(count, vertex));
  std::vector<std::uint64_t> indices(count);
  std::iota(indices.begin(), indices.end(), first);
  put(connectivity, first, indices);
  std::iota(indices.begin(), indices.end(), first + 1);
  put(offsets, first, indices);
}

}  // namespace rohf
