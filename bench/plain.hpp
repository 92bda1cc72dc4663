#pragma once

/// The model as a physicist would first write it: a point at a time, with libm. It shares no code
/// with the kernels, so it is both the baseline for their speed and a check on their results.

#include <span>

#include "rohf/strand.hpp"

namespace rohf::plain {

/// How the filaments' current is found. The paper bisects.
enum class Root { newton, bisection };

struct Result {
  double voltage, flux, p_hysteresis, p_eddy, p_joule, p_total, stored_energy;
};

/// Ohm/m, at a temperature (K) in a field (T).
double resistance(const Matrix& matrix, double t, double b);

/// Takes any law but a table.
class Model {
public:
  explicit Model(Strand strand, Root root = Root::newton);

  /// Numbers of state a point.
  [[nodiscard]] std::size_t width() const {
    return strand_.cells.size() * (strand_.memory == MemoryRule::lumped ? 2 : 1);
  }
  void initialize(std::span<double> state, double current, double field, double temperature) const;
  Result step(std::span<double> state, double dt, double current, double field,
              double temperature) const;

  /// In the law's own units.
  [[nodiscard]] double jc(double field, double temperature) const;

private:
  [[nodiscard]] double self_field(double current) const;
  [[nodiscard]] double base_jc(double current) const;
  [[nodiscard]] double electric_field(double current, double critical, double resistance) const;

  Strand strand_;
  Root root_;
  double nominal_jc_;
};

}  // namespace rohf::plain
