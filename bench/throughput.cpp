#include "bench/throughput.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <map>

#include "rohf/engine.hpp"

namespace rohf::bench {
namespace {

using Json = nlohmann::ordered_json;

constexpr int timed_runs = 5;

Rate rate_of(std::vector<double> rates) {
  std::sort(rates.begin(), rates.end());
  const double median = rates[rates.size() / 2];
  return {median, (rates.back() - rates.front()) / median};
}

void add_setups(Setup setup, std::size_t steps, std::vector<Setup>& setups) {
  const bool on_gpu = setup.options.backend == Backend::cuda;
  const std::size_t enough =
      std::min<std::size_t>(1024, (std::size_t{1} << (on_gpu ? 26 : 22)) / setup.points);
  for (const Mode mode : {Mode::step, Mode::batch}) {
    setup.mode = mode;
    setup.steps = steps > 0 ? steps
                            : std::max<std::size_t>(enough, mode == Mode::step ? 2
                                                            : on_gpu           ? 256
                                                                               : 16);
    setup.resident = on_gpu;
    setups.push_back(setup);
    setup.resident = false;
    if (on_gpu && mode == Mode::step) setups.push_back(setup);
  }
}

/// Each thing that is swept varies alone, from the headline.
void add_sweeps(const Request& request, const Setup& headline, std::vector<Setup>& setups) {
  const auto vary = [&](const auto& change) {
    Setup setup = headline;
    change(setup);
    add_setups(setup, request.steps, setups);
  };
  if (!request.precision_given) {
    vary([](Setup& setup) { setup.options.precision = Precision::single_precision; });
  }
  if (std::ranges::count(request.workloads, "magnetized") == 0) {
    vary([](Setup& setup) { setup.workload = "magnetized"; });
  }
  const bool sweeps_threads =
      request.options.threads == 0 && headline.options.backend == Backend::cpu;
  for (int threads = 1; sweeps_threads && threads < headline.options.threads; threads *= 2) {
    vary([&](Setup& setup) { setup.options.threads = threads; });
  }
  for (std::size_t points = 1000; points <= 10'000'000; points *= 10) {
    vary([&](Setup& setup) { setup.points = points; });
  }
  for (int cells = 1; cells <= max_cells; cells *= 2) {
    vary([&](Setup& setup) {
      setup.cells = cells;
      setup.points = std::size_t{1} << 20;
    });
  }
}

std::vector<Setup> plan(const Request& request) {
  std::vector<Options> backends{resolve(request.options)};
  if (request.options.backend == Backend::automatic && backends[0].backend == Backend::cuda) {
    Options on_cpu = request.options;
    on_cpu.backend = Backend::cpu;
    backends.push_back(resolve(on_cpu));
  }
  std::vector<Setup> setups;
  for (const Options& options : backends) {
    const Setup headline{.options = options};
    for (const std::size_t points :
         request.points.empty() ? std::vector{headline.points} : request.points) {
      for (const int cells : request.cells.empty() ? std::vector{headline.cells} : request.cells) {
        for (const std::string& workload : request.workloads) {
          add_setups({.workload = workload, .points = points, .cells = cells, .options = options},
                     request.steps, setups);
        }
      }
    }
    if (request.points.empty() && request.cells.empty()) add_sweeps(request, headline, setups);
  }
  return setups;
}

Measurement race(const Setup& setup, Contestant& triad) {
  // The engine refuses what the memory cannot hold, and the arrays here take about as much again.
  Options options = setup.options;
  options.losses.magnetization = setup.is_magnetized();
  (void)Engine(Workload(setup.workload, 1, setup.cells).strand, setup.points, options);
  const std::unique_ptr<Contestant> engine = make_engine_contestant(setup);
  Setup smaller = setup;  // the baseline is bound by arithmetic, at any size
  smaller.points = std::clamp<std::size_t>(
      (std::size_t{1} << (setup.is_magnetized() ? 15 : 18)) / setup.steps, 1, setup.points);
  const std::unique_ptr<Contestant> plain = make_plain_contestant(smaller, plain::Root::newton);

  const double error = error_against_plain(*engine, setup);  // which also warms it up
  if (error > (setup.options.precision == Precision::double_precision ? 1e-9 : 1e-3)) {
    throw Error(fmt::format("the engine differs from the plain baseline by {:.3g} on {}", error,
                            setup.workload));
  }
  plain->run();
  std::array<std::vector<double>, 3> rates;
  for (int run = 0; run < timed_runs; ++run) {
    rates[0].push_back(engine->run());
    rates[1].push_back(triad.run());
    rates[2].push_back(plain->run());
  }
  return {setup, rate_of(rates[0]), rate_of(rates[1]).median, rate_of(rates[2]).median, error};
}

const char* feeding(const Setup& setup) {
  return setup.options.backend != Backend::cuda ? "host" : setup.resident ? "resident" : "host-fed";
}

}  // namespace

std::vector<Measurement> measure(const Request& request,
                                 const std::function<void(const Measurement&)>& report) {
  std::vector<Measurement> measurements;
  std::map<Backend, std::unique_ptr<Contestant>> triads;
  for (const Setup& setup : plan(request)) {
    std::unique_ptr<Contestant>& triad = triads[setup.options.backend];
    if (!triad) {
      triad = make_triad(setup.options, request.triad_elements);
      if (triad->answer().back() != 4) throw Error("the triad gives a wrong result");
    }
    report(measurements.emplace_back(race(setup, *triad)));
  }
  return measurements;
}

std::string table_header() {
  return "workload   mode    points cells precision backend       threads  Msteps/s spread  bytes  "
         " "
         " GB/s  triad  share  x plain    error\n";
}

std::string table_row(const Measurement& m) {
  const Setup& setup = m.setup;
  const bool on_gpu = setup.options.backend == Backend::cuda;
  return fmt::format(
      "{:10} {:5} {:8} {:5} {:9} {:4} {:8} {:7} {:9.1f} {:5.0f}% {:6.1f} {:7.2f} {:6.1f} {:5.0f}% "
      "{:8.1f} {:8.0e}\n",
      setup.workload, mode_names[static_cast<int>(setup.mode)], setup.points, setup.cells,
      name(setup.options.precision), name(setup.options.backend),
      on_gpu ? feeding(setup) : name(setup.options.instruction_set), setup.options.threads,
      m.rate.median / 1e6, 100 * m.rate.spread, setup.bytes_per_point_step(),
      m.bytes_per_second() / 1e9, m.triad / 1e9, 100 * m.bytes_per_second() / m.triad,
      m.rate.median / m.plain, m.error);
}

std::string to_json(const std::vector<Measurement>& measurements) {
  Json results = Json::array();
  std::vector<double> triads;
  for (const Measurement& m : measurements) {
    const Setup& setup = m.setup;
    if (setup.options.backend == measurements[0].setup.options.backend) triads.push_back(m.triad);
    results.push_back({{"mode", mode_names[static_cast<int>(setup.mode)]},
                       {"workload", setup.workload},
                       {"points", setup.points},
                       {"cells", setup.cells},
                       {"steps", setup.steps},
                       {"precision", name(setup.options.precision)},
                       {"backend", name(setup.options.backend)},
                       {"instruction_set", name(setup.options.instruction_set)},
                       {"inputs", feeding(setup)},
                       {"threads", setup.options.threads},
                       {"point_steps_per_second", m.rate.median},
                       {"spread", m.rate.spread},
                       {"bytes_per_point_step", setup.bytes_per_point_step()},
                       {"gb_per_second", m.bytes_per_second() / 1e9},
                       {"share_of_triad", m.bytes_per_second() / m.triad},
                       {"plain_point_steps_per_second", m.plain},
                       {"error_against_plain", m.error}});
  }
  return Json{{"version", version()},
              {"triad_gb_per_second", rate_of(triads).median / 1e9},
              {"results", results}}
             .dump(2) +
         "\n";
}

}  // namespace rohf::bench
