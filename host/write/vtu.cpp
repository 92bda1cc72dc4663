#include "host/write/vtu.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

namespace rohf {

VtuFile::VtuFile(const Path& path, const Coil& coil, const std::vector<std::string>& names)
    : file_(path), names_(names) {
  const std::size_t points = coil.points();
  std::size_t end = 0;
  const auto text = [&](std::string_view words) {
    file_.write_at(std::exchange(end, end + words.size()), as_bytes(std::span(words)));
  };
  const auto array = [&](std::string_view name, std::string_view type, std::size_t bytes,
                         int components = 1) {
    text(fmt::format(R"(<DataArray Name="{}" type="{}"{} format="binary">)", name, type,
                     components > 1 ? fmt::format(" NumberOfComponents=\"{}\"", components) : ""));
    const std::uint64_t size = points * bytes * components;
    arrays_.push_back({end, Base64(sizeof size + size)});
    put(arrays_.size() - 1, std::vector{size});
    end += Base64::letters_for(sizeof size + size);
    text("</DataArray>\n");
  };
  text(fmt::format(
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" "
      "byte_order=\"{0}\" header_type=\"UInt64\">\n"
      "<UnstructuredGrid>\n<Piece NumberOfPoints=\"{1}\" NumberOfCells=\"{1}\">\n"
      "<!-- Positions are in m, losses in J/m, moments in A m and temperatures in K. "
      "-->\n<Points>\n",
      std::endian::native == std::endian::little ? "LittleEndian" : "BigEndian", points));
  array("position", "Float32", 4, 3);
  text("</Points>\n<Cells>\n");
  array("connectivity", "Int64", 8);
  array("offsets", "Int64", 8);
  array("types", "UInt8", 1);
  text("</Cells>\n<PointData Scalars=\"total\">\n");
  array("block_index", "UInt32", 4);
  for (const std::string& name : names) array(name, "Float64", 8);
  text("</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");

  constexpr std::size_t piece = 1 << 16;
  for (std::size_t first = 0; first < points; first += piece)
    write_places(coil, first, std::min(piece, points - first));
}

template <class T>
void VtuFile::put(std::size_t part, const std::vector<T>& numbers) {
  auto& [next, encoder] = arrays_[part];
  const std::string letters = encoder.add(as_bytes(std::span(numbers)));
  file_.write_at(std::exchange(next, next + letters.size()), as_bytes(std::span(letters)));
}

void VtuFile::write(const std::string& name, const std::vector<double>& values) {
  put(named + (std::ranges::find(names_, name) - names_.begin()), values);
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
  put(positions, places);
  put(blocks, block_indices);

  constexpr std::uint8_t vertex = 1;
  put(types, std::vector(count, vertex));
  std::vector<std::uint64_t> indices(count);
  std::iota(indices.begin(), indices.end(), first);
  put(connectivity, indices);
  std::iota(indices.begin(), indices.end(), first + 1);
  put(offsets, indices);
}

}  // namespace rohf
