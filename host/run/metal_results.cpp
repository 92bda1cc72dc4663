#include "host/run/metal_results.hpp"

#include "host/magnet/metal_currents.hpp"

namespace rohf {

MetalResults::MetalResults(const MagnetPlan& plan, const MetalCurrents& metal, Waveform by_step)
    : parts(plan.metal.size()), harmonics(std::move(by_step)) {
  for (std::size_t b = 0; b < metal.bodies().size(); ++b) {
    const Body& body = metal.bodies()[b];
    const MetalCurrents::Account account = metal.account(b);
    Part& part = parts[body.part];
    part.energy += account.energy;
    part.hottest = std::max(part.hottest, account.hottest);
    const double depth = std::ranges::max(body.filaments, {}, &Filament::depth).depth;
    if (depth / account.skin_depth > part.cell_depth / part.skin_depth)
      part.cell_depth = depth, part.skin_depth = account.skin_depth;
    for (std::size_t i = 0; i < body.filaments.size(); ++i)
      cells.push_back({body.part, body.filaments[i].corners, account.densities[i]});
  }
}

double MetalResults::energy() const {
  double sum = 0;
  for (const Part& part : parts) sum += part.energy;
  return sum;
}

Multipoles MetalResults::harmonics_at(double time) const {
  Multipoles own{};
  for (std::size_t part = 0; part < own.size(); ++part) own[part] = harmonics.at(time, part);
  return own;
}

std::vector<std::string> MetalResults::warnings(const MagnetPlan& plan) const {
  std::vector<std::string> warnings;
  for (std::size_t p = 0; p < parts.size(); ++p) {
    if (parts[p].skin_depth >= parts[p].cell_depth) continue;
    warnings.push_back(fmt::format(
        "The field changes faster than the mesh of the metal {} resolves: its currents keep to a "
        "skin of about {}, and its cells are {} deep. Its loss comes out too low.",
        cite(plan.metal[p].name), engineering(parts[p].skin_depth, "m"),
        engineering(parts[p].cell_depth, "m")));
  }
  return warnings;
}

}  // namespace rohf
