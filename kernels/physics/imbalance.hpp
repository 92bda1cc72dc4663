#pragma once

/// The geometry of the magnetisation's loop: in the plane, and for a field that keeps to one line.
///
/// The field inside a strand pulls on each cell, and the cells' moves add up to an imbalance. On a
/// line that is piecewise linear, and needs no root of a square.

#include "kernels/math/vector.hpp"

namespace rohf::kernels {

/// d = h - r.
template <template <class> class Vector, class Real>
struct Pull;

template <class Real>
struct Pull<Vector2, Real> {
  Vector2<Real> vector;
  Real square, per_length;

  template <class T>
  ROHF_INLINE static Pull of(const Vector2<Real>& d) {
    const Real square = fma(d.x, d.x, fma(d.y, d.y, Real(least_square<T>())));
    return {d, square, inverse_root(square)};
  }
  /// |d|, less a length.
  [[nodiscard]] ROHF_INLINE Real beyond(const Real& length) const {
    return fma(square, per_length, -length);
  }
  /// Where a point gets to that goes some way along d.
  [[nodiscard]] ROHF_INLINE Vector2<Real> moves(const Vector2<Real>& point, const Real& way) const {
    return point.plus(way * per_length, vector);
  }
};

template <class Real>
struct Pull<Vector1, Real> {
  Vector1<Real> vector;

  template <class T>
  ROHF_INLINE static Pull of(const Vector1<Real>& d) {
    return {d};
  }
  [[nodiscard]] ROHF_INLINE Real beyond(const Real& length) const { return abs(vector.x) - length; }
  [[nodiscard]] ROHF_INLINE Vector1<Real> moves(const Vector1<Real>& point, const Real& way) const {
    return {point.x + with_sign(way, vector.x)};
  }
};

/// The derivative of an Imbalance by h.
template <class Real>
struct Curvature {
  Real xx, xy, yy;
};

/// a . (dm/dB) b over A/mu0 for a lone strand whose scales are held: m goes with 2 (B - h), and
/// dh/dB is twice the curvature's inverse.
template <class Real>
ROHF_INLINE Real moment_response(const Curvature<Real>& c, const Vector2<Real>& a,
                                 const Vector2<Real>& b) {
  const Real adjugate = a.x * (c.yy * b.x - c.xy * b.y) + a.y * (c.xx * b.y - c.xy * b.x);
  return fma(a.x, b.x, a.y * b.y) * 2.0 - adjugate * 4.0 / fma(c.xx, c.yy, -(c.xy * c.xy));
}

/// The same as a matrix.
template <class Real>
ROHF_INLINE Curvature<Real> moment_tensor(const Curvature<Real>& c) {
  const Real factor = 4.0 / fma(c.xx, c.yy, -(c.xy * c.xy));
  return {2.0 - factor * c.yy, factor * c.xy, 2.0 - factor * c.xx};
}

/// For a lone strand h + b - 2 B, and its derivative by h.
template <template <class> class Vector, class Real>
struct Imbalance;

/// The derivative is `isotropic` times the identity, plus a symmetric matrix.
template <class Real>
struct Imbalance<Vector2, Real> {
  Vector2<Real> residual;
  Real isotropic, xx, xy, yy;

  /// Were no cell to move.
  template <class T>
  ROHF_INLINE static Imbalance at_rest(const Vector2<Real>& target, const Vector2<Real>& inside,
                                       T openness) {
    return {{fma(inside.x, Real(openness), -target.x), fma(inside.y, Real(openness), -target.y)},
            openness,
            T(0),
            T(0),
            T(0)};
  }

  /// Adds a cell that moves by `move`, which has `slope` against the length of the pull.
  template <class T>
  ROHF_INLINE void add(T weight, const Pull<Vector2, Real>& pull, const Real& move,
                       const Real& slope) {
    const Real across = move * pull.per_length * weight;
    const Real along = fma(slope, Real(weight), -across) * pull.per_length * pull.per_length;
    const Vector2<Real> radial = pull.vector * along;
    residual = residual.plus(across, pull.vector);
    isotropic = isotropic + across;
    xx = fma(radial.x, pull.vector.x, xx);
    xy = fma(radial.x, pull.vector.y, xy);
    yy = fma(radial.y, pull.vector.y, yy);
  }

  [[nodiscard]] ROHF_INLINE Curvature<Real> curvature() const {
    return {xx + isotropic, xy, yy + isotropic};
  }

  /// The inverse of the derivative, times a vector.
  template <class Plain>
  [[nodiscard]] ROHF_INLINE Vector2<Plain> solve(const Vector2<Plain>& right) const {
    const Plain a = value_of(xx) + value_of(isotropic);
    const Plain c = value_of(yy) + value_of(isotropic);
    const Plain& b = value_of(xy);
    const Plain inverse = Plain(1) / fma(a, c, -(b * b));
    return {fma(c, right.x, -(b * right.y)) * inverse, fma(a, right.y, -(b * right.x)) * inverse};
  }

  /// Whether Newton's step is sure to leave a squared residual under `small`, if no cell changes
  /// its slope within `room`. All that is not linear there is the turning of the pulls. That leaves
  /// at most 3 |step|/room times the root of the symmetric matrix's form across the step.
  template <class T>
  [[nodiscard]] ROHF_INLINE auto is_settled_by(const Vector2<Real>& step, const Real& room,
                                               const Real& small) const {
    const Real across = fma(fma(xx, step.y, xy * step.x * T(-2)), step.y, yy * step.x * step.x);
    return both(step.square() * T(4) < room * room,
                across * step.square() * T(9) < small * room * room);
  }
};

template <class Real>
struct Imbalance<Vector1, Real> {
  Vector1<Real> residual;
  Real derivative;

  template <class T>
  ROHF_INLINE static Imbalance at_rest(const Vector1<Real>& target, const Vector1<Real>& inside,
                                       T openness) {
    return {{fma(inside.x, Real(openness), -target.x)}, openness};
  }

  template <class T>
  ROHF_INLINE void add(T weight, const Pull<Vector1, Real>& pull, const Real& move,
                       const Real& slope) {
    residual = residual.plus(weight, {with_sign(move, pull.vector.x)});
    derivative = fma(slope, Real(weight), derivative);
  }

  [[nodiscard]] ROHF_INLINE Real curvature() const { return derivative; }

  [[nodiscard]] ROHF_INLINE Vector1<Real> solve(const Vector1<Real>& right) const {
    return {right.x / derivative};
  }

  /// Within one straight piece, Newton's step is exact.
  template <class T>
  [[nodiscard]] ROHF_INLINE auto is_settled_by(const Vector1<Real>& step, const Real& room,
                                               const Real& /*small*/) const {
    return abs(step.x) < room;
  }
};

}  // namespace rohf::kernels
