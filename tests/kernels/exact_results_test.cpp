// Results that are known from outside: reference files, closed forms and published figures.

#include <numbers>

#include "host/fit/one_point.hpp"
#include "host/read/samples.hpp"
#include "tests/fixture.hpp"

namespace rohf::test {
namespace {

constexpr double base_inductance = 1e-7;

Strand bare_chain(std::vector<Cell> cells) {
  Strand strand = paper_strand();
  strand.cells = std::move(cells);
  strand.joule_loss = false;
  return strand;
}

/// Of a triangular cycle, after one that leaves the virgin state behind.
double loss_per_cycle(const Strand& strand, double amplitude, const Options& options) {
  Engine engine(strand, 1, options);
  engine.initialize({amplitude, 0, 1.9});
  engine.advance(std::array{1.0, 1.0, 1.0, 1.0},
                 {Input::uniform(Values{0, -amplitude, 0, amplitude}), 0, 1.9});
  return engine.total_energy().total();
}

TEST_P(OnEachBackend, MatchesEveryReferenceCase) {
  int cases = 0;
  for (const Path& folder :
       std::filesystem::directory_iterator(ROHF_SOURCE_DIR "/tests/reference")) {
    if (!is_directory(folder) || folder.filename().string().starts_with("field-")) continue;
    const Strand strand = load_strand(folder / "strand.yaml");
    const PointResponse found = run_point(
        strand, read_point_drive(TextTable(folder / "drive.csv").table, strand.base_temperature),
        options);
    const TextTable table(folder / "expected.csv");
    using enum Quantity;
    std::size_t column = 0;
    for (const Values* values :
         {&found.time, &found.current, &found[flux], &found[voltage], &found[p_hysteresis],
          &found[p_eddy], &found[p_joule], &found[p_total], &found[stored_energy]}) {
      const Values expected = table.column(column++);
      ASSERT_EQ(values->size(), expected.size());
      double largest = 0;
      for (const double value : expected) largest = std::max(largest, std::abs(value));
      for (std::size_t row = 0; row < expected.size(); ++row) {
        const double own =
            values == &found[p_joule] && expected[row] > 1e-12 ? 1e-6 * expected[row] : HUGE_VAL;
        ASSERT_NEAR((*values)[row], expected[row], std::min(1e-9 * largest, own))
            << folder << ", row " << row << ", column " << column;
      }
    }
    ++cases;
  }
  EXPECT_EQ(cases, 6);
}

TEST_P(OnEachBackend, OneFrictionCellLosesItsLoopsArea) {
  EXPECT_NEAR(loss_per_cycle(bare_chain({{300, 0.7, 0}}), 1000, options),
              4 * base_inductance * 0.7 * 300 * (1000 - 300), 1e-15);
}

TEST_P(OnEachBackend, OneFrictionlessCellIsALowPassFilter) {
  constexpr double time_constant = 2e-3;
  constexpr int steps = 2000;
  Engine engine(bare_chain({{0, 1, time_constant}}), 1, options);
  engine.advance(Values(steps, time_constant / steps), {100, 0, 1.9});
  const double reversible = committed(engine)[0];
  EXPECT_NEAR(reversible, 100 * (1 - std::pow(1 + 1.0 / steps, -steps)), 1e-10);
  EXPECT_NEAR(reversible, 100 * (1 - std::exp(-1)), 0.01);
}

TEST_P(OnEachBackend, AChainFromBeansFluxConvergesToNorrissLoss) {
  constexpr double critical = 2960;
  constexpr double load = 0.75;
  const auto bean = [](double i) { return i < 1 ? i + (1 - i) * std::log(1 - i) : 1; };
  const double norris =
      4e-7 * critical * critical * ((1 - load) * std::log(1 - load) + (2 - load) * load / 2);
  for (const int count : {4, 16, 64}) {
    std::vector<Cell> cells;
    double sum = 0;
    for (int k = 0; k < count; ++k) {
      cells.push_back({critical * k / count,
                       (bean((k + 1.0) / count) - bean(1.0 * k / count)) * count - sum, 0});
      sum += cells.back().weight;
    }
    const double error =
        std::abs(loss_per_cycle(bare_chain(cells), load * critical, options) / norris - 1);
    // The flux is interpolated linearly, so the error is of second order.
    EXPECT_NEAR(error * count * count, 1.9, 0.1) << count;
  }
}

TEST_P(OnEachBackend, ATableLawInterpolatesItsValues) {
  Strand strand = bare_chain({{1000, 1, 0}});
  strand.self_field = 1;
  strand.base_temperature = 2;
  strand.critical_surface = SurfaceTable{{1, 3, 7}, {2, 6}, {100, 60, 20, 50, 30, 10}};
  const Conditions at{Values(5, 2000), {0, 1, 4, 7, 30}, {2, 4, 6, 2, 2}};
  Engine engine(strand, 5, options);
  engine.initialize(at.inputs());
  Values state(5);
  engine.read_state(0, state);
  EXPECT_THAT(state,
              testing::Pointwise(testing::DoubleNear(1e-9), Values{1000, 1400, 1800, 1900, 2000}));
}

/// Jc over its value at another field and temperature.
double jc_ratio(CriticalSurface law, double field, double temperature, double base_field,
                double base_temperature) {
  Strand strand = paper_strand();
  strand.critical_surface = std::move(law);
  strand.self_field = base_field;
  strand.base_temperature = base_temperature;
  return critical_current(strand, field - base_field, temperature) / strand.critical_current;
}

TEST(Materials, CriticalSurfacesGiveTheirPublishedValues) {
  EXPECT_NEAR(jc_ratio(Bottura(), 2.01, 1.9, 1.01, 1.9), 0.690058, 1e-6);
  EXPECT_NEAR(jc_ratio(Bottura(), 9.01, 1.9, 1.01, 1.9), 0.155543, 1e-6);
  EXPECT_NEAR(jc_ratio(Bottura(), 9.01, 4.2, 1.01, 1.9), 0.052122, 1e-6);
  // At 1 T and 1 mK the other laws are simple enough to give the ratio its scale.
  EXPECT_NEAR(jc_ratio(Cudi(), 5, 4.2, 1, 1e-3) * (3448.573 - 257.289) *
                  (1 - 1e-3 / (9.2 * std::pow(13.5 / 14.5, 0.59))),
              895.372, 1e-3);
  EXPECT_NEAR(jc_ratio(Summers(), 12, 4.2, 1, 1e-3) * 3.85e10 * std::pow(27.0 / 28, 2), 2.66256e9,
              1e4);
  EXPECT_NEAR(jc_ratio(Bordini(), 12, 4.2, 1, 1e-3) * 2.14462e11 / std::sqrt(29.38) *
                  std::pow(28.38 / 29.38, 2),
              2.80875e9, 1e4);
  EXPECT_NEAR(jc_ratio(Bordini{16, 30}, 12, 4.2, 1, 1e-3) * 1.6051e11 / std::sqrt(30.0) *
                  std::pow(29.0 / 30, 2),
              2.15726e9, 1e4);
  for (const CriticalSurface& law :
       std::array<CriticalSurface, 4>{Bottura(), Cudi(), Summers(), Bordini()}) {
    EXPECT_EQ(jc_ratio(law, 31, 1.9, 1, 1.9), 0);
    EXPECT_EQ(jc_ratio(law, 1, 18, 1, 1.9), 0);
  }
}

TEST(Materials, CopperGivesItsPublishedValues) {
  EXPECT_NEAR(copper_resistivity(1.9, 1, 100), 1.85188e-10, 1e-15);
  EXPECT_NEAR(copper_resistivity(1.9, 8, 100), 4.69249e-10, 1e-15);
  EXPECT_NEAR(copper_resistivity(20, 5, 200), 2.86508e-10, 1e-15);
  EXPECT_NEAR(copper_resistivity(77, 0, 100), 2.05749e-9, 1e-14);
  EXPECT_LT(copper_resistivity(273, 0.0101, 100), 1.01 * copper_resistivity(273, 0, 100));
}

}  // namespace
}  // namespace rohf::test
