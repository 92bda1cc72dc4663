#include "host/circuit/circuit.hpp"

#include <Eigen/Core>
#include <Eigen/LU>

namespace rohf {

CircuitStep::CircuitStep(const Protection& protection, const Inductance& inductance,
                         const CircuitState& start, double time, double dt)
    : protection_(protection),
      inductance_(inductance),
      start_(start),
      start_flux_(inductance.flux(start.currents)),
      dt_(dt),
      dump_(protection.dump && time >= protection.dump->at ? protection.dump->resistance : 0),
      is_fired_(protection.cliq && time >= protection.cliq->at) {}

BySection CircuitStep::mean(const BySection& currents) const {
  return {(start_.currents[0] + currents[0]) / 2, (start_.currents[1] + currents[1]) / 2};
}

double CircuitStep::coil_voltage(const BySection& currents) const {
  return -(dump_ + protection_.resistance) * mean(currents)[0];
}

BySection CircuitStep::drops(const BySection& currents, const WindingTerms& terms) const {
  const BySection flux = inductance_.flux(currents);
  BySection drops{};
  for (std::size_t s = 0; s < 2; ++s) {
    drops[s] = (flux[s] - start_flux_[s] + terms.flux_change[s]) / dt_ +
               terms.resistance[s] * mean(currents)[s];
  }
  return drops;
}

double CircuitStep::unit_voltage(const BySection& currents) const {
  const Cliq& cliq = *protection_.cliq;
  const auto [outside, inside] = mean(currents);
  return start_.capacitor - (dt_ / (2 * cliq.capacitance) + cliq.resistance) * (inside - outside);
}

BySection CircuitStep::section_voltages(const BySection& currents,
                                        const WindingTerms& terms) const {
  const double whole = coil_voltage(currents);
  if (is_fired_) return {whole - unit_voltage(currents), unit_voltage(currents)};
  const auto [outside, inside] = drops(currents, terms);
  const BySection rest = inductance_.shared(whole - outside - inside, 0);
  return {outside + rest[0], inside + rest[1]};
}

std::array<double, 2> CircuitStep::residual(const BySection& currents,
                                            const WindingTerms& terms) const {
  const auto [outside, inside] = drops(currents, terms);
  const double whole = start_.arrears[0] + dt_ * (outside + inside - coil_voltage(currents));
  if (!is_fired_) return {whole, 0};
  return {whole, start_.arrears[1] + dt_ * (inside - unit_voltage(currents))};
}

BySection CircuitStep::solve(const WindingTerms& terms, const BySection& around,
                             const std::array<BySection, 2>& slope) const {
  const auto to_matrix = [](const std::array<BySection, 2>& rows) {
    return (Eigen::Matrix2d() << rows[0][0], rows[0][1], rows[1][0], rows[1][1]).finished();
  };
  const Eigen::Vector2d origin(around[0], around[1]);
  Eigen::Vector2d currents = origin;
  // Only the iron is not linear, and mildly so.
  for (int iteration = 0; iteration < 30; ++iteration) {
    const Eigen::Vector2d more = to_matrix(slope) * (currents - origin);
    const BySection now{currents[0], currents[1]};
    const auto [whole, unit] = residual(
        now, {{terms.flux_change[0] + more[0], terms.flux_change[1] + more[1]}, terms.resistance});

    Eigen::Matrix2d sections = to_matrix(inductance_.slope(now)) + to_matrix(slope);
    sections.diagonal() += dt_ / 2 * Eigen::Vector2d(terms.resistance[0], terms.resistance[1]);
    Eigen::Matrix2d jacobian;
    jacobian.row(0) = sections.colwise().sum() +
                      Eigen::RowVector2d(dt_ / 2 * (dump_ + protection_.resistance), 0);
    Eigen::Vector2d change = Eigen::Vector2d::Constant(whole / jacobian.row(0).sum());
    if (is_fired_) {
      const Cliq& cliq = *protection_.cliq;
      jacobian.row(1) = sections.row(1) + dt_ / 2 *
                                              (dt_ / (2 * cliq.capacitance) + cliq.resistance) *
                                              Eigen::RowVector2d(-1, 1);
      change = jacobian.inverse() * Eigen::Vector2d(whole, unit);
    }
    currents -= change;
    if (change.norm() <= 1e-10 * currents.norm()) break;
  }
  return {currents[0], currents[1]};
}

CircuitState CircuitStep::end_at(const BySection& currents, const WindingTerms& terms) const {
  const double charge = dt_ * (mean(currents)[1] - mean(currents)[0]);
  return {currents, start_.capacitor - (is_fired_ ? charge / protection_.cliq->capacitance : 0),
          residual(currents, terms)};
}

CircuitStep::Heat CircuitStep::heat(const BySection& currents) const {
  const auto [outside, inside] = mean(currents);
  return {
      dt_ * dump_ * outside * outside, dt_ * protection_.resistance * outside * outside,
      is_fired_ ? dt_ * protection_.cliq->resistance * (inside - outside) * (inside - outside) : 0};
}

}  // namespace rohf
