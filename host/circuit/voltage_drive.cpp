#include "host/circuit/voltage_drive.hpp"

#include <fmt/core.h>

#include <Eigen/Core>
#include <Eigen/LU>
#include <algorithm>

namespace rohf {

void VoltageDrive::advance(Magnet& magnet, std::span<const double> voltages, double span) {
  arrears_.resize(voltages.size());
  for (double left = span; left > 1e-9 * span;) {
    const double room = std::min(left, magnet.next_switch() - magnet.time());
    const double dt = room <= next_dt_ ? room : std::min(next_dt_, room / 2);
    const auto [is_taken, factor] = try_step(magnet, voltages, dt);
    next_dt_ = is_taken && factor >= 1 ? std::max(next_dt_, dt * factor) : dt * factor;
    if (is_taken) left -= dt;
    if (next_dt_ < 1e-13)
      throw Error(fmt::format("at {:g} s no step converges: {}", magnet.time(), trouble_));
  }
}

std::pair<bool, double> VoltageDrive::try_step(Magnet& magnet, std::span<const double> voltages,
                                               double dt) {
  using Column = Eigen::Map<const Eigen::VectorXd>;
  const Eigen::Index size = std::ssize(voltages);
  const Eigen::VectorXd wanted = Column(voltages.data(), size) - Column(arrears_.data(), size) / dt;
  const auto newton = [&](const Terminals& terminals) -> Eigen::VectorXd {
    const Eigen::MatrixXd slope =
        Eigen::Map<const Eigen::MatrixXd>(terminals.dv_di.data(), size, size).transpose();
    return slope.partialPivLu().solve(wanted - Column(terminals.voltage.data(), size));
  };
  std::vector<double> currents = magnet.currents();
  Eigen::Map<Eigen::VectorXd> unknowns(currents.data(), size);
  trouble_ = "the currents do not settle";
  try {
    for (int guess = 0; guess < 3; ++guess) unknowns += newton(magnet.estimate(dt, currents));
    for (int trial = 0; trial < 8; ++trial) {
      const MagnetStep step = magnet.trial(dt, currents);
      const Eigen::VectorXd change = newton(step);
      if (!(change.lpNorm<Eigen::Infinity>() <= 0.15 * step.current_tolerance)) {
        unknowns += change;
        continue;
      }
      trouble_ = step.trouble;
      if (step.error > 1) return {false, step_factor(step.error)};
      magnet.commit();
      for (Eigen::Index s = 0; s < size; ++s) arrears_[s] = dt * (step.voltage[s] - wanted[s]);
      power_ = step.power.total();
      return {true, step_factor(step.error)};
    }
  } catch (const InputError& refusal) {
    trouble_ = refusal.what();
  }
  return {false, 0.25};
}

}  // namespace rohf
