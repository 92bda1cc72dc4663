#include "host/coil/hot_spot.hpp"

#include <algorithm>

namespace rohf {
namespace {

/// Of one step of the midpoint rule, as a factor of the temperature.
constexpr double warming_step = 1.02;

}  // namespace

AdiabaticTurn::AdiabaticTurn(const Strand& strand, const Cable* cable, std::size_t strands,
                             double share)
    : material_(tabulate_heat(strand, cable, strands, tables_)),
      resistance_over_resistivity_(share * share / std::get<CopperMatrix>(strand.matrix).area) {}

double AdiabaticTurn::integral_a_kelvin(double temperature, double field) const {
  return kernels::normal_enthalpy(tables_.data(), temperature, kernels::heat_interval(temperature))
             .capacity /
         (kernels::copper_resistivity(material_.residual_resistivity, temperature, field) *
          resistance_over_resistivity_);
}

double AdiabaticTurn::heated(double temperature, double field, double integral) const {
  while (temperature < hottest_believed) {
    const double rise = (warming_step - 1) * temperature;
    const double needed = rise * integral_a_kelvin(temperature + rise / 2, field);
    if (needed >= integral) return temperature + rise * integral / needed;
    integral -= needed;
    temperature += rise;
  }
  return hottest_believed;
}

double AdiabaticTurn::integral_between(double cold, double hot, double field) const {
  double integral = 0;
  while (cold < hot) {
    const double next = std::min(hot, warming_step * cold);
    integral += (next - cold) * integral_a_kelvin((cold + next) / 2, field);
    cold = next;
  }
  return integral;
}

}  // namespace rohf
