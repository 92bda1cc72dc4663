#include "host/circuit/voltage_drive.hpp"

#include <Eigen/Core>
#include <Eigen/LU>
#include <algorithm>

namespace rohf {

void VoltageDrive::advance(Magnet& magnet, std::span<const double> voltages, double span) {
  arrears_.resize(voltages.size());
  for (const double end = magnet.time() + span; end - magnet.time() > 1e-9 * span;) {
    if (const std::string failure = magnet.failure(); !failure.empty()) throw Stuck(failure);
    stepper_.step(magnet.time(), std::min(end, magnet.next_switch()), HUGE_VAL,
                  [&](double dt) { return try_step(magnet, voltages, dt); });
  }
}

Stepper::Verdict VoltageDrive::try_step(Magnet& magnet, std::span<const double> voltages,
                                        double dt) {
  using Column = Eigen::Map<const Eigen::VectorXd>;
  const Eigen::Index size = std::ssize(voltages);
  const Eigen::VectorXd wanted = Column(voltages.data(), size) - Column(arrears_.data(), size) / dt;
  struct Solution {
    std::vector<double> currents;
  } solution;
  const MagnetStep step =
      settle(magnet, dt, solution, [&](const Terminals& terminals, std::span<const double> around) {
        const Eigen::MatrixXd slope =
            Eigen::Map<const Eigen::MatrixXd>(terminals.dv_di.data(), size, size).transpose();
        const Eigen::VectorXd next =
            Column(around.data(), size) +
            slope.partialPivLu().solve(wanted - Column(terminals.voltage.data(), size));
        return Solution{{next.begin(), next.end()}};
      });
  if (step.error <= 1) {
    magnet.commit();
    for (Eigen::Index s = 0; s < size; ++s) arrears_[s] = dt * (step.voltage[s] - wanted[s]);
    power_ = step.power.total();
  }
  return Stepper::Verdict::of(step);
}

}  // namespace rohf
