#pragma once

/// Base-2 logarithm and exponential from Chebyshev fits, right to 1e-13 in double precision and
/// to a few units in the last place in single.
/// They skip what makes libm slow: zero, infinities, NaN and subnormals never reach them.

#include "kernels/math/scalar.hpp"

namespace rohf::kernels {

/// c0 + c1 x + c2 x^2 + ..., with the coefficients rounded to T.
template <class T, class Real, class... Higher>
ROHF_INLINE Real polynomial(const Real& x, double constant, Higher... higher) {
  if constexpr (sizeof...(higher) == 0) {
    return Real(T(constant));
  } else {
    return fma(polynomial<T>(x, higher...), x, Real(T(constant)));
  }
}

template <class T, class Real>
ROHF_INLINE Real log2_series(const Real& x) {
  const Factored<Real> parts = factor(x);
  const Real s = (parts.mantissa - T(1)) / (parts.mantissa + T(1));
  if constexpr (sizeof(T) == 8) {
    return fma(s,
               polynomial<T>(s * s, 2.885390081777851, 0.9617966941122653, 0.5770779426602087,
                             0.41220922406866134, 0.31990680356880147, 0.282885025942521),
               parts.exponent);
  } else {
    return fma(s,
               polynomial<T>(s * s, 2.8853900798025895, 0.9617988394126488, 0.5767151167610645,
                             0.43171958185991416),
               parts.exponent);
  }
}

/// Exactly 0 below the normal range. The result must not overflow.
template <class T, class Real>
ROHF_INLINE Real exp2_series(const Real& argument) {
  constexpr T biased_rounder = Encoding<T>::rounder + T(Encoding<T>::bias);
  const Real x = max(argument, Real(T(-Encoding<T>::bias)));
  const Real rounded = x + biased_rounder;
  const Real r = x - (rounded - biased_rounder);
  if constexpr (sizeof(T) == 8) {
    return shift_into_exponent(rounded) *
           polynomial<T>(r, 1.0, 0.6931471805599453, 0.2402265069581299, 0.055504108664760424,
                         0.00961812915940254, 0.001333355817904269, 0.00015403455852466198,
                         1.5252686846496276e-05, 1.3255224876324376e-06, 1.0203121023705407e-07);
  } else {
    return shift_into_exponent(rounded) *
           polynomial<T>(r, 1.0, 0.6931471880262288, 0.24022650760568126, 0.05550357114219078,
                         0.009618082557277852, 0.0013390863364671234, 0.0001545316294512069);
  }
}

/// x^power by squaring, for a power that is the same in every lane.
template <class T, class Real>
ROHF_INLINE Real whole_power(Real x, int power) {
  Real product = power % 2 == 1 ? x : Real(T(1));
  ROHF_NO_UNROLL
  for (unsigned bits = power / 2; bits != 0; bits /= 2) {
    x = x * x;
    if (bits % 2 == 1) product = product * x;
  }
  return product;
}

ROHF_INLINE double log2(double x) { return log2_series<double>(x); }
ROHF_INLINE double exp2(double x) { return exp2_series<double>(x); }

/// Whether log2 and exp2 cost less than whole_power.
template <class Real>
inline constexpr bool has_quick_logarithms = false;

// A GPU has both in hardware for single precision. exp2f is right to two units in the last place.
// __log2f is too, except on [0.5, 2], where its error is at most 2^-22 absolute.
#ifdef __CUDA_ARCH__
template <>
inline constexpr bool has_quick_logarithms<float> = true;
ROHF_INLINE float log2(float x) { return __log2f(x); }
ROHF_INLINE float exp2(float x) { return exp2f(x); }
#else
ROHF_INLINE float log2(float x) { return log2_series<float>(x); }
ROHF_INLINE float exp2(float x) { return exp2_series<float>(x); }
#endif

}  // namespace rohf::kernels
