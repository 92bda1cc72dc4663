#pragma once

#include "host/coil/coil.hpp"
#include "host/formats/base64.hpp"
#include "host/formats/output_file.hpp"

namespace rohf {

/// A VTK unstructured grid with a vertex for each point, its block, and some named values. The
/// data is inline base64, since some of ParaView's builds reject raw bytes. Each array has its room
/// from the start, so its pieces go straight there, in their order.
class VtuFile {
public:
  VtuFile(const Path& path, const Coil& coil, const std::vector<std::string>& names);

  void write(const std::string& name, const std::vector<double>& values);
  void close() { file_.close(); }

private:
  /// In the file's order; the named values follow.
  enum Part : std::size_t { positions, connectivity, offsets, types, blocks, named };

  struct Array {
    std::size_t next;  ///< in the file
    Base64 encoder;
  };

  void write_places(const Coil& coil, std::size_t first, std::size_t count);
  template <class T>
  void put(std::size_t part, const std::vector<T>& numbers);

  OutputFile file_;
  std::vector<std::string> names_;
  std::vector<Array> arrays_;
};

}  // namespace rohf
