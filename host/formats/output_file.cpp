#include "host/formats/output_file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <utility>

#include "rohf/error.hpp"

namespace rohf {
namespace {

[[noreturn]] void fail_to(std::string_view action, const Path& path) {
  throw Error(fmt::format("cannot {} {}: {}", action, path.string(), std::strerror(errno)));
}

Path hidden(const Path& destination) {
  return destination.parent_path() / ("." + destination.filename().string() + ".partial");
}

Path folder_of(const Path& file) { return file.has_parent_path() ? file.parent_path() : "."; }

void make_folder(const Path& folder) {
  std::error_code problem;
  std::filesystem::create_directories(folder, problem);
  if (problem) {
    throw InputError(
        fmt::format("cannot make the folder {}: {}", folder.string(), problem.message()));
  }
}

/// Returns whether the disk has it all.
bool synchronise(const Path& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return false;
  const bool done = fsync(descriptor) == 0;
  return close(descriptor) == 0 && done;
}

}  // namespace

OutputFile::OutputFile(Path path)
    : path_(std::move(path)),
      descriptor_(open(path_.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) fail_to("create", path_);
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void OutputFile::write_at(std::size_t offset, std::span<const std::byte> bytes) {
  while (!bytes.empty()) {
    const ssize_t written =
        pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (written < 0 && errno == EINTR) continue;
    if (written < 0) fail_to("write", path_);
    bytes = bytes.subspan(written);
    offset += written;
  }
}

void OutputFile::flush() {
  write_at(printed_, std::as_bytes(std::span(buffer_.data(), buffer_.size())));
  printed_ += buffer_.size();
  buffer_.clear();
}

void OutputFile::close() {
  flush();
  if (::close(std::exchange(descriptor_, -1)) != 0) fail_to("write", path_);
}

Staging::~Staging() {
  for (const Path& destination : destinations_) unlink(hidden(destination).c_str());
}

void Staging::remove_leftover(const Path& destination) { unlink(hidden(destination).c_str()); }

Path Staging::add(const Path& destination) {
  std::error_code absent;
  const auto status = std::filesystem::status(destination, absent);
  if (!destination.has_filename() || (exists(status) && !is_regular_file(status))) {
    throw InputError(fmt::format("cannot write {}: it is not a plain file", destination.string()));
  }
  make_folder(folder_of(destination));
  destinations_.push_back(destination);
  return hidden(destination);
}

void Staging::add(const Path& destination, std::string_view text) {
  OutputFile file(add(destination));
  file.write_at(0, std::as_bytes(std::span(text)));
  file.close();
}

void Staging::publish() {
  for (const Path& destination : destinations_) {
    if (!synchronise(hidden(destination))) fail_to("write", destination);
  }
  for (const Path& destination : destinations_) {
    if (std::rename(hidden(destination).c_str(), destination.c_str()) != 0) {
      fail_to("replace", destination);
    }
  }
  // Some file systems cannot synchronise a folder; the files are whole either way.
  if (!destinations_.empty()) synchronise(folder_of(destinations_.back()));
  destinations_.clear();
}

FolderLock::FolderLock(const Path& folder) {
  make_folder(folder);
  if (access(folder.c_str(), W_OK) != 0) fail_to("write to", folder);
  descriptor_ = open(folder.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor_ < 0) fail_to("open", folder);
  // Other failures come from network file systems that have no locks.
  if (flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    close(descriptor_);
    throw InputError(fmt::format("another run is writing to {}", folder.string()));
  }
}

FolderLock::~FolderLock() { close(descriptor_); }

}  // namespace rohf
