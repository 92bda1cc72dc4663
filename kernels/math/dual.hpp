#pragma once

#include <numbers>

#include "kernels/math/series.hpp"

namespace rohf::kernels {

/// A value with its derivatives along N directions: forward-mode differentiation of the physics.
/// The value is rounded exactly as a plain Real would be. T is the type of one lane of Real.
template <class T, class Real, int N>
struct Dual {
  Real value;
  Real slope[N];

  Dual() = default;

  /// A constant.
  template <std::convertible_to<Real> Constant>
  ROHF_INLINE Dual(const Constant& constant) : value(constant) {
    ROHF_UNROLL
    for (int i = 0; i < N; ++i) slope[i] = T(0);
  }

  ROHF_INLINE static Dual variable(const Real& value, int direction) {
    Dual result(value);
    ROHF_UNROLL
    for (int i = 0; i < N; ++i) result.slope[i] = T(i == direction ? 1 : 0);
    return result;
  }

  /// The chain rule, for a function of one argument and of two.
  ROHF_INLINE static Dual chain(const Real& value, const Dual& a, const Real& by_a) {
    Dual result;
    result.value = value;
    ROHF_UNROLL
    for (int i = 0; i < N; ++i) result.slope[i] = by_a * a.slope[i];
    return result;
  }
  ROHF_INLINE static Dual chain(const Real& value, const Dual& a, const Real& by_a, const Dual& b,
                                const Real& by_b) {
    Dual result = chain(value, a, by_a);
    ROHF_UNROLL
    for (int i = 0; i < N; ++i) result.slope[i] = fma(by_b, b.slope[i], result.slope[i]);
    return result;
  }

  friend ROHF_INLINE Dual operator+(Dual a, const Dual& b) {
    a.value = a.value + b.value;
    ROHF_UNROLL
    for (int i = 0; i < N; ++i) a.slope[i] = a.slope[i] + b.slope[i];
    return a;
  }
  friend ROHF_INLINE Dual operator-(const Dual& a) { return a * T(-1); }
  friend ROHF_INLINE Dual operator-(const Dual& a, const Dual& b) { return a + -b; }
  friend ROHF_INLINE Dual operator*(const Dual& a, T b) { return chain(a.value * b, a, b); }
  friend ROHF_INLINE Dual operator*(const Dual& a, const Dual& b) {
    return chain(a.value * b.value, a, b.value, b, a.value);
  }
  friend ROHF_INLINE Dual operator/(const Dual& a, const Dual& b) {
    const Real quotient = a.value / b.value;
    const Real inverse = T(1) / b.value;
    return chain(quotient, a, inverse, b, -quotient * inverse);
  }
  friend ROHF_INLINE auto operator<(const Dual& a, const Dual& b) { return a.value < b.value; }
  friend ROHF_INLINE auto operator>(const Dual& a, const Dual& b) { return a.value > b.value; }

  friend ROHF_INLINE Dual fma(const Dual& a, const Dual& b, const Dual& c) {
    Dual result = a * b + c;
    result.value = fma(a.value, b.value, c.value);
    return result;
  }
  friend ROHF_INLINE Dual select(const decltype(value < T(0))& condition, Dual a, const Dual& b) {
    a.value = select(condition, a.value, b.value);
    ROHF_UNROLL
    for (int i = 0; i < N; ++i) a.slope[i] = select(condition, a.slope[i], b.slope[i]);
    return a;
  }
  friend ROHF_INLINE Dual min(const Dual& a, const Dual& b) { return select(a < b, a, b); }
  friend ROHF_INLINE Dual max(const Dual& a, const Dual& b) { return select(a > b, a, b); }
  friend ROHF_INLINE Dual abs(const Dual& a) { return max(a, -a); }
  /// On the bound it takes the bound's slope: a cell with no friction never sticks.
  friend ROHF_INLINE Dual limit(const Dual& x, const Dual& bound) {
    return max(min(x, bound), -bound);
  }
  friend ROHF_INLINE Dual log2(const Dual& a) {
    return chain(log2(a.value), a, T(std::numbers::log2e) / a.value);
  }
  friend ROHF_INLINE Dual exp2(const Dual& a) {
    const Real power = exp2(a.value);
    return chain(power, a, power * T(std::numbers::ln2));
  }
  friend ROHF_INLINE Dual inverse_root(const Dual& a) {
    const Real root = inverse_root(a.value);
    return chain(root, a, root * root * root * T(-0.5));
  }
  friend ROHF_INLINE Dual lookup(const T* table, const Dual& index) {
    return lookup(table, index.value);
  }
};

template <class Real>
inline constexpr bool has_tangents = false;
template <class T, class Real, int N>
inline constexpr bool has_tangents<Dual<T, Real, N>> = true;

/// The value of a Real, without any derivatives.
template <class Real>
ROHF_INLINE const Real& value_of(const Real& x) {
  return x;
}
template <class T, class Real, int N>
ROHF_INLINE const Real& value_of(const Dual<T, Real, N>& x) {
  return x.value;
}

/// A function of x, given by its value and its derivative there.
template <class Real>
ROHF_INLINE Real function_of(const Real& /*x*/, const Real& value, const Real& /*derivative*/) {
  return value;
}
template <class T, class Real, int N>
ROHF_INLINE Dual<T, Real, N> function_of(const Dual<T, Real, N>& x, const Real& value,
                                         const Real& derivative) {
  return Dual<T, Real, N>::chain(value, x, derivative);
}

}  // namespace rohf::kernels
