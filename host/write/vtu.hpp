#pragma once

#include "host/coil/coil.hpp"
#include "host/formats/output_file.hpp"

namespace rohf {

/// A VTK unstructured grid with a vertex for each point, its block, and some named values. The
/// data is appended raw, so each piece goes straight to its place.
class VtuFile {
public:
  VtuFile(const Path& path, const Coil& coil, const std::vector<std::string>& names);

  void write(const std::string& name, std::size_t first, const std::vector<double>& values);
  void close() { file_.close(); }

private:
  /// In the file's order; the named values follow.
  enum Part : std::size_t { positions, connectivity, offsets, types, blocks, named };

  void write_places(const Coil& coil, std::size_t first, std::size_t count);
  template <class T>
  void put(std::size_t part, std::size_t first, const std::vector<T>& numbers);

  OutputFile file_;
  std::vector<std::string> names_;
  std::vector<std::size_t> starts_;  ///< of each part's numbers in the file
};

}  // namespace rohf
