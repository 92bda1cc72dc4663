// What must hold for any strand and any drive, tried on seeded random ones.

#include <algorithm>

#include "bench/plain.hpp"
#include "tests/fixture.hpp"

namespace rohf::test {
namespace {

constexpr int strand_variants = 14;

void expect_as_plain(const Strand& strand, const std::vector<Conditions>& drive,
                     const Options& options) {
  const std::size_t points = drive[0].current.size();
  const plain::Model model(strand);
  Values state(points * model.width());
  Engine engine(strand, points, options);
  AllOutputs found(points);
  engine.initialize(drive[0].inputs());
  for (std::size_t step = 0; step < drive.size(); ++step) {
    const Conditions& at = drive[step];
    if (step > 0) engine.step(1e-3, at.inputs(), found.wanted());
    for (std::size_t p = 0; p < points; ++p) {
      const std::span<double> own(&state[p * model.width()], model.width());
      if (step == 0) {
        model.initialize(own, at.current[p], at.field[p], at.temperature[p]);
        continue;
      }
      const plain::Result r = model.step(own, 1e-3, at.current[p], at.field[p], at.temperature[p]);
      const std::array expected{r.voltage, r.flux,    r.p_hysteresis, r.p_eddy,
                                r.p_joule, r.p_total, r.stored_energy};
      constexpr std::array typical{1.0, 1e-3, 1e3, 1e3, 1e-12, 1e3, 1.0};
      for (std::size_t c = 0; c < expected.size(); ++c) {
        ASSERT_NEAR(found.columns[c][p], expected[c], 1e-10 * (std::abs(expected[c]) + typical[c]))
            << quantity_table[c].name << " of point " << p;
      }
    }
  }
}

TEST_P(OnEachBackend, AgreesWithThePlainModelForEveryKindOfStrand) {
  for (int number = 0; number < strand_variants; ++number) {
    SCOPED_TRACE(number);
    expect_as_plain(varied_strand(number),
                    {random_conditions(257), random_conditions(257), random_conditions(257),
                     random_conditions(257)},
                    options);
  }
}

TEST_P(OnEachBackend, AgreesWithThePlainModelAtAnyNumberOfPoints) {
  for (const std::size_t points : {1, 31, 257, 100'003}) {
    expect_as_plain(paper_strand(), {random_conditions(points), random_conditions(points)},
                    options);
  }
}

TEST_P(OnEachBackend, SharesCurrentWithAnyNValue) {
  for (const double n : {1.0, 1.5, 2.0, 12.7, 100.0, 1000.0}) {
    SCOPED_TRACE(n);
    Strand strand = paper_strand();
    strand.n_value = n;
    expect_as_plain(strand, {random_conditions(257), random_conditions(257)}, options);
  }
}

TEST_P(OnEachBackend, EnergyBalancesAndReversibleLossesAreNeverNegative) {
  constexpr std::size_t points = 31;
  for (int number = 0; number < strand_variants; ++number) {
    const Strand strand = varied_strand(number);
    Engine engine(strand, points, options);
    AllOutputs now(points);
    engine.initialize(random_conditions(points).inputs(), now.wanted());
    for (int step = 0; step < 8; ++step) {
      const AllOutputs before = now;
      const Values start = committed(engine);
      const Conditions at = random_conditions(points);
      const double dt = std::pow(10, between(-6, 0));
      engine.step(dt, at.inputs(), now.wanted());
      const Values end = committed(engine);
      for (std::size_t p = 0; p < points; ++p) {
        double damping = 0;
        for (std::size_t k = 0, i = p * engine.state_width(); k < strand.cells.size(); ++k, ++i) {
          damping += 0.5e-7 * strand.cells[k].weight * std::pow(end[i] - start[i], 2);
        }
        const double work = now["voltage"][p] * at.current[p] * dt;
        ASSERT_NEAR(
            work,
            now["p_total"][p] * dt + now["stored_energy"][p] - before["stored_energy"][p] + damping,
            1e-12 * (10 + std::abs(work)));
        if (strand.memory == MemoryRule::reversible) {
          ASSERT_GE(std::min({now["p_hysteresis"][p], now["p_eddy"][p], now["p_joule"][p]}), 0);
        }
      }
    }
  }
}

TEST_P(OnEachBackend, TheResponseIsOddInTheCurrent) {
  for (int number = 0; number < strand_variants; ++number) {
    Engine engine(varied_strand(number), 2, options);
    AllOutputs out(2);
    for (int step = 0; step < 8; ++step) {
      const double current = between(-3000, 3000);
      engine.step(1e-3, {Values{current, -current}, between(0, 5), between(2, 8)}, out.wanted());
      for (const char* odd : {"voltage", "flux"}) ASSERT_EQ(out[odd][0], -out[odd][1]);
      for (const char* even : {"p_total", "stored_energy"}) ASSERT_EQ(out[even][0], out[even][1]);
    }
  }
}

TEST_P(OnEachBackend, WithoutTimeConstantsTheSpeedDoesNotMatter) {
  Strand strand = paper_strand();
  strand.joule_loss = false;
  for (Cell& cell : strand.cells) cell.time_constant = 0;
  Engine slow(strand, 31, options);
  Engine fast(strand, 31, options);
  for (int step = 0; step < 20; ++step) {
    const Conditions at = random_conditions(31);
    slow.step(between(1, 100), at.inputs());
    fast.step(between(1e-7, 1e-6), at.inputs());
  }
  EXPECT_GT(slow.total_energy().hysteresis, 1);
  EXPECT_THAT(committed(fast), testing::Pointwise(testing::DoubleNear(1e-12), committed(slow)));
}

TEST_P(OnEachBackend, ResultsAreFiniteOverTheWholeRange) {
  Conditions at;
  for (const double load : {0.0, 1e-300, 1e-9, 0.5, 1.0, 1.001, 3.0, -100.0}) {
    for (const double field : {0.0, 1e-3, 5.0, 13.49, 14.5, 28.0, 40.0}) {
      for (const double temperature : {0.1, 1.9, 9.2 - 1e-12, 9.2, 16.0, 18.0, 400.0}) {
        at.current.push_back(load * 2960);
        at.field.push_back(field);
        at.temperature.push_back(temperature);
      }
    }
  }
  for (int number = 0; number < 2 * strand_variants; ++number) {
    options.precision =
        number < strand_variants ? Precision::double_precision : Precision::single_precision;
    Engine engine(varied_strand(number), at.current.size(), options);
    AllOutputs out(at.current.size());
    for (const bool tangents : {false, true}) {
      engine.trial(1e-6, at.inputs(), out.wanted(tangents));
      for (std::size_t c = 0; c < out.columns.size(); ++c) {
        for (std::size_t p = 0; p < at.current.size(); ++p) {
          ASSERT_TRUE(std::isfinite(out.columns[c][p]))
              << quantity_table[c].name << " of strand " << number << " at " << at.current[p]
              << " A, " << at.field[p] << " T, " << at.temperature[p] << " K";
        }
      }
    }
  }
}

TEST_P(OnEachBackend, SinglePrecisionKeepsTheEnergyOverLongRuns) {
  constexpr int steps = 100'000;
  struct Drive {
    double dt, cycles;
  };
  for (const auto& [dt, cycles] : {Drive{1e-2, 0.25}, {1e-2, 3}, {1e-6, 100}}) {
    Values wave(steps);
    for (int step = 0; step < steps; ++step) {
      wave[step] = std::sin(6.283185307179586 * cycles * (step + 1) / steps);
    }
    std::array<std::array<Energy, 3>, 2> energies;
    for (const Precision precision : {Precision::double_precision, Precision::single_precision}) {
      options.precision = precision;
      Engine engine(paper_strand(), 3, options);
      engine.advance(Values(steps, dt),
                     {Input::uniform(wave).times(engine.make_pattern(Values{250, 1000, 2500})),
                      Input::uniform(wave).times(engine.make_pattern(Values{6, 2, 0})), 1.9});
      engine.read_energies(0, energies[static_cast<int>(precision)]);
    }
    for (int p = 0; p < 3; ++p) {
      EXPECT_NEAR(energies[1][p].total() / energies[0][p].total(), 1, 1e-4)
          << cycles << " cycles, point " << p;
    }
  }
}

}  // namespace
}  // namespace rohf::test
