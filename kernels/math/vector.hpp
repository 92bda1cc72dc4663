#pragma once

#include <type_traits>

#include "kernels/math/dual.hpp"

namespace rohf::kernels {

/// A vector in the plane across a strand.
template <class Real>
struct Vector2 {
  Real x, y;

  template <class T>
  ROHF_INLINE static Vector2 zero() {
    return {T(0), T(0)};
  }
  template <class Mask>
  friend ROHF_INLINE Vector2 select(const Mask& condition, const Vector2& a, const Vector2& b) {
    return {select(condition, a.x, b.x), select(condition, a.y, b.y)};
  }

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
  [[nodiscard]] ROHF_INLINE Real dot(const Vector2& other) const {
    return fma(x, other.x, y * other.y);
  }
  /// This plus `factor` times another.
  [[nodiscard]] ROHF_INLINE Vector2 plus(const Real& factor, const Vector2& other) const {
    return {fma(factor, other.x, x), fma(factor, other.y, y)};
  }
};

/// The same, among vectors that all lie on one line.
template <class Real>
struct Vector1 {
  Real x;

  template <class T>
  ROHF_INLINE static Vector1 zero() {
    return {T(0)};
  }
  template <class Mask>
  friend ROHF_INLINE Vector1 select(const Mask& condition, const Vector1& a, const Vector1& b) {
    return {select(condition, a.x, b.x)};
  }
  friend ROHF_INLINE Vector1 operator-(const Vector1& a, const Vector1& b) { return {a.x - b.x}; }
  friend ROHF_INLINE Vector1 operator*(const Vector1& a, const Real& factor) {
    return {a.x * factor};
  }
  [[nodiscard]] ROHF_INLINE Real square() const { return x * x; }
  [[nodiscard]] ROHF_INLINE Vector1 plus(const Real& factor, const Vector1& other) const {
    return {fma(factor, other.x, x)};
  }
};

/// A vector of plain numbers as one of `Real`, whose tangents are then 0.
template <class Real, class Plain>
ROHF_INLINE Vector2<Real> vector_of(const Vector2<Plain>& vector) {
  return {vector.x, vector.y};
}
template <class Real, class Plain>
ROHF_INLINE Vector1<Real> vector_of(const Vector1<Plain>& vector) {
  return {vector.x};
}

/// A vector without its tangents.
template <class Real>
ROHF_INLINE auto values_of(const Vector2<Real>& vector) {
  using Plain = std::remove_cvref_t<decltype(value_of(vector.x))>;
  return Vector2<Plain>{value_of(vector.x), value_of(vector.y)};
}
template <class Real>
ROHF_INLINE Vector1<Real> values_of(const Vector1<Real>& vector) {
  return vector;
}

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
