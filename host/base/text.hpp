#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace rohf {

using Path = std::filesystem::path;

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

std::string_view trim(std::string_view text, std::string_view blanks = " \t");
std::string lower(std::string_view text);
std::string join(const std::vector<std::string>& words, std::string_view separator = ", ");

/// Numbers that follow one another become one word, such as "1-4".
std::vector<std::string> as_ranges(const std::vector<std::int64_t>& numbers);

/// Quotes a user's text for a message: short, and with no control characters.
std::string cite(std::string_view text);

/// All of the text as a number, which may have a decimal comma or a Fortran exponent
/// (1,0D+03, 1.0-103).
std::optional<double> parse_number(std::string_view text);

/// Three digits with a prefix, as an engineer writes them: "3.61 MJ".
std::string engineering(double value, std::string_view unit);

/// "; did you mean 'x'?" if a choice is close to the word, else "; choose from a, b".
std::string suggest(std::string_view word, const std::vector<std::string>& choices);

}  // namespace rohf
