#include "host/run/warnings.hpp"

#include <algorithm>
#include <cmath>

#include "host/files/strand_file.hpp"

namespace rohf {
namespace {

double peak_current(const Case& run) {
  double peak = 0;
  for (const Circuit& circuit : run.circuits) {
    for (const double current : circuit.current.values) peak = std::max(peak, std::abs(current));
  }
  return peak;
}

void check_coverage(const Case& run, const Waveform& waveform, const std::string& what,
                    std::vector<std::string>& warnings) {
  const double slack = 1e-6 * (run.times.back() - run.times.front());
  if (waveform.is_constant() || (waveform.times.front() <= run.times.front() + slack &&
                                 waveform.times.back() >= run.times.back() - slack))
    return;
  warnings.push_back(fmt::format(
      "{} is given from {:g} to {:g} s, and is held outside that; the run is from {:g} to {:g} s.",
      what, waveform.times.front(), waveform.times.back(), run.times.front(), run.times.back()));
}

/// The largest |I|/Ic, at the base temperature, among each strand type's sites at a circuit
/// current.
std::vector<double> design_loads(const Case& run, double current) {
  const Coil& coil = run.coil;
  std::vector<double> weights;
  coil.append_field_weights(std::vector(run.circuits.size(), current), weights);
  // The site with the most current times field stands for its type: Ic is too slow to ask of
  // millions.
  struct Worst {
    double current = 0, field = 0;
  };
  std::vector<Worst> worst(run.strands.size());
  for (std::size_t site = 0; site < coil.sites.size(); ++site) {
    const Vector field = coil.field(site, weights);
    const Worst here{std::abs(coil.sites[site].current * current),
                     std::hypot(field[0], field[1], field[2])};
    Worst& held = worst[run.strand_of_block[coil.sites[site].block]];
    if (here.current * (1 + here.field) > held.current * (1 + held.field)) held = here;
  }
  std::vector<double> loads;
  for (std::size_t s = 0; s < worst.size(); ++s) {
    const Strand& strand = run.strands[s];
    loads.push_back(worst[s].current /
                    critical_current(strand, std::min(worst[s].field, ranges::field.highest),
                                     strand.base_temperature));
  }
  return loads;
}

void check_presets(const Case& run, std::vector<std::string>& warnings) {
  if (run.history_has(current_column) || run.history_has(field_column)) return;
  const double current =
      run.coil.map_currents.empty() ? peak_current(run) : run.coil.map_currents.back();
  const std::vector<double> loads = design_loads(run, current);
  for (std::size_t s = 0; s < loads.size(); ++s) {
    // Magnets are built to run at a quarter to most of their critical current.
    if (!is_preset(run.strand_names[s]) || (loads[s] >= 0.2 && loads[s] <= 1)) continue;
    warnings.push_back(
        fmt::format("The preset {} may not suit this coil: at {:g} A its most loaded strand "
                    "carries {}. `rohf fit` makes a strand file for your own.",
                    run.strand_names[s], current,
                    loads[s] < 10 ? fmt::format("{:.3g} % of its critical current", 100 * loads[s])
                                  : "far more than its critical current"));
  }
}

}  // namespace

std::vector<std::string> case_warnings(const Case& run) {
  std::vector<std::string> warnings;
  for (const Circuit& circuit : run.circuits) {
    check_coverage(run, circuit.current, "The current of circuit " + cite(circuit.name), warnings);
  }
  check_coverage(run, run.temperature.waveform, "The temperature", warnings);
  const std::vector<double>& maps = run.coil.map_currents;
  if (maps.size() > 1 && peak_current(run) > 1.001 * maps.back()) {
    warnings.push_back(fmt::format(
        "The current reaches {:g} A, past the last map's {:g} A: the field is extrapolated.",
        peak_current(run), maps.back()));
  }
  check_presets(run, warnings);
  return warnings;
}

std::vector<std::string> series_warnings(const Case& run, const Series& series) {
  for (std::size_t sample = 0; sample < series.samples(); ++sample) {
    const Totals totals = series.totals(sample);
    if (totals.peak_load <= 1) continue;
    return {
        fmt::format("The current passes Ic, first at {:g} s in {}. The temperatures are as given: "
                    "the Joule loss does not raise them.",
                    run.times[sample], describe_point(run.coil, totals.peak_point))};
  }
  return {};
}

std::string describe_point(const Coil& coil, std::size_t point) {
  const Site& site = coil.sites[point / coil.slices];
  const Vector at = coil.position(point);
  return fmt::format("block {}, conductor {}, strand {}, at (x, y, z) = ({:.4g}, {:.4g}, {:.4g}) m",
                     cite(coil.blocks[site.block].name), site.conductor, site.strand, at[0], at[1],
                     at[2]);
}

}  // namespace rohf
