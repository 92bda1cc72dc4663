#pragma once

#include "kernels/math/dual.hpp"

namespace rohf::kernels {

/// A vector in the plane across a strand.
template <class Real>
struct Vector2 {
  Real x, y;

  friend ROHF_INLINE Vector2 operator+(const Vector2& a, const Vector2& b) {
    return {a.x + b.x, a.y + b.y};
  }
  friend ROHF_INLINE Vector2 operator-(const Vector2& a, const Vector2& b) {
    return {a.x - b.x, a.y - b.y};
  }
  friend ROHF_INLINE Vector2 operator*(const Vector2& a, const Real& factor) {
    return {a.x * factor, a.y * factor};
  }
  [[nodiscard]] ROHF_INLINE Real square() const { return fma(x, x, y * y); }
  /// This plus `factor` times another.
  [[nodiscard]] ROHF_INLINE Vector2 plus(const Real& factor, const Vector2& other) const {
    return {fma(factor, other.x, x), fma(factor, other.y, y)};
  }
};

/// A square of a length (T) that is 0 for every purpose, yet whose root has a finite derivative.
template <class T>
ROHF_INLINE constexpr T least_square() {
  return T(sizeof(T) == 8 ? 1e-36 : 1e-24);
}

template <class T, class Real>
ROHF_INLINE Real root_of(const Real& square) {
  return square * inverse_root(square + least_square<T>());
}

}  // namespace rohf::kernels
