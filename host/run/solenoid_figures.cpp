#include "host/run/solenoid_figures.hpp"

#include "host/coil/inductance.hpp"
#include "host/run/results.hpp"

namespace rohf {

std::optional<SolenoidFigures> SolenoidFigures::of(const Results& results) {
  const RunPlan& run = results.run;
  const Coil& coil = run.coil;
  if (coil.geometry != Geometry::solenoid || !coil.bore_field || run.circuits.size() != 1)
    return std::nullopt;
  SolenoidFigures figures{run.has_terminals && !run.discharge ? results.discharge->peak_current
                                                              : run.peak_current()};
  std::vector<double> weights;
  coil.append_field_weights({&figures.current, 1}, weights);
  figures.central_field = *coil.bore_field * figures.current;
  if (coil.background_weight > 0)
    figures.central_field += weights.back() * coil.fields.back()[0][1];
  for (std::size_t site = 0; site < coil.sites.size(); ++site)
    figures.peak_field = std::max(figures.peak_field, magnitude(coil.field(site, weights)));
  figures.inductance = results.discharge ? results.discharge->inductance_in_air
                                         : inductance_without_yoke(coil, strand_radii(run));
  figures.stored_energy = figures.inductance * figures.current * figures.current / 2;
  return figures;
}

}  // namespace rohf
