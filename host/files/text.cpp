#include "host/files/text.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <numeric>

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

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 0; j < b.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j] ? 0 : 1);
      diagonal = row[j + 1];
      row[j + 1] = std::min({replaced, row[j] + 1, diagonal + 1});
    }
  }
  return row.back();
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

std::string_view trim(std::string_view text, std::string_view blanks) {
  const auto blank = [&](char c) {
    return std::find(blanks.begin(), blanks.end(), c) != blanks.end();
  };
  while (!text.empty() && blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && blank(text.back())) text.remove_suffix(1);
  return text;
}

std::string lower(std::string_view text) {
  std::string result(text);
  for (char& c : result) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return result;
}

std::string join(const std::vector<std::string>& words, std::string_view separator) {
  return fmt::format("{}", fmt::join(words, separator));
}

std::string cite(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 60);
  while (length < text.size() && (text[length] & 0xc0) == 0x80) ++length;
  std::string shown(text.substr(0, length));
  std::replace_if(
      shown.begin(), shown.end(), [](unsigned char c) { return c < ' ' || c == 0x7f; }, ' ');
  return fmt::format("'{}{}'", shown, length < text.size() ? "..." : "");
}

std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  std::array<char, 400> plain;
  if (text.empty() || text.size() >= plain.size()) return {};
  char* const end = std::transform(text.begin(), text.end(), plain.data(), [](char c) {
    return c == ',' ? '.' : c == 'D' || c == 'd' ? 'e' : c;
  });
  *end = '\0';
  double value = 0;
  const auto [stop, problem] = std::from_chars(plain.data(), end, value);
  if (stop != end) return {};
  if (problem == std::errc::result_out_of_range) {
    return std::strpbrk(plain.data() + 1, "-") != nullptr ? 0
                                                          : std::numeric_limits<double>::infinity();
  }
  return value;
}

std::string suggest(std::string_view word, const std::vector<std::string>& choices) {
  const std::string typed = lower(word.substr(0, 100));
  const auto distance = [&](const std::string& choice) {
    const std::string known = lower(choice);
    const bool part =
        std::min(typed.size(), known.size()) >= 3 &&
        (known.find(typed) != std::string::npos || typed.find(known) != std::string::npos);
    return std::min(edit_distance(typed, known), part ? std::size_t{2} : std::string::npos);
  };
  if (choices.empty()) return {};
  const std::string& nearest =
      *std::min_element(choices.begin(), choices.end(),
                        [&](const auto& a, const auto& b) { return distance(a) < distance(b); });
  if (distance(nearest) <= std::max<std::size_t>(2, typed.size() / 3)) {
    return fmt::format("; did you mean {}?", cite(nearest));
  }
  return "; choose from " + join(choices);
}

}  // namespace rohf
