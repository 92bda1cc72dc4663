#include "host/coil/heat_capacity.hpp"

#include <algorithm>
#include <numbers>

namespace rohf {
namespace {

/// A polynomial in rising powers, which holds below a temperature.
struct Piece {
  double below;
  std::array<double, 8> coefficients;

  [[nodiscard]] double at(double x) const {
    double sum = 0;
    for (std::size_t power = coefficients.size(); power-- > 0;) sum = sum * x + coefficients[power];
    return sum;
  }
  /// NIST fits the logarithm against the logarithm, and its fits are held past their end.
  [[nodiscard]] double in_logarithms(double temperature) const {
    return std::pow(10.0, at(std::log10(std::min(temperature, below))));
  }
};

double piecewise(std::span<const Piece> pieces, double temperature) {
  return std::ranges::find_if(pieces, [&](const Piece& piece) { return temperature < piece.below; })
      ->at(temperature);
}

// Heat capacities are in J/(m3 K), and those of the superconductors are of their normal state.

double copper_capacity(double temperature) {
  constexpr Piece pieces[] = {{9.441, {2.5631, 101.89, -2.1286, 7.229, -0.0308}},
                              {31.134, {-8250.3, 3469.5, -455.61, 29.871, -0.3045}},
                              {123.34, {178432, -31595, 1508.9, -14.024, 0.0419}},
                              {306.12, {-1.2851e6, 60590, -325.52, 0.8419, -8.48e-4}},
                              {498.15, {1.028e6, 20363, -64.12, 0.09173, -4.8e-5}},
                              {HUGE_VAL, {3.1823e6, 1003.84, -0.21486, 1.2e-4}}};
  return piecewise(pieces, temperature);
}

double nbti_capacity(double temperature) {
  constexpr Piece pieces[] = {{28.358, {0, 928, 0, 16.24}},
                              {50.99, {41383, -7846.1, 553.71, 11.9838, -0.2177}},
                              {165.8, {-1.53e6, 83022, -716.3, 2.976, -0.00482}},
                              {496.54, {1.24e6, 13706, -51.66, 0.09296, -6.29e-5}},
                              {HUGE_VAL, {2.45e6, 955.5, -0.257}}};
  return piecewise(pieces, temperature);
}

constexpr double nb3sn_density = 8950;  // kg/m3

double nb3sn_capacity(double temperature) {
  constexpr Piece nist{
      400, {79.78547, -247.44839, 305.01434, -186.90995, 57.48133, -6.3977, -0.6827738, 0.1662252}};
  if (temperature < 20) return nb3sn_density * Piece{20, {0, 0.138, 0, 1.241e-3}}.at(temperature);
  return nb3sn_density * (temperature < nist.below ? nist.in_logarithms(temperature)
                                                   : 234.89 + 0.0425 * temperature);
}

/// The insulators' fits start here; below it they follow Debye's law.
constexpr double coldest_fitted = 1.9;

double insulator_capacity(Insulator insulator, double temperature) {
  constexpr Piece g10{300, {-2.4083, 7.6006, -8.2982, 7.3301, -4.2386, 1.4294, -0.24396, 0.015236}};
  constexpr Piece kapton{300,
                         {-1.3684, 0.65892, 2.8719, 0.42651, -3.0088, 1.9558, -0.51998, 0.051574}};
  if (insulator == Insulator::none) return 0;
  const double fitted = std::max(temperature, coldest_fitted);
  return std::pow(temperature / fitted, 3) * (insulator == Insulator::g10
                                                  ? 1900 * g10.in_logarithms(fitted)
                                                  : 1420 * kapton.in_logarithms(fitted));
}

/// W/(m K).
double insulator_conductivity(Insulator insulator, double temperature) {
  constexpr Piece g10{300, {-4.1236, 13.788, -26.068, 26.272, -14.663, 4.4954, -0.6905, 0.0397}};
  constexpr Piece kapton{
      300, {5.73101, -39.5199, 79.9313, -83.8572, 50.9157, -17.9835, 3.42413, -0.27133}};
  if (insulator == Insulator::none) return 0;
  if (insulator == Insulator::kapton) {
    return temperature < 4.3 ? 0.010703 - 0.00161 * (4.3 - temperature)
                             : kapton.in_logarithms(temperature);
  }
  const double fitted = std::max(temperature, coldest_fitted);
  return temperature / fitted * g10.in_logarithms(fitted);
}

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
  const double filler = std::max(0.0, bare / count - area);
  const double insulation = ((outline.width + 2 * outline.radial_insulation) *
                                 (outline.thickness() + 2 * outline.azimuthal_insulation) -
                             bare) /
                            count;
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
    const double mean = (capacity(low) + 4 * capacity((low + high) / 2) + capacity(high)) / 6;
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
