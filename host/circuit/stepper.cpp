#include "host/circuit/stepper.hpp"

#include <algorithm>
#include <cmath>

namespace rohf {

void Stepper::step(double time, double limit, double longest,
                   const std::function<Verdict(double)>& attempt) {
  double wanted = next_dt > 0 ? next_dt : std::min(first_step, longest);
  for (bool was_refused = false;; was_refused = true) {
    // Two equal steps reach a limit in place of a long one and a sliver, or of one that would
    // miss it by a rounding.
    const double left = limit - time;
    const double dt = left <= wanted && time + left == limit ? left : std::min(wanted, left / 2);
    const Verdict verdict = attempt(dt);
    if (verdict.accepts) {
      const double factor = was_refused ? std::min(verdict.factor, 1.0) : verdict.factor;
      next_dt = std::min(longest, std::max(dt * factor, factor >= 1 ? wanted : 0));
      return;
    }
    wanted = dt * verdict.factor;
    if (wanted >= std::max(1e-13, 1e-13 * time)) continue;
    throw Stuck(fmt::format("at {:g} s no step converges, down to one of {:.1g} s: {}", time, dt,
                            verdict.trouble));
  }
}

double furthest(std::span<const double> a, std::span<const double> b) {
  double distance = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (!(std::abs(a[i] - b[i]) <= distance)) distance = std::abs(a[i] - b[i]);
  }
  return distance;
}

bool lacks_inductance(const Terminals& magnet) {
  const std::size_t size = magnet.voltage.size();
  for (std::size_t a = 0; a < size; ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      const double product = magnet.dv_di[a * size + a] * magnet.dv_di[b * size + b];
      if (magnet.dv_di[a * size + b] * magnet.dv_di[b * size + a] >= product) return true;
    }
    if (magnet.dv_di[a * size + a] <= 0) return true;
  }
  return false;
}

}  // namespace rohf
