#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

namespace rohf {

/// Encodes a known number of bytes as base64 (RFC 4648), a piece at a time.
class Base64 {
public:
  explicit Base64(std::size_t bytes) : left_(bytes) {}

  static std::size_t letters_for(std::size_t bytes) { return (bytes + 2) / 3 * 4; }
  /// The letters that these bytes complete. The last piece brings the padding.
  [[nodiscard]] std::string add(std::span<const std::byte> bytes);

private:
  std::size_t left_;
  std::vector<std::byte> waiting_;  ///< fewer than the three that make four letters
};

}  // namespace rohf
