// The chain that the field drives: reference files, closed forms, and what must hold for any drive.

#include <numbers>
#include <numeric>

#include "bench/plain_field.hpp"
#include "host/fit/one_point.hpp"
#include "host/read/samples.hpp"
#include "tests/fixture.hpp"

namespace rohf::test {
namespace {

using std::numbers::pi;
constexpr double mu0 = 4e-7 * pi;
constexpr std::array field_losses{"p_filament", "p_coupling", "p_matrix"};

Path reference(const char* name) { return Path(ROHF_SOURCE_DIR "/tests/reference") / name; }

Options magnetized(Options options) {
  options.losses.magnetization = true;
  return options;
}

/// From a datasheet, for NbTi and Nb3Sn; with tables of scales; and with bare cells.
std::vector<Strand> magnetized_strands() {
  return {load_strand("lhc-mb-inner"), load_strand("mqxf"), paper_strand(),
          load_strand(reference("field-five-cells") / "strand.yaml")};
}

double largest(const Values& values) {
  return std::abs(std::ranges::max(values, {}, [](double value) { return std::abs(value); }));
}

struct Cycle {
  Ledger loss;           ///< J/m
  double loop_area = 0;  ///< minus the integral of moment . dB
};

/// The last of some cycles of a field that swings along x and, a quarter turn later, along y.
Cycle last_cycle(const Strand& strand, std::array<double, 2> amplitude, double frequency,
                 int cycles, int steps, const Options& options) {
  Engine engine(strand, 1, magnetized(options));
  const auto field = [&](int step) {
    return std::array{amplitude[0] * std::sin(2 * pi * step / steps),
                      amplitude[1] * std::cos(2 * pi * step / steps)};
  };
  std::array<Values, 2> rows;
  for (int step = 1; step <= (cycles - 1) * steps; ++step) {
    for (const int axis : {0, 1}) rows[axis].push_back(field(step)[axis]);
  }
  const double dt = 1 / (frequency * steps);
  engine.advance(Values(rows[0].size(), dt),
                 {0, Input::uniform(rows[0]), 1.9, Input::uniform(rows[1])});
  Cycle cycle{engine.total_ledger() * -1};
  std::array<double, 2> before{};
  std::array<double, 2> moment{};
  engine.read_moments(0, before);
  for (int step = 1; step <= steps; ++step, before = moment) {
    engine.step(dt, {0, field(step)[0], 1.9, field(step)[1]});
    engine.read_moments(0, moment);
    for (const int axis : {0, 1}) {
      cycle.loop_area -=
          (moment[axis] + before[axis]) / 2 * (field(step)[axis] - field(step - 1)[axis]);
    }
  }
  cycle.loss += engine.total_ledger();
  return cycle;
}

TEST_P(OnEachBackend, MatchesTheFieldReferences) {
  for (const std::string name : {"field-five-cells", "field-paper-chain", "field-datasheet"}) {
    const Path folder = reference(name.c_str());
    const PointResponse found = run_point(
        load_strand(folder / "strand.yaml"),
        read_point_drive(TextTable(folder / "drive.csv").table, 1.9, true), magnetized(options));
    const TextTable table(folder / "expected.csv");
    std::size_t column = 0;
    using enum Quantity;
    for (const Quantity quantity : {p_filament, p_coupling, p_matrix, mx, my}) {
      SCOPED_TRACE(name + ", " + std::string(row_of(quantity).name));
      const Values expected = table.column(++column);
      const bool unscaled = name == "field-five-cells";
      if (unscaled || row_of(quantity).role != Role::loss) {
        EXPECT_THAT(
            found[quantity],
            testing::Pointwise(testing::DoubleNear((unscaled ? 1e-8 : 0.01) * largest(expected)),
                               expected));
      } else {  // the steps are even
        EXPECT_NEAR(std::reduce(found[quantity].begin(), found[quantity].end()) /
                        std::reduce(expected.begin(), expected.end()),
                    1, 0.005);
      }
    }
  }
}

TEST(Datasheets, GiveTheReferenceChain) {
  const auto cells = magnetization_cells(load_strand(reference("field-datasheet") / "strand.yaml"));
  const TextTable table(reference("field-datasheet") / "cells.csv");
  using C = MagnetizationCell;
  std::size_t column = 0;
  for (const auto member :
       {&C::weight, &C::coercivity, &C::saturation, &C::coupling_time, &C::eddy_time}) {
    const Values expected = table.column(column++);
    ASSERT_EQ(cells.size(), expected.size());
    for (std::size_t k = 0; k < cells.size(); ++k) {
      EXPECT_NEAR(cells[k].*member, expected[k], 1e-6 * expected[k]) << column << ", cell " << k;
    }
  }
}

TEST(Datasheets, ConvergeToBeansCylinders) {
  Strand strand = paper_strand();
  strand.critical_surface = ConstantSurface();
  const double area = pi / 4 * 1e-6;
  const double share = 1 - std::get<CopperMatrix>(strand.matrix).area / area;
  const double penetration = mu0 * strand.critical_current / (share * area) * 2e-5 / pi;
  for (const auto& [cells, x, bound] : {std::tuple{4, 0.5, 0.05},
                                        {4, 1, 0.05},
                                        {4, 5, 0.05},
                                        {16, 0.3, 0.01},
                                        {16, 1, 0.01},
                                        {16, 5, 0.01}}) {
    strand.magnetization = Datasheet{2e-5, 0.018, 0.86e-3, 1, cells};
    const double amplitude = x * penetration;
    const double exact = area * share * 4 * amplitude * amplitude / (3 * mu0) *
                         (x < 1 ? 2 * x - x * x : 2 / x - 1 / (x * x));
    const Cycle cycle = last_cycle(strand, {amplitude, 0}, 1e-7, 2, 40, {Backend::cpu});
    EXPECT_NEAR(cycle.loss[Quantity::p_filament] / exact, 1, bound) << cells << " cells, x = " << x;
  }
}

TEST(Datasheets, GiveTheCouplingLossOfATwistedStrand) {
  Strand strand = paper_strand();
  strand.critical_surface = ConstantSurface();
  // The formula has neither hysteresis nor eddy currents: hence weak filaments, and a long pitch.
  strand.critical_current /= 10;
  strand.magnetization = Datasheet{1e-7, 0.1, 0.86e-3};
  const double tau = mu0 / 2 * std::pow(0.1 / (2 * pi), 2) / copper_resistivity(1.9, 0, 100);
  constexpr double amplitude = 0.009;  // too weak to change the copper
  for (const double x : {0.1, 1.0}) {
    const Cycle cycle =
        last_cycle(strand, {amplitude, 0}, x / tau / (2 * pi), 3, 2000, {Backend::cpu});
    const double exact =
        pi / 4 * 0.86e-3 * 0.86e-3 * 2 * pi * amplitude * amplitude / mu0 * x / (1 + x * x);
    EXPECT_NEAR(cycle.loss[Quantity::p_coupling] / exact, 1, 0.01) << x;
  }
}

TEST(Datasheets, GiveTheLoopWidthsOfTheLhcStrands) {
  for (const auto& [name, millitesla] : {std::pair{"lhc-mb-inner", 29.1}, {"lhc-mb-outer", 22.4}}) {
    const Strand strand = load_strand(name);
    Engine engine(strand, 2, magnetized({Backend::cpu}));
    engine.initialize({0, Values{0, 1}, 1.9});
    for (int step = 1; step <= 100; ++step)
      engine.step(1e4, {0, Values{0.005 * step, 1 - 0.005 * step}, 1.9});
    Values moments(4);
    engine.read_moments(0, moments);
    EXPECT_NEAR(
        1e3 * mu0 * (moments[2] - moments[0]) / (pi / 4 * strand.diameter * strand.diameter),
        millitesla, 0.1);
  }
}

TEST_P(OnEachBackend, ACyclesLoopAreaIsItsLoss) {
  for (const Strand& strand : magnetized_strands()) {
    const Cycle cycle = last_cycle(strand, {1, 0.3}, 0.2, 3, 800, options);
    EXPECT_NEAR(cycle.loop_area / cycle.loss.total(), 1, 0.02);
  }
}

TEST_P(OnEachBackend, TurningTheFieldTurnsTheMomentAndLeavesTheLoss) {
  const plain::Across turn = std::polar(1.0, 2.1);
  for (const Strand& strand : magnetized_strands()) {
    Engine engine(strand, 2, magnetized(options));
    AllOutputs out(2);
    for (int step = 0; step < 10; ++step) {
      const plain::Across field{between(-3, 3), between(-3, 3)};
      engine.step(0.01,
                  {100, Values{field.real(), (turn * field).real()}, between(2, 5),
                   Values{field.imag(), (turn * field).imag()}},
                  out.wanted(false, true));
      const plain::Across moment{out["mx"][0], out["my"][0]};
      ASSERT_LT(std::abs(turn * moment - plain::Across(out["mx"][1], out["my"][1])),
                1e-9 * std::abs(moment));
      for (const char* loss : field_losses)
        ASSERT_NEAR(out[loss][1], out[loss][0], 1e-9 * out["p_total"][0]);
    }
  }
}

TEST_P(OnEachBackend, TheFieldChainConvergesForAnyValidInput) {
  constexpr std::size_t points = 67;
  for (const Strand& strand : magnetized_strands()) {
    const bool has_plain = std::holds_alternative<Datasheet>(strand.magnetization);
    const plain::FieldModel model(has_plain ? strand : load_strand("mqxf"));
    std::vector<plain::Across> state(points * model.width());
    Engine engine(strand, points, magnetized(options));
    Options in_single = magnetized(options);
    in_single.precision = Precision::single_precision;
    Engine single(strand, points, in_single);
    AllOutputs out(points);
    AllOutputs rough(points);
    for (int step = 0; step < 30; ++step) {
      const double dt = std::pow(10, between(-9, 4));
      const double reach = step % 5 == 4 ? 0 : step % 2 == 0 ? 14 : 0.05;
      const Values x = random_values(points, -reach, reach);
      const Values y = random_values(points, -reach, reach);
      const Values temperature = random_values(points, 1.5, step % 3 == 0 ? 25 : 6);
      engine.step(dt, {0, x, temperature, y}, out.wanted(false, true));
      single.step(dt, {0, x, temperature, y}, rough.wanted(false, true));
      for (std::size_t p = 0; p < points; ++p) {
        for (const char* loss : field_losses)
          ASSERT_TRUE(out[loss][p] >= 0 && rough[loss][p] >= 0) << loss;
        ASSERT_NEAR(rough["mx"][p], out["mx"][p], 2e-3 * (1 + std::abs(out["mx"][p])));
        if (!has_plain) continue;
        const plain::FieldResult expected =
            model.step(std::span(state).subspan(p * model.width(), model.width()), dt, {x[p], y[p]},
                       temperature[p]);
        ASSERT_LT(std::abs(plain::Across(out["mx"][p], out["my"][p]) - expected.moment), 1e-8);
        ASSERT_NEAR(out["p_filament"][p], expected.p_filament,
                    1e-8 * (expected.power() + 1e-6 / dt));
        ASSERT_NEAR(out["p_coupling"][p], expected.p_coupling,
                    1e-8 * (expected.power() + 1e-6 / dt));
        ASSERT_NEAR(out["p_matrix"][p], expected.p_matrix, 1e-8 * (expected.power() + 1e-6 / dt));
      }
    }
  }
}

TEST_P(OnEachBackend, TheMomentsTangentsMatchFiniteDifferences) {
  constexpr std::size_t points = 37;
  for (const Strand& strand : magnetized_strands()) {
    Engine engine(strand, points, magnetized(options));
    engine.initialize({0, random_values(points, -2, 2), 2, random_values(points, -2, 2)});
    const std::array at{random_values(points, -2, 2), random_values(points, -2, 2),
                        random_values(points, 2, 6)};
    AllOutputs out(points);
    engine.trial(0.05, {0, at[0], at[2], at[1]}, out.wanted(true, true));
    for (const auto& [tangent, of, by] : {std::tuple{"dmx_dbx", "mx", 0},
                                          {"dmx_dby", "mx", 1},
                                          {"dmy_dbx", "my", 0},
                                          {"dmy_dby", "my", 1},
                                          {"dp_dt", "p_total", 2}}) {
      std::array sides{AllOutputs(points), AllOutputs(points)};
      for (const int side : {0, 1}) {
        std::array moved = at;
        for (double& value : moved[by]) value += side == 0 ? -1e-6 : 1e-6;
        engine.trial(0.05, {0, moved[0], moved[2], moved[1]}, sides[side].wanted(false, true));
      }
      for (std::size_t p = 0; p < points; ++p) {
        ASSERT_NEAR(out[tangent][p], (sides[1][of][p] - sides[0][of][p]) / 2e-6,
                    1e-5 * (1 + std::abs(out[tangent][p])))
            << tangent;
      }
    }
  }
}

TEST_P(OnEachBackend, BothChainsStepAlikeSinglyInTrialsAndInBatches) {
  constexpr std::size_t points = 300;
  const std::vector<Region> regions{{0, 100}, {2, 131}, {4, 69}};
  std::vector<Strand> strands = magnetized_strands();
  strands.push_back(paper_strand());
  strands.back().magnetization = {};
  for (const Precision precision : {Precision::double_precision, Precision::single_precision}) {
    options.precision = precision;
    Engine stepped(strands, regions, magnetized(options));
    Engine tried(strands, regions, magnetized(options));
    Engine batched(strands, regions, magnetized(options));
    const Values x = random_values(3 * points, -3, 3);
    const Values y = random_values(3 * points, -3, 3);
    for (std::size_t step = 0; step < 3; ++step) {
      const Inputs inputs{300, std::span(x).subspan(step * points, points), 3,
                          std::span(y).subspan(step * points, points)};
      stepped.step(0.02, inputs);
      tried.trial(1, {0, 9, 4});
      tried.trial(0.02, inputs);
      tried.commit();
    }
    std::array<Balance, 3> balances;
    batched.account(Values(3, 0.02), {300, x, 3, y}, balances);
    EXPECT_TRUE(committed(tried) == committed(stepped) && committed(batched) == committed(stepped));
    Ledger sum;
    for (const Balance& balance : balances) sum += balance.power * 0.02;
    EXPECT_NEAR(sum[Quantity::p_coupling] / batched.total_ledger()[Quantity::p_coupling], 1, 1e-5);
  }
}

TEST_P(OnEachBackend, OneMapGivesWhatItsFieldsGivePointByPoint) {
  constexpr std::size_t points = 300;
  const Values weights{0.01, 0.4, 1, 0.97, 0.2, -0.5, -0.5, 0};
  const Values dts{0.01, 5, 0.3, 0.001, 1, 2, 0.05, 1};
  Values map = random_values(2 * points, -5, 5);
  map[7] = map[points + 7] = 0;
  std::array<Values, 2> rows;
  for (const double weight : weights) {
    for (std::size_t i = 0; i < map.size(); ++i) rows[i / points].push_back(weight * map[i]);
  }
  for (const Strand& strand : magnetized_strands()) {
    // A field from before leaves the state across the map's lines, where no scalar chain will do.
    for (const double before : {0.0, 0.3}) {
      Engine mapped(strand, points, magnetized(options));
      Engine plain(strand, points, magnetized(options));
      for (Engine* engine : {&mapped, &plain}) engine->initialize({0, before, 3});
      mapped.advance(dts, {0, Input::superposed(mapped.make_pattern(map, 1, 2), weights), 3});
      plain.advance(dts, {0, rows[0], 3, rows[1]});
      EXPECT_THAT(committed(mapped),
                  testing::Pointwise(testing::DoubleNear(1e-8), committed(plain)));
    }
  }
}

TEST(Memory, OnlyAPointThatAsksForTheFieldChainPaysForIt) {
  Strand bare = load_strand("lhc-mb-inner");
  const auto bytes = [&](const Options& options) {
    return Engine::bytes_needed({&bare, 1}, std::array{Region{0, 1 << 20}}, options) / (1 << 20);
  };
  const Options options{.backend = Backend::cpu, .single_steps = false};
  EXPECT_LT(bytes(magnetized(options)), 300);
  const double unasked = bytes(options);
  bare.magnetization = {};
  EXPECT_EQ(bytes(options), unasked);
}

}  // namespace
}  // namespace rohf::test
