#pragma once

/// Output that appears whole or not at all.

#include <fmt/format.h>

#include <span>
#include <vector>

#include "host/base/text.hpp"

namespace rohf {

/// A new file. Every failure to write, a full disk included, throws Error.
class OutputFile {
public:
  explicit OutputFile(Path path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  template <class... Arguments>
  void print(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
    fmt::format_to(std::back_inserter(buffer_), format, std::forward<Arguments>(arguments)...);
    if (buffer_.size() > (1 << 16)) flush();
  }
  void write_at(std::size_t offset, std::span<const std::byte> bytes);
  /// Without this the file is incomplete.
  void close();

private:
  void flush();

  Path path_;
  int descriptor_;
  std::size_t printed_ = 0;
  fmt::memory_buffer buffer_;
};

/// Files that are written under hidden names, and take their own only once all are on the disk.
/// Whatever is not published is removed.
class Staging {
public:
  Staging() = default;
  Staging(const Staging&) = delete;
  Staging& operator=(const Staging&) = delete;
  ~Staging();

  /// Where to write the file that is to become `destination`. Makes its folder.
  [[nodiscard]] Path add(const Path& destination);
  void add(const Path& destination, std::string_view text);
  void publish();
  [[nodiscard]] const std::vector<Path>& destinations() const { return destinations_; }

  /// Removes what a process that was killed has left of a file. No other may be writing it.
  static void remove_leftover(const Path& destination);

private:
  std::vector<Path> destinations_;
};

/// Keeps other runs out of a folder, which it makes, while it lives.
class FolderLock {
public:
  explicit FolderLock(const Path& folder);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

private:
  int descriptor_;
};

}  // namespace rohf
