#pragma once

namespace rohf {

/// The field x (T) that equals `falling(x)`, a function that is never negative, by bisection.
template <class Function>
double fixed_point(const Function& falling) {
  double low = 0;
  double high = 1e3;
  for (int halving = 0; halving < 70; ++halving) {
    const double middle = (low + high) / 2;
    (falling(middle) > middle ? low : high) = middle;
  }
  return low;
}

}  // namespace rohf
