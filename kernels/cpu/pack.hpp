#pragma once

/// Several SIMD vectors that act as one number. Each operation runs over all of them before the
/// next begins, which hides the latency of the long dependent chains in log2 and exp2.

#include <hwy/highway.h>

#include <cstdint>

#include "kernels/math/series.hpp"
#ifdef __AVX512DQ__
#include "kernels/cpu/avx512_math.hpp"
#endif

namespace rohf::kernels::ROHF_ISA {

namespace hn = hwy::HWY_NAMESPACE;

// NOLINTNEXTLINE(bugprone-macro-parentheses): declares a variable
#define ROHF_EACH_VECTOR(Type, expression)            \
  Type each;                                          \
  ROHF_UNROLL                                         \
  for (int i = 0; i < K; ++i) each.v[i] = expression; \
  return each

template <class T, int K>
struct PackMask {
  using Tag = hn::CappedTag<T, 64 / sizeof(T)>;
  hn::Mask<Tag> v[K];

  friend ROHF_INLINE PackMask both(const PackMask& a, const PackMask& b) {
    ROHF_EACH_VECTOR(PackMask, hn::And(a.v[i], b.v[i]));
  }
  friend ROHF_INLINE bool any(const PackMask& mask) {
    auto merged = mask.v[0];
    ROHF_UNROLL
    for (int i = 1; i < K; ++i) merged = hn::Or(merged, mask.v[i]);
    return !hn::AllFalse(Tag(), merged);
  }
  /// A bit for each lane, the first lane lowest.
  [[nodiscard]] ROHF_INLINE std::uint64_t bits() const {
    std::uint64_t all = 0;
    ROHF_UNROLL
    for (int i = 0; i < K; ++i) {
      std::uint8_t bytes[8] = {};
      hn::StoreMaskBits(Tag(), v[i], bytes);
      all |= (bytes[0] | std::uint64_t{bytes[1]} << 8) << (i * hn::MaxLanes(Tag()));
    }
    return all;
  }
};

template <class T, int K>
struct Pack {
  using Mask = PackMask<T, K>;
  using Tag = typename Mask::Tag;
  using BitsTag = hn::RebindToUnsigned<Tag>;
  static constexpr int vector_lanes = static_cast<int>(hn::MaxLanes(Tag()));
  static constexpr int lanes = K * vector_lanes;

  hn::Vec<Tag> v[K];

  Pack() = default;
  // GCC's own copies go through memory in 16-byte pieces, at several times the cost of the physics.
  ROHF_INLINE Pack(const Pack& other) { *this = other; }
  ROHF_INLINE Pack& operator=(const Pack& other) {  // NOLINT(*-unhandled-self-assignment)
    ROHF_UNROLL
    for (int i = 0; i < K; ++i) v[i].raw = other.v[i].raw;
    return *this;
  }
  ROHF_INLINE Pack(T x) {
    ROHF_UNROLL
    for (int i = 0; i < K; ++i) v[i] = hn::Set(Tag(), x);
  }

  ROHF_INLINE static Pack load(const T* from) {
    ROHF_EACH_VECTOR(Pack, hn::LoadU(Tag(), from + i * vector_lanes));
  }
  ROHF_INLINE static Pack gather(const T* from, const int* indices) {
    const hn::Rebind<std::int32_t, Tag> narrow;
    if constexpr (sizeof(T) == 4) {
      ROHF_EACH_VECTOR(Pack,
                       hn::GatherIndex(Tag(), from, hn::LoadU(narrow, indices + i * vector_lanes)));
    } else {
      const hn::RebindToSigned<Tag> wide;
      ROHF_EACH_VECTOR(
          Pack,
          hn::GatherIndex(Tag(), from,
                          hn::PromoteTo(wide, hn::LoadU(narrow, indices + i * vector_lanes))));
    }
  }
  ROHF_INLINE void store(T* to) const {
    ROHF_UNROLL
    for (int i = 0; i < K; ++i) hn::StoreU(v[i], Tag(), to + i * vector_lanes);
  }
  /// Stores past the caches, to an aligned address.
  ROHF_INLINE void stream(T* to) const {
    ROHF_UNROLL
    for (int i = 0; i < K; ++i) hn::Stream(v[i], Tag(), to + i * vector_lanes);
  }

  /// Adds each lane to a double.
  ROHF_INLINE void add_to(double* sums) const {
    using Wide = Pack<double, 1>;
    const typename Wide::Tag wide;
    ROHF_UNROLL
    for (int i = 0; i < K; ++i) {
      double* to = sums + i * vector_lanes;
      if constexpr (sizeof(T) == 8) {
        hn::StoreU(hn::Add(hn::LoadU(wide, to), v[i]), wide, to);
      } else {
        const hn::Half<Tag> half;
        const auto lower = hn::PromoteTo(wide, hn::LowerHalf(half, v[i]));
        const auto upper = hn::PromoteTo(wide, hn::UpperHalf(half, v[i]));
        hn::StoreU(hn::Add(hn::LoadU(wide, to), lower), wide, to);
        hn::StoreU(hn::Add(hn::LoadU(wide, to + Wide::lanes), upper), wide, to + Wide::lanes);
      }
    }
  }
  /// Adds this times `weights`, vector by vector, to one vector.
  ROHF_INLINE void add_products(const Pack& weights, Pack<T, 1>& sum) const {
    ROHF_UNROLL
    for (int i = 0; i < K; ++i) sum.v[0] = hn::MulAdd(v[i], weights.v[i], sum.v[0]);
  }

  [[nodiscard]] ROHF_INLINE Pack estimate_inverse_root() const {
#if !HWY_ARCH_X86  // whose estimates may be coarser
    ROHF_EACH_VECTOR(Pack, hn::Div(hn::Set(Tag(), 1), hn::Sqrt(v[i])));
#else
    if constexpr (sizeof(T) == 4) {
      ROHF_EACH_VECTOR(Pack, hn::ApproximateReciprocalSqrt(v[i]));
    } else {
      const hn::Rebind<float, Tag> narrow;
      ROHF_EACH_VECTOR(
          Pack, hn::PromoteTo(Tag(), hn::ApproximateReciprocalSqrt(hn::DemoteTo(narrow, v[i]))));
    }
#endif
  }

  [[nodiscard]] ROHF_INLINE T sum() const {
    static_assert(K == 1);
    return hn::GetLane(hn::SumOfLanes(Tag(), v[0]));
  }
  [[nodiscard]] ROHF_INLINE T largest() const {
    auto highest = v[0];
    ROHF_UNROLL
    for (int i = 1; i < K; ++i) highest = hn::Max(highest, v[i]);
    return hn::GetLane(hn::MaxOfLanes(Tag(), highest));
  }

  // clang-format off
  friend ROHF_INLINE Pack operator+(const Pack& a, const Pack& b) { ROHF_EACH_VECTOR(Pack, hn::Add(a.v[i], b.v[i])); }
  friend ROHF_INLINE Pack operator-(const Pack& a, const Pack& b) { ROHF_EACH_VECTOR(Pack, hn::Sub(a.v[i], b.v[i])); }
  friend ROHF_INLINE Pack operator*(const Pack& a, const Pack& b) { ROHF_EACH_VECTOR(Pack, hn::Mul(a.v[i], b.v[i])); }
  friend ROHF_INLINE Pack operator/(const Pack& a, const Pack& b) { ROHF_EACH_VECTOR(Pack, hn::Div(a.v[i], b.v[i])); }
  friend ROHF_INLINE Mask operator<(const Pack& a, const Pack& b) { ROHF_EACH_VECTOR(Mask, hn::Lt(a.v[i], b.v[i])); }
  friend ROHF_INLINE Mask operator>(const Pack& a, const Pack& b) { return b < a; }
  friend ROHF_INLINE Pack operator-(const Pack& a) { ROHF_EACH_VECTOR(Pack, hn::Neg(a.v[i])); }
  friend ROHF_INLINE Pack abs(const Pack& a) { ROHF_EACH_VECTOR(Pack, hn::Abs(a.v[i])); }
  friend ROHF_INLINE Pack min(const Pack& a, const Pack& b) { ROHF_EACH_VECTOR(Pack, hn::Min(a.v[i], b.v[i])); }
  friend ROHF_INLINE Pack max(const Pack& a, const Pack& b) { ROHF_EACH_VECTOR(Pack, hn::Max(a.v[i], b.v[i])); }
  /// `a`, which is not negative, with the sign of `b`.
  friend ROHF_INLINE Pack with_sign(const Pack& a, const Pack& b) { ROHF_EACH_VECTOR(Pack, hn::CopySignToAbs(a.v[i], b.v[i])); }
  friend ROHF_INLINE Pack whole_part(const Pack& a) { ROHF_EACH_VECTOR(Pack, hn::Floor(a.v[i])); }
  // clang-format on

  friend ROHF_INLINE Pack fma(const Pack& a, const Pack& b, const Pack& c) {
    ROHF_EACH_VECTOR(Pack, hn::MulAdd(a.v[i], b.v[i], c.v[i]));
  }
  friend ROHF_INLINE Pack select(const Mask& condition, const Pack& a, const Pack& b) {
    ROHF_EACH_VECTOR(Pack, hn::IfThenElse(condition.v[i], a.v[i], b.v[i]));
  }
  /// The hardware's estimate, right to 11 bits, and the series of (1 - e)^(-1/2) for the rest. That
  /// leaves the divider, which would take twice as long, to other work.
  friend ROHF_INLINE Pack inverse_root(const Pack& x) {
    const Pack estimate = x.estimate_inverse_root();
    const Pack e = fma(-(x * estimate), estimate, T(1));
    if constexpr (sizeof(T) == 8) {
      return fma(estimate * e, polynomial<T>(e, 0.5, 3.0 / 8, 5.0 / 16, 35.0 / 128), estimate);
    } else {
      return fma(estimate * e, polynomial<T>(e, 0.5, 3.0 / 8), estimate);
    }
  }
  friend ROHF_INLINE Pack lookup(const T* table, const Pack& index) {
    // On most processors, single loads are quicker than a gather.
    const hn::Rebind<std::int32_t, Tag> narrow;
    Pack values = T(0);
    ROHF_UNROLL
    for (int i = 0; i < K; ++i) {
      std::int32_t places[vector_lanes];
      if constexpr (sizeof(T) == 8) {
        hn::StoreU(hn::DemoteTo(narrow, index.v[i]), narrow, places);
      } else {
        hn::StoreU(hn::ConvertTo(narrow, index.v[i]), narrow, places);
      }
      ROHF_UNROLL
      for (int lane = 0; lane < vector_lanes; ++lane) values.v[i].raw[lane] = table[places[lane]];
    }
    return values;
  }

#ifdef __AVX512DQ__
  /// Applies one of the single instructions in avx512_math.hpp.
  template <class Instruction, class... Packs>
  ROHF_INLINE static Pack apply(Instruction instruction, const Packs&... packs) {
    ROHF_EACH_VECTOR(Pack, hn::Vec<Tag>{instruction(packs.v[i].raw...)});
  }
  friend ROHF_INLINE Pack limit(const Pack& x, const Pack& bound) {
    return apply(Limit(), x, bound);
  }
  friend ROHF_INLINE Pack log2(const Pack& x) { return log2_by_table<T>(x); }
  friend ROHF_INLINE Pack exp2(const Pack& x) { return exp2_by_table<T>(x); }
#else
  friend ROHF_INLINE Pack limit(const Pack& x, const Pack& bound) {
    return max(min(x, bound), -bound);
  }
  friend ROHF_INLINE Pack log2(const Pack& x) { return log2_series<T>(x); }
  friend ROHF_INLINE Pack exp2(const Pack& x) { return exp2_series<T>(x); }

  friend ROHF_INLINE Pack shift_into_exponent(const Pack& x) {
    constexpr int shift = Encoding<T>::fraction_bits;
    ROHF_EACH_VECTOR(Pack,
                     hn::BitCast(Tag(), hn::ShiftLeft<shift>(hn::BitCast(BitsTag(), x.v[i]))));
  }
  friend ROHF_INLINE Factored<Pack> factor(const Pack& x) {
    using E = Encoding<T>;
    const BitsTag tag;
    Factored<Pack> parts;
    ROHF_UNROLL
    for (int i = 0; i < K; ++i) {
      const auto bits = hn::Add(hn::BitCast(tag, x.v[i]), hn::Set(tag, E::one - E::root_half));
      const auto fraction = hn::And(bits, hn::Set(tag, E::fraction_mask));
      parts.mantissa.v[i] = hn::BitCast(Tag(), hn::Add(fraction, hn::Set(tag, E::root_half)));
      // Before AVX-512 nothing converts 64-bit integers, so the exponent goes through the rounder.
      parts.exponent.v[i] = hn::Or(hn::BitCast(Tag(), hn::ShiftRight<E::fraction_bits>(bits)),
                                   hn::Set(Tag(), E::rounder));
    }
    parts.exponent = parts.exponent - (E::rounder + T(E::bias));
    return parts;
  }
#endif
};

#undef ROHF_EACH_VECTOR

}  // namespace rohf::kernels::ROHF_ISA
