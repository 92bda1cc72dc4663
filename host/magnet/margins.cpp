#include "host/magnet/margins.hpp"

#include "rohf/engine.hpp"

namespace rohf {

TemperatureMargins::TemperatureMargins(const MagnetPlan& plan, int threads)
    : lowest_(plan.imposed_currents->front()),
      spacing_((plan.imposed_currents->back() - lowest_) / (levels - 1)) {
  const Coil& coil = plan.coil;
  std::vector<Region> regions;
  std::vector<double> currents;
  std::vector<double> fields;
  for (const Turn& turn : coil.turns) {
    const std::size_t strand = plan.strand_of_block[turn.block];
    if (regions.empty() || regions.back().strand != strand) regions.push_back({strand, 0});
    regions.back().points += levels;
    for (std::size_t level = 0; level < levels; ++level) {
      const double current = lowest_ + spacing_ * static_cast<double>(level);
      std::vector<double> weights;
      coil.append_field_weights({&current, 1}, weights);
      currents.push_back(current * coil.sites[turn.sites[0]].current);
      double& highest = fields.emplace_back();
      for (const std::size_t site : turn.sites)
        highest = std::max(highest, magnitude(coil.field(site, weights)));
    }
  }
  // All of them are bisected at once.
  Engine engine(plan.strands, regions,
                {.backend = Backend::cpu, .threads = threads, .energies = false});
  constexpr double first_guess = 64;  // K: twice this is above any Tc
  sharing_.assign(currents.size(), first_guess);
  std::vector<double> loads(currents.size());
  for (int halving = 1; halving <= 20; ++halving) {
    engine.trial(1, {currents, fields, sharing_}, {.load = loads});
    for (std::size_t i = 0; i < loads.size(); ++i)
      sharing_[i] += std::ldexp(loads[i] > 1 ? -first_guess : first_guess, -halving);
  }
}

std::pair<double, std::size_t> TemperatureMargins::least(
    double current, std::span<const double> temperatures) const {
  const double level =
      spacing_ > 0 ? std::clamp((current - lowest_) / spacing_, 0.0, levels - 1.0) : 0;
  const std::size_t below = std::min(static_cast<std::size_t>(level), levels - 2);
  std::pair<double, std::size_t> found{HUGE_VAL, 0};
  for (std::size_t turn = 0; turn < temperatures.size(); ++turn) {
    const double* own = &sharing_[turn * levels + below];
    found = std::min(
        found,
        {std::lerp(own[0], own[1], level - static_cast<double>(below)) - temperatures[turn], turn});
  }
  return found;
}

}  // namespace rohf
