// Times `rohf run` on a case, files and all, against a plain OpenMP loop over every 64th point of
// it, and compares their energies.

#include <sys/resource.h>

#include <algorithm>
#include <cmath>

#include "bench/contestant.hpp"
#include "host/formats/hdf5.hpp"
#include "host/formats/json.hpp"
#include "host/read/case_file.hpp"
#include "host/run/results.hpp"
#include "host/solve/run_case.hpp"

namespace rohf {
namespace {

constexpr std::size_t stride = 64;

std::vector<double> plain_energies(const RunPlan& run) {
  const Coil& coil = run.coil;
  if (run.circuits.size() != 1 || coil.fields.size() != 1 || run.history || run.discharge ||
      run.stepping != Stepping::given || run.losses != Losses() ||
      !run.temperature.waveform.is_constant()) {
    throw InputError(
        "the plain loop takes one circuit, one map, a time_step, the transport losses alone, and "
        "temperatures that are constant in time");
  }
  const std::vector<plain::Model> models(run.strands.begin(), run.strands.end());
  std::vector<double> currents;
  for (const double time : run.times) currents.push_back(run.circuits[0].current.at(time));
  std::vector<double> energies(coil.points() / stride);
#pragma omp parallel for schedule(dynamic, 16)
  for (std::size_t i = 0; i < energies.size(); ++i) {
    const std::size_t site = i * stride / coil.slices;
    const plain::Model& model = models[run.strand_of_block[coil.sites[site].block]];
    const double current = coil.sites[site].current;
    const double field =
        std::hypot(coil.fields[0][site][0], coil.fields[0][site][1], coil.fields[0][site][2]);
    const double temperature =
        run.temperature.waveform.value(0, run.temperature.column(coil, i * stride));
    std::vector<double> state(model.width());
    model.initialize(state, current * currents[0], field * currents[0], temperature);
    double energy = 0;
    for (std::size_t s = 1; s < run.times.size(); ++s) {
      const double dt = run.times[s] - run.times[s - 1];
      energy +=
          dt *
          model.step(state, dt, current * currents[s], field * currents[s], temperature).p_total;
    }
    energies[i] = energy;
  }
  return energies;
}

void compare(const Path& case_file, const Path& folder) {
  const RunPlan run = load_case(case_file);
  const double point_steps = static_cast<double>(run.coil.points() * (run.times.size() - 1));
  for (int round = 0; round < 3; ++round) {
    std::string summary;
    const double whole = point_steps / bench::seconds_of(Backend::cpu, [&] {
                           summary = run_case(run, {.folder = folder}, Ranks());
                         });
    const double stepping = Json::parse(summary)["point_steps_per_second"];
    std::vector<double> expected;
    const double plain = point_steps / stride /
                         bench::seconds_of(Backend::cpu, [&] { expected = plain_energies(run); });

    const hdf5::Dataset totals = hdf5::File::open(folder / "results.h5").dataset("energy/total");
    double error = 0;
    for (std::size_t i = 0; i < expected.size(); ++i) {
      double found = 0;
      totals.read(i * stride, {&found, 1});
      error = std::max(error, std::abs(found / expected[i] - 1));
    }
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    fmt::print(
        "million point-steps a second: plain {:.1f}, stepping {:.0f} ({:.1f} x), with set-up and "
        "files {:.0f} ({:.1f} x); "
        "largest relative difference {:.1e}; peak memory {:.0f} bytes a point\n",
        plain / 1e6, stepping / 1e6, stepping / plain, whole / 1e6, whole / plain, error,
        1024.0 * static_cast<double>(usage.ru_maxrss) / static_cast<double>(run.coil.points()));
  }
}

}  // namespace
}  // namespace rohf

int main(int argc, char** argv) try {
  if (argc != 3) throw rohf::InputError("usage: run_against_plain CASE.yaml FOLDER");
  rohf::compare(argv[1], argv[2]);
} catch (const std::exception& failure) {
  std::fprintf(stderr, "%s\n", failure.what());
  return 1;
}
