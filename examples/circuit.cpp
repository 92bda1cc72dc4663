// A coil of two halves discharges into a dump resistor, while a charged capacitor across the second
// half (CLIQ) makes their currents ring. Backward Euler, with Newton's method on dV/dI.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <rohf/files.hpp>

namespace {

using Pair = std::array<double, 2>;  // a value for each half

constexpr double self = 4e-3, mutual = 3e-3;  // H
constexpr double dump = 0.3;                  // Ohm
constexpr double capacitance = 5e-3;          // F
constexpr std::size_t points = 200;           // each 1 m of strand

struct Circuit {
  Pair current{600, 600};  // A
  double capacitor = 300;  // V
  double stored = 0;       // J, in the strands

  [[nodiscard]] double energy() const {
    return self / 2 * (current[0] * current[0] + current[1] * current[1]) +
           mutual * current[0] * current[1] + capacitance / 2 * capacitor * capacitor;
  }
};

class Coil {
public:
  Coil() : engine(rohf::load_strand("nbti-54"), points) {
    std::vector<std::int32_t> half(points);
    std::vector<double> field_per_ampere(points);
    for (std::size_t p = 0; p < points; ++p) {
      half[p] = static_cast<std::int32_t>(p % 2);
      field_per_ampere[p] = 7e-3 * static_cast<double>(p) / points;
    }
    halves_ = engine.make_grouping(half, 2);
    field_ = engine.make_pattern(field_per_ampere);
  }

  /// With dt = 0, sets the initial state.
  void evaluate(double dt, Circuit& circuit, Pair& voltage, Pair& slope) {
    const rohf::Input current = rohf::Input::per_group(halves_, circuit.current);
    const rohf::Inputs inputs{current, current.times(field_), 1.9};
    Pair stored{};
    const rohf::Outputs outputs{.voltage = rohf::Output::summed(halves_, voltage),
                                .stored_energy = rohf::Output::summed(halves_, stored),
                                .dv_di = rohf::Output::summed(halves_, slope)};
    dt > 0 ? engine.trial(dt, inputs, outputs) : engine.initialize(inputs, outputs);
    circuit.stored = stored[0] + stored[1];
  }

  rohf::Engine engine;

private:
  rohf::Grouping halves_;
  rohf::Pattern field_;
};

/// Returns false if Newton's method fails, or a current changes too much for one step.
bool try_step(Coil& coil, const Circuit& start, double dt, Circuit& end) {
  end = start;
  for (int iteration = 0; iteration < 20; ++iteration) {
    Pair strands{};
    Pair slope{};
    coil.evaluate(dt, end, strands, slope);
    const Pair change{end.current[0] - start.current[0], end.current[1] - start.current[1]};
    end.capacitor = start.capacitor + dt / capacitance * (end.current[0] - end.current[1]);
    const Pair residual{(self * change[0] + mutual * change[1]) / dt + strands[0] +
                            dump * end.current[0] + end.capacitor,
                        (mutual * change[0] + self * change[1]) / dt + strands[1] - end.capacitor};
    if (std::hypot(residual[0], residual[1]) < 1e-7) {
      return std::max(std::abs(change[0]), std::abs(change[1])) < 4;
    }
    const double a = self / dt + dt / capacitance + slope[0] + dump;
    const double b = mutual / dt - dt / capacitance;
    const double d = self / dt + dt / capacitance + slope[1];
    end.current[0] -= (d * residual[0] - b * residual[1]) / (a * d - b * b);
    end.current[1] -= (a * residual[1] - b * residual[0]) / (a * d - b * b);
  }
  return false;
}

/// Backward Euler's own damping in the strands: L0 sum beta D^2/2.
double chain_damping(const rohf::Engine& engine, std::vector<double>& state) {
  const std::vector<double> before = state;
  const std::vector<rohf::Cell>& cells = engine.strands()[0].cells;
  engine.read_state(0, state);
  double sum = 0;
  for (std::size_t i = 0; i < state.size(); ++i) {
    sum += 0.5e-7 * cells[i % cells.size()].weight * std::pow(state[i] - before[i], 2);
  }
  return sum;
}

}  // namespace

int main() {
  Coil coil;
  Circuit start;
  Pair unused{};
  Pair unused_slope{};
  coil.evaluate(0, start, unused, unused_slope);
  std::vector<double> state(points * coil.engine.state_width());
  coil.engine.read_state(0, state);

  Circuit now = start;
  double dumped = 0;
  double damping = 0;
  int rejected = 0;
  for (double time = 0, dt = 1e-3; time < 0.1;) {
    Circuit next;
    if (!try_step(coil, now, dt, next)) {
      dt /= 2;
      ++rejected;
      continue;
    }
    coil.engine.commit();
    const Circuit change{{next.current[0] - now.current[0], next.current[1] - now.current[1]},
                         next.capacitor - now.capacitor};
    damping += change.energy() + chain_damping(coil.engine, state);
    dumped += dump * next.current[0] * next.current[0] * dt;
    now = next;
    time += dt;
    dt *= 1.05;
  }
  std::printf(
      "rejected steps: %d\ncircuit's loss (J): %.9f\ndump (J): %.9f\nheat in the strands (J): "
      "%.9f\n",
      rejected, start.energy() - now.energy(), dumped, coil.engine.total_energy().total());
  std::printf("change of stored energy (J): %.9f\nscheme's damping (J): %.9f\n",
              now.stored - start.stored, damping);
}
