// The kernels on one thread, with their data in the cache: what the arithmetic alone costs.

#include <benchmark/benchmark.h>

#include "bench/contestant.hpp"
#include "rohf/rohf.h"

namespace rohf::bench {
namespace {

void time_kernel(benchmark::State& state, const Setup& setup) {
  const std::unique_ptr<Contestant> contestant = make_engine_contestant(setup);
  for ([[maybe_unused]] auto iteration : state) contestant->run();
  state.SetItemsProcessed(state.iterations() *
                          static_cast<std::int64_t>(setup.points * setup.steps));
}

/// A trial and its commit; with the argument 1, with the tangents too.
void one_point_from_c(benchmark::State& state) {
  rohf_strand* strand = nullptr;
  rohf_engine* engine = nullptr;
  const rohf_options options{ROHF_CPU};
  bool good = rohf_strand_load("nbti-54", &strand) == ROHF_OK &&
              rohf_engine_create(strand, 1, &options, &engine) == ROHF_OK;
  double current = 100;
  const double field = 3;
  const double temperature = 1.9;
  std::array<double, 3> results{};
  const rohf_inputs inputs{{&current, 1}, {&field, 1}, {&temperature, 1}};
  const std::array<rohf_output, 3> outputs{{{ROHF_VOLTAGE, results.data(), 1},
                                            {ROHF_P_TOTAL, &results[1], 1},
                                            {ROHF_DV_DI, &results[2], 1}}};
  for ([[maybe_unused]] auto iteration : state) {
    current = 400 - current;
    good = good &&
           rohf_trial(engine, 1e-3, &inputs, outputs.data(), 2 + state.range()) == ROHF_OK &&
           rohf_commit(engine) == ROHF_OK;
  }
  if (!good) state.SkipWithError(rohf_last_error());
  rohf_engine_free(engine);
  rohf_strand_free(strand);
}
BENCHMARK(one_point_from_c)->Arg(0)->Arg(1);

void register_kernels(const Options& options) {
  for (const char* workload : Workload::names) {
    for (const Mode mode : {Mode::step, Mode::batch}) {
      const std::string title = std::string(name(options.instruction_set)) + "/" +
                                std::string(name(options.precision)) + "/" + workload + "/" +
                                mode_names[static_cast<int>(mode)];
      benchmark::RegisterBenchmark(title.c_str(), time_kernel,
                                   Setup{workload, mode, 2048, 7, 64, options});
    }
  }
}

}  // namespace
}  // namespace rohf::bench

int main(int argc, char** argv) {
  using namespace rohf;
  for (const InstructionSet set : instruction_sets()) {
    for (const Precision precision : {Precision::double_precision, Precision::single_precision}) {
      bench::register_kernels({Backend::cpu, precision, 1, set});
    }
  }
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
}
