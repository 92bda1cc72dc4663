// What only the stand-in can show: that it catches mistakes, and how the engine takes failures.

#include <cuda_runtime.h>

#include <bit>

#include "host/engine/model_builder.hpp"
#include "kernels/cuda/launch.hpp"
#include "tests/fixture.hpp"

namespace rohf::test {
namespace {

using namespace kernels::cuda;

template <class... Arguments>
void run_now(void (*kernel)(Arguments...), unsigned threads, Arguments... arguments) {
  const cudaLaunchConfig_t config{1, threads, nullptr};
  check(cudaLaunchKernelEx(&config, kernel, arguments...), "launch");
  check(cudaDeviceSynchronize(), "finish");
}

__global__ void write_thread_index(double* values) { values[threadIdx.x] = threadIdx.x; }

__global__ void wait_if_odd(int /*unused*/) {
  if (threadIdx.x % 2 == 1) __syncthreads();
}

class StandInDeathTest : public testing::Test {
protected:
  StandInDeathTest() { GTEST_FLAG_SET(death_test_style, "threadsafe"); }
  std::shared_ptr<double> memory = std::static_pointer_cast<double>(allocate(31 * sizeof(double)));
};

TEST_F(StandInDeathTest, CatchesAnOverrunByOneElement) {
  run_now(write_thread_index, 31, memory.get());
  EXPECT_DEATH(run_now(write_thread_index, 32, memory.get()), "DEADLYSIGNAL.*write_thread_index");
}

TEST_F(StandInDeathTest, CatchesTheHostInDeviceMemory) {
  EXPECT_DEATH(*static_cast<volatile double*>(memory.get()) = 1, "DEADLYSIGNAL");
}

TEST_F(StandInDeathTest, CatchesAKernelInHostMemory) {
  std::vector<double> values(4);
  EXPECT_DEATH(run_now(write_thread_index, 4, values.data()), "not its device's");
}

TEST_F(StandInDeathTest, CatchesADivergentBarrier) {
  EXPECT_DEATH(run_now(wait_if_odd, 8, 0), "miss a barrier");
}

TEST_F(StandInDeathTest, RefusesTooLargeABlock) {
  EXPECT_THROW(run_now(write_thread_index, 1025, memory.get()), Error);
}

TEST(StandIn, ShowsAMissingWaitAsStaleData) {
  for (const bool waits : {true, false}) {
    const Stream writer = make_stream();
    const Stream reader = make_stream();
    const Event written = make_event();
    const Pinned seen = make_pinned(sizeof(double));
    const auto value = std::static_pointer_cast<double>(allocate(sizeof(double)));
    fill(value.get(), 1, 5, writer.get());
    record(written, writer.get());
    if (waits) check(cudaStreamWaitEvent(reader.get(), written.get(), 0), "wait");
    copy_async(seen.get(), value.get(), sizeof(double), cudaMemcpyDeviceToHost, reader.get());
    check(cudaStreamSynchronize(reader.get()), "finish");
    EXPECT_EQ(*reinterpret_cast<double*>(seen.get()) == 5, waits);
  }
}

TEST(StandIn, KernelsIndexPointsPastThirtyTwoBits) {
  using kernels::Index;
  // One point, said to be far into arrays of which only its own numbers exist.
  constexpr Index far = 5'000'000'000;
  struct Numbers {
    kernels::Chunk chunk{far, far, 0, 1, 0};
    double current = 500, flux = 0, state = 0;
    std::array<double, 4> pace{1, 1, 1, 0};
  } numbers;
  const auto memory = std::static_pointer_cast<Numbers>(allocate(sizeof numbers));
  check(cudaMemcpy(memory.get(), &numbers, sizeof numbers, cudaMemcpyHostToDevice), "copy");
  const auto start_of = [](double& element) {
    return std::bit_cast<double*>(std::bit_cast<Index>(&element) - far * Index{sizeof element});
  };
  Strand strand = paper_strand();
  strand.cells = {{0, 1, 0}};
  const kernels::Model<double> model = build_model<double>(strand).model;
  const kernels::Source steady{.constant = 2};
  const kernels::Sources sources{
      {Spread::per_point, Location::device, start_of(memory->current)}, steady, steady};
  const ChunkList list{&memory->chunk, 1, 1};

  Launcher<double>::advance(model, list, {far + 1, 1, nullptr, sources, start_of(memory->state)},
                            memory->pace.data(), nullptr, nullptr);
  check(cudaMemcpy(&numbers, memory.get(), sizeof numbers, cudaMemcpyDeviceToHost), "copy");
  EXPECT_EQ(numbers.state, 500);
  Launcher<double>::step(model, list,
                         {far + 1,
                          1,
                          sources,
                          start_of(memory->state),
                          start_of(memory->state),
                          nullptr,
                          nullptr,
                          {nullptr, start_of(memory->flux)}},
                         {{1, 1, 1, 0}}, nullptr);
  check(cudaMemcpy(&numbers, memory.get(), sizeof numbers, cudaMemcpyDeviceToHost), "copy");
  EXPECT_DOUBLE_EQ(numbers.flux, 500e-7);
}

void use_every_feature(const Options& options) {
  Engine engine(paper_strand(), 31, options);
  const Grouping all = engine.make_grouping(std::vector<std::int32_t>(31), 1);
  std::vector<double> values(31, 100);
  std::array<double, 1> sum{};
  engine.trial(1e-3, {values, 1, 1.9}, {.voltage = Output::summed(all, sum), .dv_di = values});
  engine.commit();
  engine.restore(engine.snapshot());
  std::array<Totals, 1> totals;
  engine.advance(std::array{1e-3}, {500, 1, 1.9}, totals);
  EXPECT_GT(engine.total_energy().total(), 0);
}

TEST(StandIn, AnyCallThatFailsGivesAnErrorAndLeaksNothing) {
  int out_of_memory = 0;
  for (int calls = 0;; ++calls) {
    stand_in::fail_after(calls);
    try {
      use_every_feature({Backend::cuda});
    } catch (const Error& failure) {
      EXPECT_THAT(failure.what(),
                  testing::AnyOf(HasSubstr("CUDA failed to"), HasSubstr("out of GPU memory")));
      out_of_memory +=
          static_cast<int>(std::string(failure.what()).starts_with("out of GPU memory"));
    }
    ASSERT_EQ(cudaGetLastError(), cudaSuccess) << "after call " << calls;
    ASSERT_EQ(stand_in::live_resources(), 0) << "after call " << calls;
    if (stand_in::failure_is_pending()) break;
  }
  stand_in::fail_after(-1);
  EXPECT_GT(out_of_memory, 10);
}

TEST(StandIn, AnEngineKeepsToItsDeviceAndLeavesTheCallersCurrent) {
  check(cudaSetDevice(0), "select");
  use_every_feature({.backend = Backend::cuda, .device = 1});
  int device = -1;
  check(cudaGetDevice(&device), "ask");
  EXPECT_EQ(device, 0);
}

TEST(StandIn, AnEngineMakesNoContextOnAnotherDevice) {
  stand_in::forget_contexts();
  use_every_feature({.backend = Backend::cuda, .device = 1});
  EXPECT_FALSE(has_context(0));
  check(cudaSetDevice(0), "select");
}

TEST(StandIn, AStepAllocatesNoDeviceMemory) {
  Engine engine(paper_strand(), 257, {Backend::cuda});
  std::vector<double> values(257, 100);
  const std::size_t before = stand_in::allocations_made();
  engine.trial(1e-3, {values, 1, 1.9}, {.dp_dt = values});
  engine.commit();
  EXPECT_EQ(stand_in::allocations_made(), before);
}

TEST(StandIn, AutoTakesAGpuOnlyIfThereIsADriver) {
  EXPECT_EQ(resolve({}).backend, Backend::cuda);
  stand_in::set_device_count(0);
  EXPECT_EQ(resolve({}).backend, Backend::cpu);
  EXPECT_THAT([] { (void)resolve({Backend::cuda}); },
              testing::ThrowsMessage<Error>(HasSubstr("no driver")));
  stand_in::set_device_count(2);
}

}  // namespace
}  // namespace rohf::test
