#include "host/base/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include <charconv>

#include <cstring>

#include <numeric>

namespace rohf {
namespace {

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

std::vector<std::string> as_ranges(const std::vector<std::int64_t>& numbers) {
  std::vector<std::string> ranges;
  for (std::size_t first = 0, last = 0; first < numbers.size(); first = ++last) {
    while (last + 1 < numbers.size() && numbers[last + 1] == numbers[last] + 1) ++last;
    ranges.push_back(last == first ? std::to_string(numbers[first])
                                   : fmt::format("{}-{}", numbers[first], numbers[last]));
  }
  return ranges;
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
  if (text.empty() || text.size() + 1 >= plain.size()) return {};
  char* end = std::transform(text.begin(), text.end(), plain.data(), [](char c) {
    return c == ',' ? '.' : c == 'D' || c == 'd' ? 'e' : c;
  });
  // Fortran drops the letter of an exponent of three digits.
  if (text.size() > 6 && (end[-4] == '-' || end[-4] == '+') && is_digit(end[-5]) &&
      std::all_of(end - 3, end, is_digit) && std::find(plain.data(), end, '.') != end) {
    std::copy_backward(end - 4, end, end + 1);
    (end++)[-4] = 'e';
  }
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

std::string engineering(double value, std::string_view unit) {
  constexpr std::array prefixes{"n", "\u00b5", "m", "", "k", "M", "G"};
  const double rounded = parse_number(fmt::format("{:.3g}", value)).value_or(value);
  const double thousands = std::floor(std::log10(std::abs(rounded)) / 3 + 1e-9);
  if (!(std::abs(thousands) <= 3)) return fmt::format("{:.3g} {}", value, unit);
  return fmt::format("{:.3g} {}{}", rounded / std::pow(1e3, thousands),
                     prefixes.at(static_cast<std::size_t>(thousands + 3)), unit);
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
