#include "host/formats/base64.hpp"

#include <string_view>

namespace rohf {

std::string Base64::add(std::span<const std::byte> bytes) {
  constexpr std::string_view alphabet =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::vector<std::byte> all = waiting_;
  all.insert(all.end(), bytes.begin(), bytes.end());
  left_ -= bytes.size();
  const std::size_t padding = left_ == 0 ? (3 - all.size() % 3) % 3 : 0;
  all.resize(all.size() + padding);
  const std::size_t groups = all.size() / 3;
  std::string letters(4 * groups, '=');
  for (std::size_t i = 0; i < groups; ++i) {
    const unsigned bits = std::to_integer<unsigned>(all[3 * i]) << 16 |
                          std::to_integer<unsigned>(all[3 * i + 1]) << 8 |
                          std::to_integer<unsigned>(all[3 * i + 2]);
    for (std::size_t k = 0; k < 4; ++k) letters[4 * i + k] = alphabet[bits >> (18 - 6 * k) & 63];
  }
  letters.replace(letters.size() - padding, padding, padding, '=');
  waiting_.assign(all.data() + 3 * groups, all.data() + all.size());
  return letters;
}

}  // namespace rohf
