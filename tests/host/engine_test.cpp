// The ways to feed and to advance an engine, which must all give the same points.

#include <algorithm>
#include <thread>

#include "bench/gpu.hpp"
#include "tests/fixture.hpp"

namespace rohf::test {
namespace {

Values row_of(const Values& rows, std::size_t row, std::size_t width) {
  return {&rows[row * width], &rows[row * width] + width};
}

TEST_P(OnEachBackend, ManyStepsEqualSingleStepsBitForBit) {
  struct Size {
    std::size_t points, steps;
  };
  int number = 0;
  for (const auto& [points, steps] :
       {Size{1, 600}, {31, 5}, {257, 5}, {4097, 2}, {31, 5}, {257, 5}, {31, 5}, {100'003, 2}}) {
    options.precision = number % 3 == 2 ? Precision::single_precision : Precision::double_precision;
    const Strand strand = varied_strand(number++);
    const Conditions all = random_conditions(points * steps);
    const Values dts = random_values(steps, 1e-4, 1e-2);
    Engine singly(strand, points, options);
    Engine at_once(strand, points, options);
    for (std::size_t s = 0; s < steps; ++s) {
      singly.step(dts[s], {row_of(all.current, s, points), row_of(all.field, s, points),
                           row_of(all.temperature, s, points)});
    }
    at_once.advance(dts, all.inputs());
    EXPECT_TRUE(committed(singly) == committed(at_once)) << points << " points";
  }
}

TEST_P(OnEachBackend, TotalsAreSumsOverLengths) {
  constexpr std::size_t points = 4096 + 257;
  constexpr std::size_t steps = 3;
  const Values lengths = random_values(points, 0.1, 2);
  const Values per_ampere = random_values(points, -1, 1);
  const Values currents{800, -1500, 300};
  const Values field = random_values(points, 0, 3);
  Engine batched(paper_strand(), points, options);
  Engine singly(paper_strand(), points, options);
  batched.set_lengths(lengths);
  std::array<Totals, steps> totals;
  batched.advance(Values(steps, 1e-3),
                  {Input::uniform(currents).times(batched.make_pattern(per_ampere)), field, 2.5},
                  totals);

  AllOutputs out(points);
  double energy = 0;
  for (std::size_t step = 0; step < steps; ++step) {
    singly.step(1e-3, {Input(currents[step]).times(singly.make_pattern(per_ampere)), field, 2.5},
                out.wanted());
    Totals sum;
    for (std::size_t p = 0; p < points; ++p) {
      sum += {lengths[p] * per_ampere[p] * out["voltage"][p],
              lengths[p] * out["p_hysteresis"][p],
              lengths[p] * out["p_eddy"][p],
              lengths[p] * out["p_joule"][p],
              std::abs(currents[step] * per_ampere[p]) /
                  critical_current(singly.strands()[0], field[p], 2.5),
              static_cast<std::int64_t>(p)};
    }
    for (const auto member : {&Totals::voltage, &Totals::p_hysteresis, &Totals::p_eddy,
                              &Totals::p_joule, &Totals::peak_load}) {
      EXPECT_NEAR(totals[step].*member / sum.*member, 1, 1e-12);
    }
    EXPECT_EQ(totals[step].peak_point, sum.peak_point);
    energy += 1e-3 * sum.p_total();
  }
  EXPECT_NEAR(batched.total_energy().total() / energy, 1, 1e-12);
}

TEST_P(OnEachBackend, TotalsComeInOrderOverSeveralWindows) {
  const Values currents = random_values(300, -2000, 2000);
  Engine engine(paper_strand(), 1, options);
  std::vector<Totals> totals(currents.size());
  engine.advance(Values(currents.size(), 1e-3), {Input::uniform(currents), 0, 1.9}, totals);
  for (std::size_t step = 0; step < currents.size(); ++step) {
    ASSERT_NEAR(totals[step].peak_load, std::abs(currents[step]) / 2960, 1e-13);
  }
}

TEST_P(OnEachBackend, APointDependsNeitherOnItsNeighboursNorOnTheThreads) {
  constexpr std::size_t points = 9000;
  const Conditions at = random_conditions(points);
  Conditions reversed = at;
  for (Values* values : {&reversed.current, &reversed.field, &reversed.temperature}) {
    std::reverse(values->begin(), values->end());
  }
  const auto run = [&](const Conditions& conditions, int threads) {
    options.threads = threads;
    Engine engine(paper_strand(), points, options);
    AllOutputs out(points);
    engine.trial(1e-3, conditions.inputs(), out.wanted());
    std::array<Totals, 1> totals;
    engine.advance(std::array{1e-3}, conditions.inputs(), totals);
    return std::pair(out, totals[0]);
  };
  const auto one = run(at, 1);
  EXPECT_TRUE(one == run(at, 3));
  AllOutputs other = run(reversed, 2).first;
  for (Values& column : other.columns) std::reverse(column.begin(), column.end());
  EXPECT_TRUE(other == one.first);
}

TEST_P(OnEachBackend, EachRegionHasItsOwnStrand) {
  const std::vector<Strand> strands{varied_strand(0), varied_strand(5)};
  const std::vector<Region> regions{{1, 31}, {0, 257}, {1, 1}};
  Engine mixed(strands, regions, options);
  AllOutputs out(289);
  mixed.initialize({1000, 1, 3});
  mixed.advance(std::array{1e-3}, {-500, 2, 3});
  mixed.step(1e-3, {2000, 2, 3}, out.wanted());
  std::size_t point = 0;
  for (const Region& region : regions) {
    Engine alone(strands[region.strand], 1, options);
    AllOutputs expected(1);
    alone.initialize({1000, 1, 3});
    alone.step(1e-3, {-500, 2, 3});
    alone.step(1e-3, {2000, 2, 3}, expected.wanted());
    for (std::size_t i = 0; i < region.points; ++i) {
      ASSERT_EQ(out["p_total"][point++], expected["p_total"][0]);
    }
  }
}

TEST_P(OnEachBackend, GroupedAndSuperposedInputsEqualTheirValuesByPoint) {
  constexpr std::size_t points = 257;
  const Values by_group{2, 3, 5};
  const Values weights{2, -3};
  const Values terms = random_values(4 * points, -0.5, 0.5);
  std::vector<std::int32_t> groups;
  Conditions at{Values(points, 700)};
  for (std::size_t p = 0; p < points; ++p) {
    groups.push_back(static_cast<std::int32_t>(random() % 3));
    at.temperature.push_back(by_group[groups[p]]);
    at.field.push_back(std::hypot(2 * terms[p] - 3 * terms[2 * points + p],
                                  2 * terms[points + p] - 3 * terms[3 * points + p]));
  }
  Engine engine(paper_strand(), points, options);
  Values expected(points);
  Values found(points);
  engine.trial(1e-3, at.inputs(), {.voltage = expected});
  engine.trial(1e-3,
               {700, Input::superposed(engine.make_pattern(terms, 2, 2), weights),
                Input::per_group(engine.make_grouping(groups, 3), by_group)},
               {.voltage = found});
  EXPECT_THAT(found, testing::Pointwise(testing::DoubleNear(1e-13), expected));
}

TEST_P(OnEachBackend, SumsByGroupWeighEachPoint) {
  constexpr std::size_t points = 100'003;
  const Conditions at = random_conditions(points);
  const Values lengths = random_values(points, 0, 1);
  const Values weights = random_values(points, 1, 2);
  std::vector<std::int32_t> groups(points);
  for (std::int32_t& group : groups) {
    group = static_cast<std::int32_t>(2 * (random() % 2));  // group 1 is empty
  }
  Engine engine(paper_strand(), points, options);
  engine.set_lengths(lengths);
  Values power(points);
  engine.trial(1e-3, at.inputs(), {.p_total = power});
  for (const Values* factors : {&lengths, &weights}) {
    Values sums(3, -1);
    engine.trial(
        1e-3, at.inputs(),
        {.p_total = Output::summed(
             engine.make_grouping(groups, 3, factors == &weights ? weights : Values()), sums)});
    Values expected(3);
    for (std::size_t p = 0; p < points; ++p) expected[groups[p]] += (*factors)[p] * power[p];
    EXPECT_THAT(sums, testing::Pointwise(testing::DoubleNear(1e-12 * expected[0]), expected));
  }
}

TEST_P(OnEachBackend, DeviceArraysWorkOnAGpuAndAreRefusedElsewhere) {
  constexpr std::size_t points = 4099;
  Engine engine(paper_strand(), points, options);
  Values current = random_values(points, -2000, 2000);
  EXPECT_THAT(
      [&] {
        engine.trial(1e-3, {ConstArray(current.data(), points, Location::device), 1, 2});
      },
      refuses("cannot reach"));
  if (options.backend != Backend::cuda) return;

  Values expected(points);
  engine.trial(1e-3, {current, 1, 2}, {.voltage = expected});
  const std::shared_ptr<double> input = bench::gpu::upload(current);
  const std::shared_ptr<double> output = bench::gpu::upload(Values(points));
  engine.trial(1e-3, {ConstArray(input.get(), points, Location::device), 1, 2},
               {.voltage = Array(output.get(), points, Location::device)});
  Values found(points);
  bench::gpu::download(output.get(), found);
  EXPECT_EQ(found, expected);

  current[3000] = current[77] = std::nan("");
  const std::shared_ptr<double> bad = bench::gpu::upload(current);
  EXPECT_THAT(
      [&] {
        engine.trial(1e-3, {ConstArray(bad.get(), points, Location::device), 1, 2});
      },
      refuses("current at point 77 "));
}

TEST_P(OnEachBackend, SeparateEnginesRunOnSeparateThreads) {
  const Conditions at = random_conditions(5000);
  std::array<Values, 3> results;
  const auto work = [&](Values& result) {
    Engine engine(paper_strand(), 5000, options);
    for (int step = 1; step < 6; ++step) engine.step(1e-4 * step, at.inputs());
    result = committed(engine);
  };
  {
    const std::jthread first(work, std::ref(results[0]));
    const std::jthread second(work, std::ref(results[1]));
  }
  work(results[2]);
  EXPECT_TRUE(results[0] == results[2] && results[1] == results[2]);
}

}  // namespace
}  // namespace rohf::test
