#include "host/circuit/circuit.hpp"

#include <Eigen/Core>
#include <Eigen/LU>
#include <algorithm>
#include <utility>

namespace rohf {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

Eigen::Map<const VectorXd> as_vector(std::span<const double> values) {
  return {values.data(), std::ssize(values)};
}

MatrixXd slope_of(const Terminals& magnet) {
  const Index size = std::ssize(magnet.voltage);
  return Eigen::Map<const MatrixXd>(magnet.dv_di.data(), size, size).transpose();
}

template <class Entry>
MatrixXd matrix_of(std::size_t rows, std::size_t columns, const Entry& entry) {
  return MatrixXd::NullaryExpr(
      static_cast<Index>(rows), static_cast<Index>(columns),
      [&](Index row, Index column) { return entry(row, column) ? 1.0 : 0.0; });
}

/// The x between 0 and `free` with x = free - yielding drop(x), for a drop that rises with x.
template <class Drop>
double against(double free, double yielding, const Drop& drop) {
  double low = 0;
  double high = free;
  for (int halving = 0; halving < 60; ++halving) {
    const double middle = (low + high) / 2;
    (std::abs(middle + yielding * drop(middle)) < std::abs(free) ? low : high) = middle;
  }
  return high;
}

}  // namespace

CircuitStep::CircuitStep(const Protection& protection, const CliqCuts& cuts,
                         const CircuitState& start, std::vector<double> currents, double time,
                         double trigger, double dt)
    : protection_(protection),
      cuts_(cuts),
      start_(start),
      currents_(std::move(currents)),
      dt_(dt),
      is_supplied_(trigger < 0 || time < trigger),
      is_closed_{true} {
  const auto is_due = [&](const auto& part) { return !is_supplied_ && time >= trigger + part.at; };
  std::ranges::copy_if(protection.dumps, std::back_inserter(dumps_), is_due);
  for (const Cliq& unit : protection.cliqs) is_closed_.push_back(is_due(unit));
  is_closed_.resize(is_closed_.size() + protection.shunts.size(), true);
}

double CircuitStep::dump_voltage(double current) const {
  double voltage = 0;
  for (const Dump& dump : dumps_) voltage += dump.voltage(current);
  return voltage;
}

double CircuitStep::across(std::size_t loop, std::span<const double> voltages) const {
  double sum = 0;
  for (std::size_t section = 0; section < voltages.size(); ++section)
    sum += passes(loop, section) ? voltages[section] : 0;
  return sum;
}

CircuitStep::Branch CircuitStep::branch(std::size_t loop, double way) const {
  if (const Shunt* shunt = shunt_of(loop); shunt != nullptr)
    return {way * shunt->diode_voltage, shunt->resistance};
  if (loop > 0) {
    const Cliq& unit = protection_.cliqs[loop - 1];
    return {is_closed_[loop] ? -start_.capacitors[loop - 1] : 0,
            unit.resistance + dt_ / (2 * unit.capacitance)};
  }
  if (is_supplied_) return {0, 0};
  const double reactance = 2 * protection_.inductance / dt_;
  return {
      std::copysign(protection_.diode_voltage, protection_.current) - reactance * start_.loops[0],
      protection_.resistance + reactance};
}

CircuitStep::Solution CircuitStep::solve(const Terminals& magnet, std::span<const double> around,
                                         std::span<const double> arrears) const {
  std::vector<double> ways(is_closed_.size(), 1);
  std::vector<std::size_t> diodes;
  for (std::size_t loop = 0; loop < ways.size(); ++loop) {
    if (shunt_of(loop) == nullptr || shunt_of(loop)->diode_voltage == 0) continue;
    diodes.push_back(loop);
    ways[loop] = start_.loops[loop] == 0 ? 0 : std::copysign(1.0, start_.loops[loop]);
  }
  // One diode switches at a time, and each at most twice.
  std::vector<int> switches(ways.size());
  for (;;) {
    Solution solution = solve_with(ways, magnet, around, arrears);
    const VectorXd voltages = as_vector(magnet.voltage) +
                              slope_of(magnet) * (as_vector(solution.currents) - as_vector(around));
    const auto drop = [&](std::size_t loop) {
      return across(loop, {voltages.data(), currents_.size()});
    };
    const auto wrong = std::ranges::find_if(diodes, [&](std::size_t loop) {
      if (switches[loop] == 2) return false;
      if (ways[loop] != 0) return ways[loop] * (2 * solution.means[loop] - start_.loops[loop]) < 0;
      return start_.loops[loop] == 0 && std::abs(drop(loop)) > shunt_of(loop)->diode_voltage;
    });
    if (wrong == diodes.end()) return solution;
    ways[*wrong] = ways[*wrong] != 0 ? 0 : -std::copysign(1.0, drop(*wrong));
    ++switches[*wrong];
  }
}

CircuitStep::Solution CircuitStep::solve_with(std::vector<double> ways, const Terminals& magnet,
                                              std::span<const double> around,
                                              std::span<const double> arrears) const {
  const std::size_t loops = is_closed_.size();
  // The unknowns are the loops' mean currents x, and the sections end at 2 paths x less their
  // start.
  const MatrixXd paths = matrix_of(
      currents_.size(), loops, [&](Index section, Index loop) { return passes(loop, section); });
  const MatrixXd slope = slope_of(magnet);
  MatrixXd impedance = 2 * paths.transpose() * slope * paths;
  VectorXd drive = paths.transpose() * (slope * (as_vector(currents_) + as_vector(around)) -
                                        as_vector(magnet.voltage)) -
                   as_vector(arrears) / dt_;
  for (Index loop = 0; loop < drive.size(); ++loop) {
    impedance(loop, loop) += branch(loop, ways[loop]).resistance;
    drive[loop] -= branch(loop, ways[loop]).offset;
    if (ways[loop] != 0) continue;
    impedance.row(loop) = VectorXd::Unit(drive.size(), loop);  // it ends with no current
    drive[loop] = start_.loops[loop] / 2;
  }
  // Only the first loop has parts that are not linear, so all else follows from their drop.
  const Eigen::PartialPivLU<MatrixXd> factors(impedance);
  const VectorXd free = factors.solve(drive);
  const VectorXd yielding = factors.solve(VectorXd::Unit(drive.size(), 0));
  double first = dumps_.empty()
                     ? free[0]
                     : against(free[0], yielding[0], [&](double x) { return dump_voltage(x); });

  // A varistor brings a current to 0 in a finite time, and the midpoint rule would ring around it.
  const bool cannot_reverse =
      protection_.diode_voltage > 0 ||
      (std::ranges::count(is_closed_, true) == 1 &&
       std::ranges::any_of(dumps_, [](const Dump& dump) { return dump.exponent < 0; }));
  const bool is_blocked =
      cannot_reverse && std::copysign(1.0, protection_.current) * (2 * first - start_.loops[0]) < 0;
  if (is_supplied_ || is_blocked) first = is_supplied_ ? start_.loops[0] : start_.loops[0] / 2;
  VectorXd means = free - yielding * ((free[0] - first) / yielding[0]);
  means[0] = first;
  for (Index loop = 0; loop < means.size(); ++loop) {
    if (ways[loop] == 0) means[loop] = start_.loops[loop] / 2;
  }
  const VectorXd currents = 2 * paths * means - as_vector(currents_);
  return {{means.begin(), means.end()},
          {currents.begin(), currents.end()},
          is_supplied_ || is_blocked,
          std::move(ways)};
}

double CircuitStep::imbalance(std::size_t loop, const Solution& solution,
                              const Terminals& magnet) const {
  const double mean = solution.means[loop];
  const auto [offset, resistance] = branch(loop, solution.ways[loop]);
  return offset + resistance * mean + (loop == 0 ? dump_voltage(mean) : 0) +
         across(loop, magnet.voltage) + start_.arrears[loop] / dt_;
}

CircuitState CircuitStep::end_at(const Solution& solution, const Terminals& magnet) const {
  CircuitState end = start_;
  for (std::size_t loop = 0; loop < end.loops.size(); ++loop) {
    end.loops[loop] = 2 * solution.means[loop] - start_.loops[loop];
    const bool is_held = loop == 0 ? solution.is_held : solution.ways[loop] == 0;
    end.arrears[loop] = is_held ? 0 : dt_ * imbalance(loop, solution, magnet);
    if (loop > 0 && shunt_of(loop) == nullptr)
      end.capacitors[loop - 1] -=
          dt_ * solution.means[loop] / protection_.cliqs[loop - 1].capacitance;
  }
  if (solution.is_held) return end;

  // A current that circles through no inductance, as between two units on the same turns, can jump.
  // It has no value at the step's end but its mean.
  const std::size_t sections = currents_.size();
  const Eigen::FullPivLU<MatrixXd> inductive(matrix_of(
      sections + end.loops.size(), end.loops.size(), [&](std::size_t row, std::size_t loop) {
        if (row < sections) return passes(loop, row);
        return row - sections == loop &&
               (loop == 0 ? protection_.inductance > 0
                          : !is_closed_[loop] || solution.ways[loop] == 0);
      }));
  if (inductive.dimensionOfKernel() == 0) return end;
  const MatrixXd circling = inductive.kernel();
  Eigen::Map<VectorXd> loops(end.loops.data(), std::ssize(end.loops));
  const MatrixXd gram = circling.transpose() * circling;
  loops -= circling *
           gram.partialPivLu().solve(circling.transpose() * (loops - as_vector(solution.means)));
  return end;
}

CircuitHeat CircuitStep::heat(const Solution& solution, const Terminals& magnet) const {
  const double charge = dt_ * solution.means[0];
  const double holding = solution.is_held ? charge * imbalance(0, solution, magnet) : 0;
  double in_shunts = 0;
  for (std::size_t loop = 1 + protection_.cliqs.size(); loop < solution.means.size(); ++loop)
    in_shunts -= dt_ * solution.means[loop] * across(loop, magnet.voltage);
  if (is_supplied_) return {.supply = holding, .shunts = in_shunts};
  CircuitHeat heat{
      .dump = charge * dump_voltage(solution.means[0]),
      .loop = charge * protection_.resistance * solution.means[0],
      .diode = charge * std::copysign(protection_.diode_voltage, protection_.current) - holding,
      .shunts = in_shunts};
  for (std::size_t unit = 0; unit < protection_.cliqs.size(); ++unit)
    heat.cliq += dt_ * protection_.cliqs[unit].resistance * std::pow(solution.means[1 + unit], 2);
  if (protection_.diode_voltage == 0)
    heat.dump += std::exchange(heat.diode, 0);  // a varistor held it
  return heat;
}

std::vector<double> CircuitStep::section_voltages(const Solution& solution,
                                                  const Terminals& magnet) const {
  const Solution exact = solve(magnet, solution.currents, std::vector<double>(is_closed_.size()));
  const VectorXd voltages =
      as_vector(magnet.voltage) +
      slope_of(magnet) * (as_vector(exact.currents) - as_vector(solution.currents));
  return {voltages.begin(), voltages.end()};
}

}  // namespace rohf
