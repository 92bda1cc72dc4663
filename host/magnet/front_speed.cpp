// A front of speed v is a travelling wave. With the enthalpy H, the Joule power q, the copper's
// conductivity times its area K, and the flow of heat s = K dT/dz:
//
//     ds/dT = v dH/dT - K q/s,   and s = v (H - H_ahead) where q is 0.
//
// Far behind the front the turn heats adiabatically, with s = K q/(v dH/dT), and integrating down
// from there is stable. So each speed gives the enthalpy that it runs into, with no search.

#include "host/magnet/front_speed.hpp"

#include <algorithm>

#include "host/base/knots.hpp"
#include "kernels/physics/cell_heat.hpp"

namespace rohf {
namespace {

constexpr int hot_nodes = 14;  // above the table, up to about five times its end
constexpr int wave_nodes = kernels::sharing_nodes + hot_nodes;

struct WaveNode {
  double temperature, enthalpy, capacity;
  double drive;  ///< K q
};
using Wave = std::array<WaveNode, wave_nodes>;

Wave wave_of(const TurnInField& turn) {
  Wave wave{};
  for (int node = 0; node < wave_nodes; ++node) {
    const bool is_hot = node >= kernels::sharing_nodes;
    const double temperature = is_hot ? 1.12 * wave[node - 1].temperature : turn.temperature(node);
    const auto own = kernels::whole_enthalpy(turn.material, turn.tables, temperature,
                                             turn.transition, turn.field);
    // By Wiedemann and Franz the resistivity drops out.
    wave[node] = {temperature, own.value * turn.row.strands, own.capacity * turn.row.strands,
                  kernels::lorenz_number * temperature * turn.row.copper * turn.row.per_copper *
                      turn.current * turn.current * (is_hot ? 1 : turn.shares[node])};
  }
  return wave;
}

/// The enthalpy that a front of this speed runs into. `onset` is a node with no Joule loss.
double enthalpy_ahead(const Wave& wave, int onset, double speed) {
  double flow = wave.back().drive / (speed * wave.back().capacity);
  for (int node = wave_nodes - 2; node >= onset; --node) {
    const WaveNode& cold = wave[node];
    const WaveNode& warm = wave[node + 1];
    // d(s^2/2) = v s dH - K q dT by the trapezoidal rule, or backward Euler where that would ring.
    const double absorbed = speed * (warm.enthalpy - cold.enthalpy);
    const double implicit = absorbed > 2 * flow ? 1 - flow / absorbed : 0.5;
    const double known = flow * flow +
                         (cold.drive + warm.drive) * (warm.temperature - cold.temperature) -
                         2 * (1 - implicit) * absorbed * flow;
    flow = std::sqrt(std::pow(implicit * absorbed, 2) + std::max(known, 0.0)) - implicit * absorbed;
    if (flow <= 0) return cold.enthalpy;
  }
  return wave[onset].enthalpy - flow / speed;
}

}  // namespace

void find_front_speeds(const TurnInField& turn, std::span<double> speeds) {
  constexpr double standing = 1e-9;  // m/s
  constexpr int tried = 14;
  const auto first_above = [&](double share) {
    return static_cast<int>(
        std::ranges::find_if(turn.shares, [&](double own) { return own > share; }) -
        turn.shares.begin());
  };
  const Wave wave = wave_of(turn);
  const WaveNode& edge = wave[std::max(first_above(kernels::normal_share), 1)];
  const int onset = std::max(first_above(1e-4) - 1, 0);
  // With constant properties, the speed goes with the inverse root of the margin.
  const double rough = std::sqrt(edge.drive / (edge.capacity * (edge.enthalpy - wave[0].enthalpy)));
  if (!(rough > standing)) return std::ranges::fill(speeds, standing), void();

  std::array<Knot, tried> logarithms{};  // of the margin and the speed, the fastest first
  const auto margin = [&](double enthalpy) {
    return std::log(std::max(edge.enthalpy - enthalpy, 1e-3 * edge.enthalpy));
  };
  for (int i = 0; i < tried; ++i) {
    const double speed = 20 * rough / std::pow(1.45, i);
    logarithms[i] = {margin(enthalpy_ahead(wave, onset, speed)), std::log(speed)};
    if (i > 0) logarithms[i][0] = std::max(logarithms[i][0], logarithms[i - 1][0] + 1e-9);
  }
  for (std::size_t node = 0; node < speeds.size(); ++node)
    speeds[node] = std::exp(interpolated(logarithms, margin(wave[node].enthalpy)));
  // A wave into a turn that is nearly normal would be ever faster, but has no time to form there:
  // such a turn quenches by its own heat. The bound was chosen against a fine solution of heater
  // stations, and a lower one errs on the hot side.
  constexpr double most_gain = 3;
  for (double& speed : speeds.subspan(1)) speed = std::min(speed, most_gain * speeds[0]);
}

}  // namespace rohf
