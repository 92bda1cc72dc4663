// Finite volumes in r, and BDF2 in time. Between two rings, Faraday's law makes the difference of
// E an inductance times the rate of the current that they enclose.

#include "host/fit/wire.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "kernels/physics/model.hpp"
#include "rohf/error.hpp"

namespace rohf {
namespace {

using kernels::critical_electric_field;
constexpr double per_log_radius = 2 * kernels::base_inductance;  // mu0/(2 pi), H/m

struct Ring {
  double inner, outer;  ///< m
  double conductance;   ///< of its copper, m/Ohm
  double critical;      ///< of its filaments, A
  double coupling = 0;  ///< 1/inductance to the next ring out

  // Its state. `load` is the filaments' current over `critical`.
  double field = 0, current = 0, load = 0;
  double last = 0, before_last = 0;  ///< the current at earlier steps
};

void add_rings(std::vector<Ring>& rings, double inner, double outer, int count, double conductivity,
               double critical_current) {
  // Finer towards the outside, where a small current flows.
  const auto edge = [&](int i) {
    return std::lerp(outer, inner, std::pow(1 - static_cast<double>(i) / count, 1.5));
  };
  for (int i = 0; i < count && outer > inner; ++i) {
    const double squares = edge(i + 1) * edge(i + 1) - edge(i) * edge(i);
    rings.push_back({edge(i), edge(i + 1), conductivity * std::numbers::pi * squares,
                     critical_current * squares / (outer * outer - inner * inner)});
  }
}

std::vector<Ring> make_rings(const Wire& wire, int count) {
  const double conductivity = 1 / wire.resistivity;
  std::vector<Ring> rings;
  add_rings(rings, 0, wire.core_radius, count / 8, conductivity, 0);
  add_rings(rings, wire.core_radius, wire.zone_radius, count * 3 / 4,
            conductivity * wire.zone_copper, wire.critical_current);
  add_rings(rings, wire.zone_radius, wire.radius, count / 8, conductivity, 0);
  for (std::size_t i = 0; i + 1 < rings.size(); ++i) {
    rings[i].coupling = 1 / (per_log_radius * std::log((rings[i + 1].inner + rings[i + 1].outer) /
                                                       (rings[i].inner + rings[i].outer)));
  }
  return rings;
}

/// Sets a ring's state so that its filaments' current plus `conductance` times E is `drive`.
void settle(Ring& ring, double drive, double conductance, double n) {
  // Ahead of the front the drive falls by a power of n with each ring, and would underflow.
  if (std::abs(drive) < 1e-100) drive = 0;
  if (ring.critical == 0) {
    ring.field = drive / conductance;
  } else {
    // Convex in the load, so Newton's method falls to the root from either bound above it.
    const double size = std::abs(drive);
    const double at_ec = conductance * critical_electric_field;
    double load = size / ring.critical;
    double power = std::pow(load, n);
    if (at_ec * power > size) {
      power = size / at_ec;
      load = std::pow(power, 1 / n);
    }
    for (double excess = 0;
         (excess = ring.critical * load + at_ec * power - size) > 1e-12 * size;) {
      load -= excess / (ring.critical + n * at_ec * power / load);
      power = std::pow(load, n);
    }
    ring.load = std::copysign(load, drive);
    ring.field = std::copysign(critical_electric_field * power, drive);
  }
  ring.current = ring.critical * ring.load + ring.conductance * ring.field;
}

/// Solves one implicit step, in which a ring's current is its `history` plus `tau` times its rate.
///
/// Newton's unknown is each ring's current plus tau times its couplings times E. Both E and the
/// current are nearly piecewise linear in that, however steep the power law is.
class StepSolver {
public:
  StepSolver(std::vector<Ring>& rings, double n)
      : rings_(rings), n_(n), gain_(rings.size()), upper_(rings.size()), change_(rings.size()) {}

  void solve(const std::vector<double>& history, double tau, double inflow, double tolerance) {
    // The front of the current moves by at least a ring an iteration.
    double least = HUGE_VAL;
    double damping = 1;
    for (std::size_t iteration = 0; iteration < 1000 + 20 * rings_.size(); ++iteration) {
      const double residual = eliminate(history, tau, inflow);
      if (residual <= tolerance) return;
      // Where the current turns, full steps can jump from +Ic to -Ic and back for ever.
      damping = residual < least || iteration < 8 ? 1 : std::max(0.7 * damping, 0.02);
      least = std::min(least, 0.99 * residual);
      for (std::size_t i = rings_.size(); i-- > 0;) {
        if (i + 1 < rings_.size()) change_[i] -= upper_[i] * change_[i + 1];
        Ring& ring = rings_[i];
        settle(ring, ring.current + tau * couplings(i) * ring.field + damping * change_[i],
               ring.conductance + tau * couplings(i), n_);
      }
    }
    throw Error("the diffusion did not converge: raise samples_per_cycle");
  }

private:
  [[nodiscard]] double couplings(std::size_t i) const {
    return rings_[i].coupling + (i > 0 ? rings_[i - 1].coupling : 0);
  }

  /// The forward sweep of the tridiagonal system. Returns the sum of the residuals' sizes, A.
  double eliminate(const std::vector<double>& history, double tau, double inflow) {
    for (std::size_t i = 0; i < rings_.size(); ++i) {  // dE/d(unknown)
      const Ring& ring = rings_[i];
      const double conductance = ring.conductance + tau * couplings(i);
      const double slope = ring.load == 0 ? 0 : n_ * ring.field / ring.load;
      gain_[i] =
          ring.critical == 0 ? 1 / conductance : slope / (ring.critical + conductance * slope);
    }
    double sum = 0;
    double inner_flow = 0;
    for (std::size_t i = 0; i < rings_.size(); ++i) {
      const Ring& ring = rings_[i];
      const bool outermost = i + 1 == rings_.size();
      const double outer_flow =
          outermost ? inflow : tau * ring.coupling * (rings_[i + 1].field - ring.field);
      const double residual = outer_flow - inner_flow - (ring.current - history[i]);
      const double lower = i == 0 ? 0 : -tau * rings_[i - 1].coupling * gain_[i - 1];
      const double pivot = i == 0 ? 1 : 1 - lower * upper_[i - 1];
      upper_[i] = outermost ? 0 : -tau * ring.coupling * gain_[i + 1] / pivot;
      change_[i] = (i == 0 ? residual : residual - lower * change_[i - 1]) / pivot;
      // What rounding leaves of the large terms that cancel is no residual.
      sum += std::max(0.0, std::abs(residual) - 1e-10 * tau * couplings(i) * std::abs(ring.field));
      inner_flow = outer_flow;
    }
    return sum;
  }

  std::vector<Ring>& rings_;
  double n_;
  std::vector<double> gain_, upper_, change_;
};

void record(const std::vector<Ring>& rings, double time, double current, WireResponse& response) {
  double enclosed = 0;
  double flux = 0;
  double power = 0;
  for (const Ring& ring : rings) {
    const double inside = ring.current * ring.inner * ring.inner /
                          (ring.outer * ring.outer - ring.inner * ring.inner);
    flux += ring.current / 2 +
            (ring.inner > 0 ? (enclosed - inside) * std::log(ring.outer / ring.inner) : 0);
    power += ring.field * ring.current;
    enclosed += ring.current;
  }
  response.time.push_back(time);
  response.current.push_back(current);
  response.flux.push_back(per_log_radius * flux);
  response.p_total.push_back(power);
}

}  // namespace

WireResponse diffuse(const Wire& wire, const std::function<double(double)>& current, double dt,
                     int samples, const Resolution& resolution) {
  std::vector<Ring> rings = make_rings(wire, resolution.rings);
  StepSolver solver(rings, wire.n_value);
  std::vector<double> history(rings.size());
  WireResponse response;
  record(rings, 0, 0, response);
  double largest = 0;
  for (int step = 1; step <= samples * resolution.substeps; ++step) {
    const double time = dt * step / resolution.substeps;
    const double total = current(time);
    largest = std::max(largest, std::abs(total));
    double inflow = total;
    for (std::size_t i = 0; i < rings.size(); ++i) {
      rings[i].before_last = std::exchange(rings[i].last, rings[i].current);
      history[i] = (4 * rings[i].last - rings[i].before_last) / 3;
      inflow -= history[i];
    }
    solver.solve(history, (step == 1 ? 1 : 2.0 / 3) * dt / resolution.substeps, inflow,
                 1e-8 * largest);
    if (step % resolution.substeps == 0) record(rings, time, total, response);
  }
  return response;
}

}  // namespace rohf
