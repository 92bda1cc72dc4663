#include "host/fit/misfit.hpp"

#include <algorithm>
#include <cmath>

#include "host/fit/one_point.hpp"
#include "kernels/physics/chain.hpp"

namespace rohf {
namespace {

/// Cells do not act on one another, so each carries the derivatives by its own two parameters.
enum Parameter : int { by_coercivity, by_time_constant, parameters };
using Tracked = kernels::Dual<double, double, parameters>;

struct TrackedCell {
  std::size_t index;
  double inductance;
  Tracked threshold, time_constant;
  Tracked relaxation = 1.0, lag = 0.0;  // those of the initial state
  kernels::CellState<Tracked> state{0.0, 0.0};
  Tracked loss = 0.0;  ///< over the inductance

  void set_step(double dt) {
    relaxation = Tracked(dt) / (time_constant + dt);
    lag = time_constant / (time_constant + dt);
  }
  /// Adds `factor` times the derivatives of inductance times `quantity`.
  void add_derivatives(const Tracked& quantity, double factor, std::vector<Cell>& gradient) const {
    gradient[index].coercivity += factor * inductance * quantity.slope[by_coercivity];
    gradient[index].time_constant += factor * inductance * quantity.slope[by_time_constant];
    gradient[index].weight += factor * kernels::base_inductance * quantity.value;
  }
};

void add_gradient(std::vector<Cell>& sum, double factor, const std::vector<Cell>& term) {
  for (std::size_t k = 0; k < sum.size(); ++k) {
    for (const auto member : {&Cell::coercivity, &Cell::weight, &Cell::time_constant}) {
      sum[k].*member += factor * term[k].*member;
    }
  }
}

double last_cycle_energy(const Reference& run, const std::vector<double>& power) {
  double energy = 0;
  for (std::size_t i = run.last_cycle_start + 1; i < power.size(); ++i) {
    energy += power[i] * (run.time[i] - run.time[i - 1]);
  }
  return energy;
}

}  // namespace

struct Misfit::Measure {
  double flux = 0, loss = 0;
  std::vector<Cell> flux_gradient, loss_gradient;
};

Waveform drive_of(const Reference& run, const Strand& strand) {
  Waveform drive{run.time, 3, {}};
  for (const double current : run.current) {
    drive.values.insert(drive.values.end(), {current, 0, strand.base_temperature});
  }
  return drive;
}

Misfit::Misfit(const std::vector<Reference>& runs, const Strand& constants)
    : memory_(constants.memory) {
  for (const Reference& run : runs) {
    Target& target = targets_.emplace_back(Target{&run});
    const std::size_t end = run.first_cycle_end;
    for (std::size_t i = 0; i <= end; ++i) {  // the trapezoidal rule, since steps may be uneven
      target.weights.push_back((run.time[std::min(i + 1, end)] - run.time[i > 0 ? i - 1 : 0]) /
                               (2 * (run.time[end] - run.time[0])));
      target.mean_flux += target.weights.back() * std::abs(run.flux[i]);
    }
    target.loss = std::max(0.0, last_cycle_energy(run, run.power));
    if (target.loss == 0) continue;
    target.joule = last_cycle_energy(
        run, run_point(constants, drive_of(run, constants),
                       {.backend = Backend::cpu, .threads = 1})[Quantity::p_joule]);
    ++runs_with_loss_;
  }
}

template <MemoryRule Rule>
Misfit::Measure Misfit::measure(const Target& target, const std::vector<Cell>& cells,
                                double smoothing, bool with_loss) {
  const Reference& run = *target.run;
  std::vector<TrackedCell> moving;
  for (std::size_t k = 0; k < cells.size(); ++k) {
    if (cells[k].coercivity >= run.amplitude) continue;
    moving.push_back({k, kernels::base_inductance * cells[k].weight,
                      Tracked::variable(cells[k].coercivity, by_coercivity),
                      Tracked::variable(cells[k].time_constant, by_time_constant)});
  }
  Measure result{0, 0, std::vector<Cell>(cells.size()), std::vector<Cell>(cells.size())};
  double paced_dt = 0;
  for (std::size_t i = 0; i < (with_loss ? run.time.size() : target.weights.size()); ++i) {
    // Even steps differ in their last bits, which is not worth the divisions.
    if (const double dt = i > 0 ? run.time[i] - run.time[i - 1] : 0;
        std::abs(dt - paced_dt) > 1e-11 * dt) {
      paced_dt = dt;
      for (TrackedCell& cell : moving) cell.set_step(dt);
    }
    double flux = 0;
    for (TrackedCell& cell : moving) {
      const auto step = kernels::step_cell<Rule, Tracked>(
          cell.state, run.current[i], cell.threshold, cell.relaxation, cell.lag);
      cell.state = step.end;
      flux += cell.inductance * step.end.reversible.value;
      if (with_loss && i > run.last_cycle_start) {
        cell.loss = cell.loss + step.change * (step.irreversible + step.eddy);
      }
    }
    if (i >= target.weights.size()) continue;
    const double residual = (flux - run.flux[i]) / target.mean_flux;
    const double size = std::sqrt(residual * residual + smoothing * smoothing);
    result.flux += target.weights[i] * size;
    const double factor = size > 0 ? target.weights[i] * residual / (size * target.mean_flux) : 0;
    for (const TrackedCell& cell : moving) {
      cell.add_derivatives(cell.state.reversible, factor, result.flux_gradient);
    }
  }
  if (!with_loss) return result;
  result.loss = target.joule / target.loss - 1;
  for (const TrackedCell& cell : moving) {
    result.loss += cell.inductance * cell.loss.value / target.loss;
    cell.add_derivatives(cell.loss, 1 / target.loss, result.loss_gradient);
  }
  return result;
}

Misfit::Measure Misfit::measure(const Target& target, const std::vector<Cell>& cells,
                                double smoothing, bool with_loss) const {
  return memory_ == MemoryRule::lumped
             ? measure<MemoryRule::lumped>(target, cells, smoothing, with_loss)
             : measure<MemoryRule::reversible>(target, cells, smoothing, with_loss);
}

std::vector<RunError> Misfit::errors(const std::vector<Cell>& cells) const {
  std::vector<RunError> errors;
  for (const Target& target : targets_) {
    const Measure measured = measure(target, cells, 0, target.loss > 0);
    errors.push_back(
        {measured.flux, target.loss > 0 ? std::optional(measured.loss) : std::nullopt});
  }
  return errors;
}

double Misfit::objective(const std::vector<Cell>& cells, double loss_weight, double smoothing,
                         std::vector<Cell>& gradient) const {
  gradient.assign(cells.size(), {});
  double sum = 0;
  for (const Target& target : targets_) {
    const bool with_loss = loss_weight > 0 && target.loss > 0;
    const Measure measured = measure(target, cells, smoothing, with_loss);
    sum += measured.flux / static_cast<double>(targets_.size());
    add_gradient(gradient, 1 / static_cast<double>(targets_.size()), measured.flux_gradient);
    const double size = std::hypot(measured.loss, smoothing);
    if (!with_loss || size == 0) continue;
    sum += loss_weight * size / runs_with_loss_;
    add_gradient(gradient, loss_weight * measured.loss / size / runs_with_loss_,
                 measured.loss_gradient);
  }
  return sum;
}

}  // namespace rohf
