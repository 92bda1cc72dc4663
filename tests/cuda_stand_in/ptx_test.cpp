// How many instructions nvcc's kernels execute. bench/ceilings.py reads the figures.

#include "tests/cuda_stand_in/ptx.hpp"

#include "bench/workload.hpp"
#include "tests/fixture.hpp"

namespace rohf::test {
namespace {

/// Of a batch with totals at a steady temperature, as `rohf run` steps a slow ramp.
stand_in::ptx::Counts count_batch(const bench::Workload& load, Precision precision,
                                  std::size_t steps) {
  Engine engine(load.strand, section_points,
                {.backend = Backend::cuda,
                 .precision = precision,
                 .losses = {.magnetization = load.strand.has_magnetization()}});
  Values ramp;
  for (std::size_t step = 1; step <= steps; ++step)
    ramp.push_back(0.8 + 1e-3 * static_cast<double>(step));
  const Inputs inputs{Input::uniform(ramp).times(engine.make_pattern(load.peaks[0])),
                      Input::uniform(ramp).times(engine.make_pattern(load.peaks[1])),
                      load.peaks[2]};
  std::vector<Balance> balances(steps);
  stand_in::ptx::counts = {};
  engine.account(Values(steps, 1), inputs, balances);
  return stand_in::ptx::counts;
}

TEST(Ptx, ABatchStepStaysWithinItsInstructions) {
  for (const auto& [workload, most] : {std::pair{"operating", 450}, {"magnetized", 2000}}) {
    const bench::Workload load(workload, section_points, 7);
    for (const Precision precision : {Precision::double_precision, Precision::single_precision}) {
      // The difference leaves out what a batch does only once.
      const auto shorter = count_batch(load, precision, 2);
      const auto longer = count_batch(load, precision, 4);
      const auto all = static_cast<int>((longer.all - shorter.all) / (2 * section_points));
      const std::string key = std::string(workload) + " " + std::string(name(precision));
      RecordProperty(
          key, std::to_string(all) + " " +
                   std::to_string((longer.in_double - shorter.in_double) / (2 * section_points)));
      EXPECT_THAT(all, testing::AllOf(testing::Gt(100), testing::Le(most))) << key;
    }
  }
}

}  // namespace
}  // namespace rohf::test
