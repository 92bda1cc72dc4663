// What a solver relies on: trials, tangents, refusals and restarts.

#include <unistd.h>

#include "tests/fixture.hpp"

namespace rohf::test {
namespace {

TEST_P(OnEachBackend, RejectedTrialsLeaveNoTrace) {
  for (const std::size_t points : {1, 31, 257, 100'003}) {
    const Strand strand = varied_strand(points == 31 ? 1 : 0);
    Engine tried(strand, points, options);
    Engine direct(strand, points, options);
    for (int step = 0; step < 2; ++step) {
      const Conditions at = random_conditions(points);
      AllOutputs found(points);
      AllOutputs expected(points);
      tried.trial(0.5, {3000, 5, 8});
      tried.trial(1e-3, at.inputs(), found.wanted());
      tried.commit();
      tried.trial(0.1, {-3000, 5, 8});
      direct.step(1e-3, at.inputs(), expected.wanted());
      ASSERT_TRUE(found == expected && committed(tried) == committed(direct));
    }
  }
}

TEST_P(OnEachBackend, OnlyATrialThatSucceededCanBeCommitted) {
  Engine engine(paper_strand(), 1, options);
  EXPECT_THAT([&] { engine.commit(); }, refuses("no trial"));
  engine.trial(1, {100, 1, 2});
  EXPECT_THROW(engine.trial(1, {100, 1, -2}), InputError);
  EXPECT_THAT([&] { engine.commit(); }, refuses("no trial"));
}

TEST_P(OnEachBackend, ASnapshotLetsAWindowBeRedone) {
  Engine engine(varied_strand(1), 257, options);
  engine.step(1e-3, random_conditions(257).inputs());
  const Values start = committed(engine);
  const Snapshot snapshot = engine.snapshot();
  for (int round = 0; round < 2; ++round) {
    for (int step = 0; step < 3; ++step) {
      engine.trial(1e-3, random_conditions(257).inputs());
      engine.commit();
    }
    EXPECT_NE(committed(engine), start);
    engine.restore(snapshot);
    EXPECT_EQ(committed(engine), start);
  }
  EXPECT_THAT([&] { Engine(paper_strand(), 257, options).restore(snapshot); }, refuses("snapshot"));
}

TEST_P(OnEachBackend, TangentsMatchFiniteDifferences) {
  constexpr std::size_t points = 257;
  for (int number = 0; number < 10; ++number) {
    Engine engine(varied_strand(number), points, options);
    engine.initialize(random_conditions(points).inputs());
    const Conditions at = random_conditions(points);
    AllOutputs out(points);
    AllOutputs plain(points);
    engine.trial(1e-3, at.inputs(), out.wanted(true));
    engine.trial(1e-3, at.inputs(), plain.wanted());
    EXPECT_EQ(out["voltage"], plain["voltage"]);

    const auto expect_slope = [&](const char* tangent, const char* of, Values Conditions::*by,
                                  double h, double scale) {
      std::array sides{AllOutputs(points), AllOutputs(points)};
      for (const int side : {0, 1}) {
        Conditions moved = at;
        for (double& value : moved.*by) value += side == 0 ? -h : h;
        engine.trial(1e-3, moved.inputs(), sides[side].wanted());
      }
      for (std::size_t p = 0; p < points; ++p) {
        ASSERT_NEAR(out[tangent][p], (sides[1][of][p] - sides[0][of][p]) / (2 * h),
                    1e-5 * (std::abs(out[tangent][p]) + scale))
            << tangent << " of strand " << number << ", point " << p;
      }
    };
    expect_slope("dv_di", "voltage", &Conditions::current, 1e-4, 1e-4);
    expect_slope("dv_dt", "voltage", &Conditions::temperature, 1e-7, 0.1);
    expect_slope("dp_dt", "p_total", &Conditions::temperature, 1e-7, 100);
  }
}

TEST_P(OnEachBackend, TheTangentVanishesWhileEveryCellSticks) {
  Engine engine(paper_strand(), 1, options);
  engine.initialize({500, 0, 1.9});
  std::array slope{-1.0};
  engine.trial(1e-3, {495, 0, 1.9}, {.dv_di = slope});
  EXPECT_NEAR(slope[0], 0, 1e-25);
  // The first cell alone slips, and has no time constant.
  engine.trial(1e-3, {480, 0, 1.9}, {.dv_di = slope});
  EXPECT_NEAR(slope[0], 1e-7 * 0.36 / 1e-3, 1e-15);
}

TEST_P(OnEachBackend, BadInputIsNamedAndChangesNothing) {
  constexpr std::size_t points = 100'003;
  Engine engine(paper_strand(), points, options);
  const Conditions good = random_conditions(points);
  engine.step(1e-3, good.inputs());
  const Values before = committed(engine);
  const auto expect_refused = [&](double dt, const Conditions& at, const std::string& words) {
    EXPECT_THAT([&] { engine.step(dt, at.inputs()); }, refuses(words));
    EXPECT_THAT([&] { engine.trial(dt, at.inputs()); }, refuses(words));
    EXPECT_THAT([&] { engine.advance(std::array{dt}, at.inputs()); }, refuses(words));
  };
  const auto spoiled = [&](Values Conditions::*which, double value) {
    Conditions at = good;
    (at.*which)[70'001] = (at.*which)[99'000] = value;
    return at;
  };
  expect_refused(1e-3, spoiled(&Conditions::current, std::nan("")),
                 "current at point 70001 is nan");
  expect_refused(1e-3, spoiled(&Conditions::field, HUGE_VAL), "field at point 70001 is inf");
  expect_refused(1e-3, spoiled(&Conditions::temperature, 0), "temperature at point 70001 is 0 K");
  expect_refused(1e-3, {Values(7), good.field, good.temperature}, "current has 7 values");
  for (const double dt : {0.0, -1.0, std::nan("")}) expect_refused(dt, good, "dt");
  Values too_short(3);
  EXPECT_THAT([&] { engine.step(1e-3, good.inputs(), {.flux = too_short}); },
              refuses("flux has 3 values"));
  EXPECT_THAT([&] { engine.initialize({1, 1, -1}); }, refuses("temperature"));
  EXPECT_TRUE(committed(engine) == before);
}

TEST_P(OnEachBackend, TooManyPointsAreRefusedWithTheBytesNeeded) {
  EXPECT_THAT([&] { Engine(paper_strand(), std::size_t{1} << 44, options); },
              testing::ThrowsMessage<InputError>(testing::ContainsRegex("need [0-9]+ bytes")));
}

TEST_P(OnEachBackend, ASavedStateLoadsOnAnotherBackEnd) {
  const std::filesystem::path path =
      testing::TempDir() + "rohf-state-" + std::to_string(getpid()) + ".h5";
  const std::vector<Strand> strands{varied_strand(0), varied_strand(3)};
  const std::vector<Region> regions{{0, 70'000}, {1, 31}};
  Engine saved(strands, regions, options);
  saved.step(1e-3, random_conditions(70'031).inputs());
  save_state(saved, path);
  Engine loaded(
      strands, regions,
      {.backend = Backend::cpu, .threads = 1, .instruction_set = InstructionSet::baseline});
  load_state(loaded, path);
  const Values state = committed(saved);
  EXPECT_TRUE(committed(loaded) == state);
  saved.initialize({0, 0, 2});
  load_state(saved, path);
  EXPECT_TRUE(committed(saved) == state);
  remove(path);
}

}  // namespace
}  // namespace rohf::test
