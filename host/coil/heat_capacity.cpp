#include "host/coil/heat_capacity.hpp"

#include <algorithm>
#include <numbers>

#include "host/coil/materials.hpp"

namespace rohf {
namespace {

/// Below Tc(B) a m3 of it takes up cubic T^3 + (linear + per_field B) T more than in the normal
/// state, J/K.
struct Superconductor {
  double (*normal_capacity)(double temperature);
  double critical_temperature, upper_critical_field;  ///< K and T
  double cubic, linear, per_field;
};
/// CUDI's fit, less its normal state.
constexpr Superconductor nbti{nbti_capacity, 9.2, 14.5, 49.1 - 16.24, -928, 64};
/// The electrons have 0.138 J/(kg K2) in the normal state, and three times that at Tc.
constexpr Superconductor nb3sn{nb3sn_capacity,
                               17.8,
                               27.012,
                               0.414 / (17.8 * 17.8) * nb3sn_density,
                               -0.138 * nb3sn_density,
                               0.138 / 27.012 * nb3sn_density};

/// A strand names no material, but each fit of Jc is of only one. Null for any other law.
const Superconductor* superconductor_of(const Strand& strand) {
  const CriticalSurface& law = strand.critical_surface;
  if (std::holds_alternative<Bottura>(law) || std::holds_alternative<Cudi>(law)) return &nbti;
  return std::holds_alternative<Summers>(law) || std::holds_alternative<Bordini>(law) ? &nb3sn
                                                                                      : nullptr;
}

}  // namespace

std::string lack_of_heat_capacity(const Strand& strand) {
  if (strand.diameter == 0) return "a 'diameter'";
  if (!std::holds_alternative<CopperMatrix>(strand.matrix))
    return "a matrix with an 'area' of copper";
  if (superconductor_of(strand) != nullptr) return "";
  return "a critical surface that tells its superconductor: bottura or cudi for Nb-Ti, summers or "
         "bordini for Nb3Sn";
}

kernels::HeatMaterial tabulate_heat(const Strand& strand, const Cable* cable, std::size_t strands,
                                    std::vector<double>& tables) {
  const auto& copper = std::get<CopperMatrix>(strand.matrix);
  const double area = std::numbers::pi / 4 * strand.diameter * strand.diameter;
  const Superconductor& material = *superconductor_of(strand);
  const double superconductor = area - copper.area;
  const Cable outline = cable != nullptr ? *cable : Cable();
  const auto count = static_cast<double>(strands);
  const double bare = outline.width * outline.thickness();
  const double helium = outline.helium * outline.outer_area() / count;
  const double filler = std::max(0.0, bare / count - area - helium);
  const double insulation = (outline.outer_area() - bare) / count;
  const auto capacity = [&](double temperature) {
    return copper.area * copper_capacity(temperature) +
           superconductor * material.normal_capacity(temperature) +
           filler * insulator_capacity(outline.filler, temperature) +
           insulation * insulator_capacity(outline.insulation, temperature);
  };

  using kernels::heat_intervals;
  const std::size_t start = tables.size();
  tables.resize(start + std::size_t{5} * heat_intervals);
  double* const own = &tables[start];
  const double residual = kernels::ice_point_resistivity / copper.rrr;
  double enthalpy = 0;
  for (int i = 0; i < heat_intervals; ++i) {
    const double low = std::pow(static_cast<double>(i) / kernels::intervals_per_root, 2);
    const double high = std::pow(static_cast<double>(i + 1) / kernels::intervals_per_root, 2);
    const double mean = (capacity(low) + 4 * capacity((low + high) / 2) + capacity(high)) / 6 +
                        helium * (helium_enthalpy(high) - helium_enthalpy(low)) / (high - low);
    own[i] = enthalpy - mean * low;
    own[heat_intervals + i] = mean;
    own[2 * heat_intervals + i] = insulator_conductivity(outline.insulation, (low + high) / 2);
    enthalpy += mean * (high - low);
    const double resistivity = kernels::field_free_resistivity(residual, low);
    const double slope =
        (kernels::field_free_resistivity(residual, high) - resistivity) / (high - low);
    own[3 * heat_intervals + i] = resistivity - slope * low;
    own[4 * heat_intervals + i] = slope;
  }

  return {static_cast<int>(start),
          material.critical_temperature,
          material.upper_critical_field,
          material.cubic * superconductor,
          material.linear * superconductor,
          material.per_field * superconductor,
          residual};
}

}  // namespace rohf
