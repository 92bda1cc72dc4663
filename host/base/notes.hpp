#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "host/base/text.hpp"

namespace rohf {

/// One column or dataset, as it was taken.
struct ColumnNote {
  std::string quantity, place, unit;
  std::string range;  ///< of its values, in SI units

  bool operator==(const ColumnNote&) const = default;
};

struct FileNote {
  Path path;
  std::vector<ColumnNote> columns{};
  std::vector<std::string> unused{};  ///< titles, datasets and lines

  [[nodiscard]] bool is_listed() const { return !columns.empty(); }
};

/// What a user should know of how their input was taken.
struct Notes {
  std::vector<FileNote> files;
  std::vector<std::string> warnings;

  void warn(std::string warning) {
    if (std::ranges::find(warnings, warning) == warnings.end())
      warnings.push_back(std::move(warning));
  }
  FileNote& file(const Path& path) {
    const auto found = std::ranges::find(files, path, &FileNote::path);
    return found != files.end() ? *found : files.emplace_back(FileNote{path});
  }
};

}  // namespace rohf
