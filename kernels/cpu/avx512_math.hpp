#pragma once

/// AVX-512 looks up 16 entries held in registers in one instruction, and takes numbers apart in
/// another. That halves the polynomials of series.hpp and drops its division. Highway has no
/// portable form of these instructions.

#include <immintrin.h>

#include "kernels/math/series.hpp"

namespace rohf::kernels::ROHF_ISA {

// clang-format off
/// The argument of the smaller magnitude, with the sign of the first.
struct Limit {
  ROHF_INLINE __m512d operator()(__m512d x, __m512d bound) const { return _mm512_range_pd(x, bound, 2); }
  ROHF_INLINE __m512 operator()(__m512 x, __m512 bound) const { return _mm512_range_ps(x, bound, 2); }
};
struct Exponent {
  ROHF_INLINE __m512d operator()(__m512d x) const { return _mm512_getexp_pd(x); }
  ROHF_INLINE __m512 operator()(__m512 x) const { return _mm512_getexp_ps(x); }
};
/// In [1, 2).
struct Mantissa {
  ROHF_INLINE __m512d operator()(__m512d x) const { return _mm512_getmant_pd(x, _MM_MANT_NORM_1_2, _MM_MANT_SIGN_zero); }
  ROHF_INLINE __m512 operator()(__m512 x) const { return _mm512_getmant_ps(x, _MM_MANT_NORM_1_2, _MM_MANT_SIGN_zero); }
};
/// x 2^floor(power).
struct Scale {
  ROHF_INLINE __m512d operator()(__m512d x, __m512d power) const { return _mm512_scalef_pd(x, power); }
  ROHF_INLINE __m512 operator()(__m512 x, __m512 power) const { return _mm512_scalef_ps(x, power); }
};
/// Moves the highest four bits of the fraction to the lowest.
struct LeadingBits {
  ROHF_INLINE __m512d operator()(__m512d x) const { return _mm512_castsi512_pd(_mm512_srli_epi64(_mm512_castpd_si512(x), 48)); }
  ROHF_INLINE __m512 operator()(__m512 x) const { return _mm512_castsi512_ps(_mm512_srli_epi32(_mm512_castps_si512(x), 19)); }
};
/// The entry that the lowest four bits name.
template <class T>
struct Entry {
  const T* table;
  ROHF_INLINE __m512d operator()(__m512d x) const { return _mm512_permutex2var_pd(_mm512_load_pd(table), _mm512_castpd_si512(x), _mm512_load_pd(table + 8)); }
  ROHF_INLINE __m512 operator()(__m512 x) const { return _mm512_permutexvar_ps(_mm512_castps_si512(x), _mm512_load_ps(table)); }
};
// clang-format on

template <class T>
struct Tables {
  /// 2^(j/16).
  alignas(64) static constexpr T powers[16] = {T(1.0),
                                               T(1.0442737824274138),
                                               T(1.0905077326652577),
                                               T(1.1387886347566916),
                                               T(1.189207115002721),
                                               T(1.241857812073484),
                                               T(1.2968395546510096),
                                               T(1.3542555469368927),
                                               T(1.4142135623730951),
                                               T(1.4768261459394993),
                                               T(1.5422108254079407),
                                               T(1.6104903319492543),
                                               T(1.681792830507429),
                                               T(1.7562521603732995),
                                               T(1.8340080864093424),
                                               T(1.9152065613971474)};
  /// 1/(1 + (j + 1/2)/16) rounded to a float, and minus the log of that.
  alignas(64) static constexpr T inverses[16] = {
      T(0.9696969985961914), T(0.9142857193946838), T(0.8648648858070374), T(0.8205128312110901),
      T(0.7804877758026123), T(0.7441860437393188), T(0.7111111283302307), T(0.6808510422706604),
      T(0.6530612111091614), T(0.6274510025978088), T(0.6037735939025879), T(0.581818163394928),
      T(0.5614035129547119), T(0.5423728823661804), T(0.5245901346206665), T(0.5079365372657776)};
  alignas(64) static constexpr T logs[16] = {
      T(0.044394076362791364), T(0.12928300888327973), T(0.20945333069497424),
      T(0.285402200051646),    T(0.35755205836266307), T(0.4262647600765558),
      T(0.4918530613956992),   T(0.5545888973605297),  T(0.6147098736747266),
      T(0.672425290914147),    T(0.727920433065368),   T(0.781359759207552),
      T(0.8328900034158261),   T(0.8826430466746124),  T(0.9307374181797561),
      T(0.9772798401958224)};
};

template <class T, class Pack>
ROHF_INLINE Pack log2_by_table(const Pack& x) {
  const Pack index = Pack::apply(LeadingBits(), x);
  const Pack r =
      fma(Pack::apply(Mantissa(), x), Pack::apply(Entry<T>{Tables<T>::inverses}, index), T(-1));
  const Pack coarse = Pack::apply(Exponent(), x) + Pack::apply(Entry<T>{Tables<T>::logs}, index);
  if constexpr (sizeof(T) == 8) {
    return fma(r,
               polynomial<T>(r, 1.4426950408889634, -0.7213475204597741, 0.4808983469765815,
                             -0.3606736270065264, 0.28853888976061043, -0.24073923737670794,
                             0.20635713151278554),
               coarse);
  } else {
    return fma(r, polynomial<T>(r, 1.4426950408889634, -0.7215960324585383, 0.48109716309653733),
               coarse);
  }
}

template <class T, class Pack>
ROHF_INLINE Pack exp2_by_table(const Pack& argument) {
  constexpr T to_sixteenths = Encoding<T>::rounder / 16;
  const Pack x = max(argument, T(-2 * Encoding<T>::bias));
  const Pack index = x + to_sixteenths;
  const Pack rounded = index - to_sixteenths;
  const Pack r = x - rounded;
  const Pack coarse = Pack::apply(Entry<T>{Tables<T>::powers}, index);
  Pack fine;
  if constexpr (sizeof(T) == 8) {
    fine = polynomial<T>(r, 1.0, 0.6931471805599457, 0.24022650695910075, 0.0555041086566393,
                         0.009618129106919537, 0.0013333781576784268, 0.00015403723980749256);
  } else {
    fine = polynomial<T>(r, 1.0, 0.6931471805599453, 0.2402335515698872, 0.05550508525196963);
  }
  return Pack::apply(Scale(), coarse * fine, rounded);
}

}  // namespace rohf::kernels::ROHF_ISA
