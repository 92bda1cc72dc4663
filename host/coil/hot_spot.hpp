#pragma once

#include "host/coil/heat_capacity.hpp"

namespace rohf {

/// A normal turn that keeps all of its Joule heat. That makes its temperature a function of the
/// quench integral, by which a magnet's cables can be compared without a run of each.
class AdiabaticTurn {
public:
  /// Each of its strands carries `share` of the circuit's current. The cable may be null.
  AdiabaticTurn(const Strand& strand, const Cable* cable, std::size_t strands, double share);

  /// The temperature (K) after a further quench integral (A2 s) in a field (T).
  [[nodiscard]] double heated(double temperature, double field, double integral) const;
  /// The quench integral that takes it from one temperature to another.
  [[nodiscard]] double integral_between(double cold, double hot, double field) const;

private:
  /// A2 s/K.
  [[nodiscard]] double integral_a_kelvin(double temperature, double field) const;

  std::vector<double> tables_;
  kernels::HeatMaterial material_;
  double resistance_over_resistivity_;  ///< of a metre, as the circuit's current sees it
};

}  // namespace rohf
