#include "bench/gpu.hpp"
#include "kernels/cuda/runtime.hpp"
#include "tests/fixture.hpp"

namespace rohf::test {
namespace {

TEST(CudaStream, TheEngineWorksInTheOrderOfTheCallersStream) {
  using namespace kernels::cuda;
  if (const GpuSurvey found = survey_gpus(); found.devices.empty()) GTEST_SKIP() << found.problem;
  constexpr std::size_t points = 257;
  constexpr std::size_t bytes = points * sizeof(double);
  const Stream stream = make_stream();
  const Pinned pinned = make_pinned(bytes);
  const std::span host(reinterpret_cast<double*>(pinned.get()), points);
  const std::shared_ptr<double> current = bench::gpu::upload(Values(points));
  const std::shared_ptr<double> voltage = bench::gpu::upload(Values(points));
  Engine engine(paper_strand(), points, {.backend = Backend::cuda, .stream = stream.get()});

  std::fill(host.begin(), host.end(), 900);
  copy_async(current.get(), host.data(), bytes, cudaMemcpyHostToDevice, stream.get());
  engine.step(1e-3, {ConstArray(current.get(), points, Location::device), 1, 1.9},
              {.voltage = Array(voltage.get(), points, Location::device)});
  copy_async(host.data(), voltage.get(), bytes, cudaMemcpyDeviceToHost, stream.get());
  check(cudaStreamSynchronize(stream.get()), "finish");

  std::array<double, 1> expected{};
  Engine(paper_strand(), 1, {Backend::cpu}).step(1e-3, {900, 1, 1.9}, {.voltage = expected});
  EXPECT_THAT(Values(host.begin(), host.end()),
              testing::Each(testing::DoubleNear(expected[0], 1e-12 * expected[0])));
}

TEST(CudaStream, APinnedInputIsReadOnceTheStreamHasWrittenIt) {
  using namespace kernels::cuda;
  if (const GpuSurvey found = survey_gpus(); found.devices.empty()) GTEST_SKIP() << found.problem;
  const Stream stream = make_stream();
  const Pinned pinned = make_pinned(2 * sizeof(double));
  const std::span host(reinterpret_cast<double*>(pinned.get()), 2);
  const std::shared_ptr<double> current = bench::gpu::upload(Values(2, 900));
  Engine engine(paper_strand(), 2, {.backend = Backend::cuda, .stream = stream.get()});
  std::fill(host.begin(), host.end(), 0);
  copy_async(host.data(), current.get(), host.size_bytes(), cudaMemcpyDeviceToHost, stream.get());
  std::array<double, 2> voltage{};
  engine.step(1e-3, {ConstArray(host.data(), 2, Location::host), 1, 1.9}, {.voltage = voltage});
  EXPECT_GT(voltage[1], 0);
}

}  // namespace
}  // namespace rohf::test
