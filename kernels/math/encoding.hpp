#pragma once

#include <cstdint>
#include <limits>
#include <type_traits>

namespace rohf::kernels {

/// The IEEE 754 layout of T.
template <class T>
struct Encoding {
  using Bits = std::conditional_t<sizeof(T) == 8, std::uint64_t, std::uint32_t>;
  static constexpr int fraction_bits = std::numeric_limits<T>::digits - 1;
  static constexpr int bias = std::numeric_limits<T>::max_exponent - 1;
  static constexpr Bits fraction_mask = (Bits{1} << fraction_bits) - 1;
  static constexpr Bits one = Bits{bias} << fraction_bits;
  static constexpr Bits root_half =
      static_cast<Bits>(sizeof(T) == 8 ? 0x3fe6a09e667f3bcd : 0x3f3504f3);
  /// Adding this rounds a small number to a whole one, and leaves it in the lowest bits.
  static constexpr T rounder = T(1.5) * T(Bits{1} << fraction_bits);
};

template <class Real>
struct Factored {
  Real mantissa;  ///< in [sqrt(1/2), sqrt(2))
  Real exponent;
};

}  // namespace rohf::kernels
