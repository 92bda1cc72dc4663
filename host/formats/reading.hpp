#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>

#include "host/base/notes.hpp"
#include "host/formats/text_file.hpp"

namespace rohf {

/// An entry of the key `columns`: a column's name or number, and the title to read it under.
struct Renaming {
  std::string column, title;
};
using Renamings = std::vector<Renaming>;

/// Texts that a case keeps, so that it never gets them twice: its files by their paths, and its
/// fitted chains by their datasheets.
using Holdings = std::map<std::string, std::shared_ptr<const std::string>>;

struct PairSums;

/// What the readers of one command's files share.
class Reading {
public:
  Notes notes;
  /// The second, counted from 1970, that clock times count from: that of the first one read.
  std::optional<std::int64_t> clock_origin;
  /// Tells of work that takes long.
  std::function<void(const std::string&)> progress = [](const std::string&) {};

  std::shared_ptr<const Holdings> inherited;  ///< from an earlier form of this case, if any
  std::shared_ptr<Holdings> held = std::make_shared<Holdings>();
  bool holds_files = false;
  std::shared_ptr<PairSums> pair_sums;  ///< for the coil

  [[nodiscard]] bool inherits(const std::string& key) const {
    return inherited && inherited->contains(key);
  }
  /// The text that is held under a key, or else a new one.
  [[nodiscard]] std::string hold(const std::string& key,
                                 const std::function<std::string()>& make) const {
    if (!held->contains(key))
      held->emplace(
          key, inherits(key) ? inherited->at(key) : std::make_shared<const std::string>(make()));
    return *held->at(key);
  }
  [[nodiscard]] std::string bytes_of(const Path& path, std::size_t most) const {
    const auto read = [&] { return read_bytes(path, most); };
    return holds_files ? hold(path.string(), read) : read();
  }

  /// Lists what a file holds as unused, unless the file has been read before.
  void offer(const Path& path, const std::vector<std::string>& places) {
    FileNote& file = notes.file(path);
    if (file.columns.empty() && file.unused.empty()) file.unused = places;
  }
  void use(const Path& path, const ColumnNote& column) {
    FileNote& file = notes.file(path);
    std::erase(file.unused, column.place);
    if (std::ranges::find(file.columns, column) == file.columns.end())
      file.columns.push_back(column);
  }
  /// A warning that stands if nothing has used that place of the file by the end.
  void warn_if_unused(Path path, std::string place, std::string warning) {
    suspects_.push_back({std::move(path), std::move(place), std::move(warning)});
  }
  [[nodiscard]] Notes finish() {
    for (const auto& [path, place, warning] : suspects_) {
      if (std::ranges::count(notes.file(path).unused, place) > 0) notes.warn(warning);
    }
    return std::move(notes);
  }

private:
  struct Suspect {
    Path path;
    std::string place, warning;
  };
  std::vector<Suspect> suspects_;
};

}  // namespace rohf
