// The C++ contestants, for compare.py to run between its own.

#include <algorithm>
#include <cstdio>

#include "bench/contestant.hpp"

using rohf::bench::Contestant;

#pragma GCC visibility push(default)
extern "C" {

/// `who` is an instruction set or "auto" for the engine, or "newton", "bisection" or "triad".
/// Returns null, after printing why, if there can be no such contestant.
Contestant* contestant_make(const char* who, const char* workload, int mode, std::size_t points,
                            int cells, std::size_t steps, const char* precision, int threads) try {
  using namespace rohf;
  bench::Setup setup{workload, static_cast<bench::Mode>(mode),
                     points,   cells,
                     steps,    resolve({Backend::cpu, parse_precision(precision), threads})};
  const std::string_view kind = who;
  if (kind == "triad") return bench::make_triad(setup.options, points).release();
  if (kind == "newton" || kind == "bisection") {
    return bench::make_plain_contestant(
               setup, kind == "newton" ? plain::Root::newton : plain::Root::bisection)
        .release();
  }
  setup.options.instruction_set = parse_instruction_set(kind);
  setup.options = resolve(setup.options);
  return bench::make_engine_contestant(setup).release();
} catch (const std::exception& failure) {
  std::fprintf(stderr, "%s\n", failure.what());
  return nullptr;
}

double contestant_run(Contestant* contestant) { return contestant->run(); }

/// `values` has room for twice Contestant::checked_points. Returns how many there are.
std::size_t contestant_answer(Contestant* contestant, double* values) {
  const std::vector<double> answer = contestant->answer();
  std::copy(answer.begin(), answer.end(), values);
  return answer.size();
}

void contestant_free(Contestant* contestant) { delete contestant; }

/// `peaks` is [3][points] and `factors` [3][steps + 1].
void workload_fill(const char* name, std::size_t points, std::size_t steps, double* peaks,
                   double* factors) {
  const rohf::bench::Workload workload(name, points, 1);
  for (std::size_t quantity = 0; quantity < 3; ++quantity) {
    peaks = std::copy(workload.peaks[quantity].begin(), workload.peaks[quantity].end(), peaks);
    for (std::size_t step = 0; step <= steps; ++step) {
      *factors++ = rohf::bench::Workload::factor(quantity, step);
    }
  }
}
}
#pragma GCC visibility pop
