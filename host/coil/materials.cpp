#include "host/coil/materials.hpp"

#include <algorithm>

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

/// The insulators' fits start here; below it they follow Debye's law.
constexpr double coldest_fitted = 1.9;

}  // namespace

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

double nb3sn_capacity(double temperature) {
  constexpr Piece nist{
      400, {79.78547, -247.44839, 305.01434, -186.90995, 57.48133, -6.3977, -0.6827738, 0.1662252}};
  if (temperature < 20) return nb3sn_density * Piece{20, {0, 0.138, 0, 1.241e-3}}.at(temperature);
  return nb3sn_density * (temperature < nist.below ? nist.in_logarithms(temperature)
                                                   : 234.89 + 0.0425 * temperature);
}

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

double helium_enthalpy(double temperature) {
  // clang-format off
  constexpr Knot kilojoules[] = {
      {1.5, -122}, {1.8, -45}, {1.9, 0},    {2.0, 64},   {2.1, 164},  {2.17, 270}, {2.2, 296},
      {2.5, 415},  {3, 583},   {4, 1039},   {4.2, 1161}, {4.5, 1212}, {5, 1261},   {6, 1326},
      {8, 1414},   {10, 1477}, {20, 1658},  {50, 1894},  {100, 2070}, {300, 2347}};
  // clang-format on
  return 1e3 * interpolated(kilojoules, temperature);
}

double steel_capacity(double temperature) {
  static const std::vector<Knot> logarithms = [] {
    std::vector<Knot> megajoules{{1.5, 0.0059}, {4, 0.0158}, {10, 0.0416}, {20, 0.109},
                                 {30, 0.234},   {50, 0.802}, {70, 1.44},   {100, 2.18},
                                 {150, 2.93},   {200, 3.39}, {300, 3.92},  {700, 4.5}};
    for (Knot& knot : megajoules) knot = {std::log(knot[0]), std::log(1e6 * knot[1])};
    return megajoules;
  }();
  return std::exp(interpolated(logarithms, std::log(temperature)));
}

double steel_resistivity(double temperature) {
  constexpr Knot table[] = {{1.5, 5.00}, {20, 5.04},  {50, 5.15},
                            {100, 5.42}, {300, 6.86}, {700, 9.53}};
  return 1e-7 * interpolated(table, temperature);
}

}  // namespace rohf
