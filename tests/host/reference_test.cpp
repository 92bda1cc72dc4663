// The diffusion model against closed forms, and the fit's gradient against finite differences.

#include <complex>
#include <numbers>

#include "host/fit/search.hpp"
#include "host/fit/wire.hpp"
#include "host/read/reference_files.hpp"
#include "tests/fixture.hpp"

namespace rohf::test {
namespace {

using std::numbers::pi;
constexpr int samples = 200;

WireResponse two_cycles(const Wire& wire, double amplitude, double frequency,
                        const Resolution& resolution) {
  return diffuse(
      wire, [&](double time) { return amplitude * std::sin(2 * pi * frequency * time); },
      1 / (frequency * samples), 2 * samples, resolution);
}

double mean_power_of_last_cycle(const WireResponse& response) {
  double sum = 0;
  for (int i = samples + 1; i <= 2 * samples; ++i) sum += response.p_total[i];
  return sum / samples;
}

TEST(Diffusion, ASteepPowerLawGivesBeansFluxAndNorrissLoss) {
  constexpr double load = 0.7;
  const WireResponse response =
      two_cycles({0, 5e-4, 5e-4, 0, 1000, 5000, 1e-10}, 1000 * load, 0.2, {160, 4});
  EXPECT_NEAR(response.flux[samples / 4] / (1e-4 * (load + (1 - load) * std::log(1 - load))), 1,
              0.01);
  EXPECT_NEAR(mean_power_of_last_cycle(response) / 0.2 /
                  (0.4 * ((1 - load) * std::log(1 - load) + (2 - load) * load / 2)),
              1, 0.01);
}

std::complex<double> bessel(int order, std::complex<double> x) {
  std::complex<double> term = order == 0 ? 1.0 : x / 2.0;
  std::complex<double> sum = 0;
  for (int m = 1; m < 60; ++m) {
    sum += term;
    term *= -x * x / (4.0 * m * (m + order));
  }
  return sum;
}

TEST(Diffusion, ACopperWireConvergesToTheBesselSolution) {
  constexpr double radius = 5e-4;
  constexpr double resistivity = 2e-10;
  constexpr double omega = 2 * pi * 1000;
  const std::complex<double> k =
      std::sqrt(std::complex<double>(0, -omega * 4e-7 * pi / resistivity));
  const std::complex<double> on_axis =
      100 * resistivity * k / (2 * pi * radius * bessel(1, k * radius));  // E at 100 A
  const std::complex<double> at_surface = on_axis * bessel(0, k * radius);
  const std::complex<double> flux = (at_surface - on_axis) / std::complex<double>(0, omega);

  double last_error = 1;
  for (const int rings : {16, 32, 128}) {
    const WireResponse response =
        two_cycles({0, radius, radius, 1, 0, 30, resistivity}, 100, 1000, {rings, 4});
    const double error = std::max(
        std::abs(mean_power_of_last_cycle(response) / (50 * at_surface.real()) - 1),
        std::abs(std::complex(response.flux[7 * samples / 4] * -1, response.flux[2 * samples]) -
                 flux) /
            std::abs(flux));
    EXPECT_LT(error, last_error / 3) << rings;
    last_error = error;
  }
  EXPECT_LT(last_error, 1e-3);
}

TEST(Diffusion, AStrandConvergesWithTheMesh) {
  const auto loss = [](int rings) {
    return mean_power_of_last_cycle(
        two_cycles({2e-4, 4.5e-4, 5e-4, 0.4, 3000, 30, 2e-10}, 1800, 10, {rings, 1}));
  };
  const double fine = loss(240);
  EXPECT_LT(std::abs(loss(120) - fine), std::abs(loss(24) - fine) / 5);
  EXPECT_NEAR(loss(120) / fine, 1, 2e-3);
}

Reference reference_of(const Wire& wire, double amplitude, double frequency) {
  const WireResponse response = two_cycles(wire, amplitude, frequency, {24, 1});
  std::string text = "time,current,flux,p_total\n";
  for (std::size_t i = 0; i < response.time.size(); ++i) {
    text += fmt::format("{},{},{},{}\n", response.time[i], response.current[i], response.flux[i],
                        response.p_total[i]);
  }
  Reading reading;
  return read_reference(Table(text, "run", reading));
}

TEST(Fit, TheGradientIsExact) {
  const Wire wire{2e-4, 4.5e-4, 5e-4, 0.4, 2960, 30, 2e-10};
  const std::vector<Reference> runs{reference_of(wire, 2900, 1), reference_of(wire, 1500, 500)};
  for (const MemoryRule memory : {MemoryRule::reversible, MemoryRule::lumped}) {
    Strand constants = paper_strand();
    constants.memory = memory;
    const Misfit misfit(runs, constants);
    const std::vector<Cell> cells{{11, 0.3, 1e-5}, {703, 0.2, 2e-4}, {1811, 0.6, 1e-3}};
    std::vector<Cell> gradient;
    std::vector<Cell> unused;
    misfit.objective(cells, 0.5, 1e-2, gradient);
    for (std::size_t k = 0; k < cells.size(); ++k) {
      for (const auto member : {&Cell::coercivity, &Cell::weight, &Cell::time_constant}) {
        std::array moved{cells, cells};
        moved[0][k].*member *= 1 - 1e-6;
        moved[1][k].*member *= 1 + 1e-6;
        const double change = misfit.objective(moved[1], 0.5, 1e-2, unused) -
                              misfit.objective(moved[0], 0.5, 1e-2, unused);
        EXPECT_NEAR(gradient[k].*member * cells[k].*member, change / 2e-6, 1e-7);
      }
    }
  }
}

TEST(Fit, TheFirstGuessPassesThroughTheSlowRise) {
  const std::vector<Reference> runs{reference_of({0, 5e-4, 5e-4, 0.4, 3000, 30, 2e-10}, 2000, 1)};
  const std::vector<Cell> cells = first_guess(runs, {.cells = 5, .critical_current = 2000});
  double flux = 0;
  for (std::size_t k = 0; k < cells.size(); ++k) {
    EXPECT_NEAR(cells[k].coercivity, 400.0 * static_cast<double>(k), 1e-9);
    EXPECT_EQ(cells[k].time_constant, 1e-7);
    flux += 1e-7 * cells[k].weight * (2000 - cells[k].coercivity);
  }
  EXPECT_NEAR(flux / runs[0].flux[samples / 4], 1, 1e-12);
}

}  // namespace
}  // namespace rohf::test
