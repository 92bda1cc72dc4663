// This file replaces operator new, to count its calls.

#include <atomic>
#include <cstdlib>

#include "tests/fixture.hpp"

namespace {
std::atomic<std::size_t> allocations = 0;
}

[[gnu::noinline]] void* operator new(std::size_t bytes) {
  ++allocations;
  void* memory = std::malloc(bytes);
  return memory != nullptr ? memory : throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*bytes*/) noexcept {
  std::free(memory);
}

namespace rohf::test {
namespace {

TEST(Engine, AStepAllocatesNothing) {
  constexpr std::size_t points = 100'003;
  Engine engine(paper_strand(), points, {Backend::cpu});
  const Values current(points, 900);
  AllOutputs out(points);
  std::array<double, 1> sum{};
  Outputs outputs = out.wanted(true);
  outputs.voltage = Output::summed(engine.make_grouping(std::vector<std::int32_t>(points), 1), sum);
  const std::size_t before = allocations;
  ASSERT_GT(before, 0);
  engine.trial(1e-3, {current, 1, 1.9}, outputs);
  engine.commit();
  engine.step(1e-3, {current, 2, 1.9}, outputs);
  EXPECT_EQ(allocations, before);
}

}  // namespace
}  // namespace rohf::test
