#include "host/run/site_margins.hpp"

#include <numeric>

#include "host/base/range.hpp"
#include "host/magnet/margins.hpp"
#include "host/run/results.hpp"

namespace rohf {
namespace {

/// A, of each circuit.
std::vector<double> currents_of(const Results& results) {
  const RunPlan& run = results.run;
  if (run.has_terminals && !run.discharge) return {results.discharge->peak_current};
  std::vector<double> currents;
  for (const Circuit& circuit : run.circuits)
    currents.push_back(circuit.current.at(results.margin().time));
  return currents;
}

/// K. In a ramp that heats its coil, each site's highest stands for that of the moment.
std::vector<double> temperatures_of(const Results& results) {
  const RunPlan& run = results.run;
  const Coil& coil = run.coil;
  std::vector<double> row, temperatures;
  for (std::size_t column = 0; column < run.temperature.waveform.width; ++column)
    row.push_back(run.temperature.waveform.at(results.margin().time, column));
  const double of_slices = run.temperature.by == Temperature::By::slice ? std::ranges::max(row) : 0;
  for (std::size_t site = 0; site < coil.sites.size(); ++site)
    temperatures.push_back(
        std::max(of_slices, row[run.temperature.column(coil, site * coil.slices)]));
  if (!results.heat) return temperatures;
  for (const Frame& frame : results.heat->frames)
    std::ranges::transform(temperatures, frame.sites, temperatures.begin(), std::ranges::max);
  return temperatures;
}

}  // namespace

SiteMargins SiteMargins::of(const Results& results) {
  const RunPlan& run = results.run;
  if (!run.has_margins()) return {};
  const Coil& coil = run.coil;
  const std::vector<double> currents = currents_of(results),
                            temperatures = temperatures_of(results);
  std::vector<double> scaled(currents.size()), weights;
  const auto at = [&](std::size_t site, double factor) {
    std::ranges::transform(currents, scaled.begin(), [&](double own) { return own * factor; });
    weights.clear();
    coil.append_field_weights(scaled, weights);
    return LoadCase{std::clamp(coil.sites[site].current * scaled[coil.circuit(site)],
                               ranges::current.lowest, ranges::current.highest),
                    std::min(magnitude(coil.field(site, weights)), ranges::field.highest),
                    temperatures[site]};
  };
  std::vector<std::size_t> strands;
  std::vector<LoadCase> now;
  for (std::size_t site = 0; site < coil.sites.size(); ++site) {
    strands.push_back(run.strand_of_block[coil.sites[site].block]);
    now.push_back(at(site, 1));
  }
  LoadSearch search(run.strands, strands, results.options.threads);
  // The search is for 1/(1 + I/I_limit), which rises with the limit and stays within 0 and 1.
  SiteMargins margins{
      search.critical(1, [&](std::size_t site, double x) { return at(site, x / (1 - x)); }),
      search.sharing_temperatures(now)};
  for (double& margin : margins.load_line) margin = 2 - 1 / margin;
  std::ranges::transform(margins.temperature, temperatures, margins.temperature.begin(),
                         std::minus());
  for (const double current : currents)
    margins.current = std::max(margins.current, std::abs(current));
  return margins;
}

}  // namespace rohf
