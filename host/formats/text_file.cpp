#include "host/formats/text_file.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>

#include "rohf/error.hpp"

namespace rohf {
namespace {

std::optional<std::string> to_utf8(std::string& bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw Error(fmt::format("this system cannot convert from {}", encoding));
  }
  const std::unique_ptr<void, int (*)(iconv_t)> closer(converter, iconv_close);
  std::string text;
  char* from = bytes.data();
  for (std::size_t left = bytes.size(); left > 0;) {
    std::array<char, 1 << 16> piece;
    char* to = piece.data();
    std::size_t room = piece.size();
    if (iconv(converter, &from, &left, &to, &room) == std::size_t(-1) && errno != E2BIG) return {};
    text.append(piece.data(), to);
  }
  return text;
}

/// The encoding that a byte-order mark, or the zero half of an ASCII character, gives away.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.size() < 2) return nullptr;
  if (bytes.starts_with("\xff\xfe") || (bytes[0] != 0 && bytes[1] == 0)) return "UTF-16LE";
  if (bytes.starts_with("\xfe\xff") || (bytes[0] == 0 && bytes[1] != 0)) return "UTF-16BE";
  return nullptr;
}

/// Also turns no-break spaces and typographic minus signs into plain ones.
void normalise(std::string& text) {
  std::size_t kept = 0;
  for (std::size_t i = text.starts_with("\xef\xbb\xbf") ? 3 : 0; i < text.size(); ++i) {
    char c = text[i];
    if (c == '\r') {
      if (text[i + 1] == '\n') continue;
      c = '\n';
    } else if (c == '\xc2' && text[i + 1] == '\xa0') {
      c = ' ';
      ++i;
    } else if (c == '\xe2' && text.compare(i, 3, "\xe2\x88\x92") == 0) {
      c = '-';
      i += 2;
    }
    text[kept++] = c;
  }
  text.resize(kept);
  if (text.ends_with('\x1a')) text.pop_back();  // the end-of-file mark of DOS
}

}  // namespace

std::string read_bytes(const Path& path, std::size_t most_bytes) {
  const auto refuse = [&](std::string_view cause) {
    throw InputError(fmt::format("{}: {}", path.string(), cause));
  };
  const std::string too_large =
      fmt::format("the file is past the limit of {} MiB", most_bytes >> 20);
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"),
                                                             std::fclose);
  if (!file) refuse(std::strerror(errno));
  std::string bytes;
  std::error_code unknown;  // as for a pipe
  if (const std::uintmax_t size = std::filesystem::file_size(path, unknown); !unknown) {
    if (size > most_bytes) refuse(too_large);
    bytes.reserve(size);
  }
  std::array<char, 1 << 16> piece;
  while (const std::size_t count = std::fread(piece.data(), 1, piece.size(), file.get())) {
    const std::string_view fresh(piece.data(), count);
    if (bytes.empty() && fresh.find(std::string(3, '\0')) != std::string::npos) {
      refuse("this is not a text file; from a spreadsheet, save it as CSV");
    }
    if (bytes.size() + count > most_bytes) refuse(too_large);
    bytes += fresh;
  }
  if (std::ferror(file.get()) != 0) refuse(std::strerror(errno));
  return bytes;
}

std::string decode(std::string bytes, const std::string& source) {
  const char* wide = wide_encoding(bytes);
  if (wide != nullptr ||
      std::any_of(bytes.begin(), bytes.end(), [](char c) { return (c & 0x80) != 0; })) {
    std::optional<std::string> text = to_utf8(bytes, wide != nullptr ? wide : "UTF-8");
    // Numbers and names are ASCII in every code page, so the wrong one can only garble a label.
    if (!text && wide == nullptr) text = to_utf8(bytes, "CP1252");
    if (!text && wide == nullptr) text = to_utf8(bytes, "ISO-8859-1");
    if (!text) throw InputError(fmt::format("{}: the file starts as UTF-16, but is not", source));
    bytes = std::move(*text);
  }
  normalise(bytes);
  if (const std::size_t zero = bytes.find('\0'); zero != std::string::npos) {
    throw InputError(fmt::format("{}, line {}: a zero byte: this is not a text file", source,
                                 1 + std::count(bytes.data(), bytes.data() + zero, '\n')));
  }
  return bytes;
}

void fail_at(const std::string& source, std::size_t line, std::string_view cause) {
  if (line == 0) throw InputError(fmt::format("{}: {}", source, cause));
  throw InputError(fmt::format("{}, line {}: {}", source, line, cause));
}

}  // namespace rohf
