#include "host/coil/heat_capacity.hpp"

#include <algorithm>
#include <numbers>

#include "host/coil/materials.hpp"

namespace rohf {
namespace {

bool is_nbti(const Strand& strand) {
  return std::holds_alternative<Bottura>(strand.critical_surface) ||
         std::holds_alternative<Cudi>(strand.critical_surface);
}

bool is_nb3sn(const Strand& strand) {
  return std::holds_alternative<Summers>(strand.critical_surface) ||
         std::holds_alternative<Bordini>(strand.critical_surface);
}

}  // namespace

std::string lack_of_heat_capacity(const Strand& strand) {
  if (strand.diameter == 0) return "a 'diameter'";
  if (!std::holds_alternative<CopperMatrix>(strand.matrix))
    return "a matrix with an 'area' of copper";
  if (is_nbti(strand) || is_nb3sn(strand)) return "";
  return "a critical surface that tells its superconductor: bottura or cudi for Nb-Ti, summers or "
         "bordini for Nb3Sn";
}

kernels::HeatMaterial tabulate_heat(const Strand& strand, const Cable* cable, std::size_t strands,
                                    std::vector<double>& tables) {
  const auto& copper = std::get<CopperMatrix>(strand.matrix);
  const double area = std::numbers::pi / 4 * strand.diameter * strand.diameter;
  const double superconductor = area - copper.area;
  const Cable outline = cable != nullptr ? *cable : Cable();
  const auto count = static_cast<double>(strands);
  const double bare = outline.width * outline.thickness();
  const double helium = outline.helium * outline.outer_area() / count;
  const double filler = std::max(0.0, bare / count - area - helium);
  const double insulation = (outline.outer_area() - bare) / count;
  const auto capacity = [&](double temperature) {
    return copper.area * copper_capacity(temperature) +
           superconductor * (is_nbti(strand) ? nbti_capacity : nb3sn_capacity)(temperature) +
           filler * insulator_capacity(outline.filler, temperature) +
           insulation * insulator_capacity(outline.insulation, temperature);
  };

  using kernels::heat_intervals;
  const std::size_t start = tables.size();
  tables.resize(start + std::size_t{3} * heat_intervals);
  double* const own = &tables[start];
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
  }

  const int place = static_cast<int>(start);
  const double residual = kernels::ice_point_resistivity / copper.rrr;
  if (is_nbti(strand)) {
    return {place,
            9.2,
            14.5,
            (49.1 - 16.24) * superconductor,
            -928 * superconductor,
            64 * superconductor,
            residual};
  }
  const double mass = nb3sn_density * superconductor;
  return {place,   17.8, 27.012, 0.414 / (17.8 * 17.8) * mass, -0.138 * mass, 0.138 / 27.012 * mass,
          residual};
}

}  // namespace rohf
