#pragma once

/// The physics is written for any type `Real` that has arithmetic, comparisons, log2, exp2 and the
/// functions below: a float or double in a GPU thread, a Pack of SIMD lanes, or a Dual of either.

#include <cmath>
#include <concepts>
#include <cstring>

#include "kernels/math/encoding.hpp"
#include "kernels/math/portability.hpp"

namespace rohf::kernels {

// A GPU has one instruction for these in single precision. In double, fmin and fmax take several
// more than a comparison, to deal with a NaN that never comes.
template <std::floating_point T>
ROHF_INLINE T min(T a, T b) {
#ifdef __CUDA_ARCH__
  if constexpr (sizeof(T) == 4) return ::fminf(a, b);
#endif
  return a < b ? a : b;
}

template <std::floating_point T>
ROHF_INLINE T max(T a, T b) {
#ifdef __CUDA_ARCH__
  if constexpr (sizeof(T) == 4) return ::fmaxf(a, b);
#endif
  return a > b ? a : b;
}

/// 1/sqrt(x), for x within a float's normal range.
template <std::floating_point T>
ROHF_INLINE T inverse_root(T x) {
#ifdef __CUDA_ARCH__
  return ::rsqrt(x);
#else
  return T(1) / std::sqrt(x);
#endif
}

template <std::floating_point T>
ROHF_INLINE T abs(T x) {
  return std::fabs(x);
}

/// a b + c, fused where the hardware does that. The compiler fuses nothing on its own, so that
/// every kernel rounds alike.
template <std::floating_point T>
ROHF_INLINE T fma(T a, T b, T c) {
#if defined(__CUDA_ARCH__) || defined(FP_FAST_FMA)
  return std::fma(a, b, c);
#else
  return a * b + c;
#endif
}

/// x, clamped to [-bound, bound].
template <std::floating_point T>
ROHF_INLINE T limit(T x, T bound) {
#ifdef __CUDA_ARCH__
  if constexpr (sizeof(T) == 8) return std::copysign(min(abs(x), bound), x);
#endif
  return max(min(x, bound), -bound);
}

template <std::floating_point T>
ROHF_INLINE T select(bool condition, T if_true, T if_false) {
  return condition ? if_true : if_false;
}

/// Of a number from 0 to 2^31.
template <std::floating_point T>
ROHF_INLINE T whole_part(T x) {
  return static_cast<T>(static_cast<int>(x));
}

ROHF_INLINE bool any(bool condition) { return condition; }
ROHF_INLINE bool both(bool a, bool b) { return a && b; }

template <std::floating_point T>
ROHF_INLINE T lookup(const T* table, T index) {
  return table[static_cast<int>(index)];
}

template <class To, class From>
ROHF_INLINE To same_bits(From from) {
  static_assert(sizeof(To) == sizeof(From));
  To to;
  memcpy(&to, &from, sizeof to);
  return to;
}

template <std::floating_point T>
ROHF_INLINE Factored<T> factor(T x) {
  using E = Encoding<T>;
  const auto bits = same_bits<typename E::Bits>(x) + (E::one - E::root_half);
  return {same_bits<T>((bits & E::fraction_mask) + E::root_half),
          static_cast<T>(static_cast<int>(bits >> E::fraction_bits) - E::bias)};
}

/// The number whose exponent field is the lowest bits of x.
template <std::floating_point T>
ROHF_INLINE T shift_into_exponent(T x) {
  return same_bits<T>(same_bits<typename Encoding<T>::Bits>(x) << Encoding<T>::fraction_bits);
}

}  // namespace rohf::kernels
