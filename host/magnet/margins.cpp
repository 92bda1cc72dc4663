#include "host/magnet/margins.hpp"

#include <numeric>

namespace rohf {
namespace {

std::vector<Region> regions_by_type(std::span<const std::size_t> types, std::size_t count) {
  std::vector<Region> regions;
  for (std::size_t type = 0; type < count; ++type) {
    if (const std::size_t points = std::ranges::count(types, type); points > 0)
      regions.push_back({type, points});
  }
  return regions;
}

}  // namespace

LoadSearch::LoadSearch(const std::vector<Strand>& strands, std::span<const std::size_t> types,
                       int threads)
    : order_(types.size()),
      engine_(strands, regions_by_type(types, strands.size()),
              {.backend = Backend::cpu, .threads = threads, .energies = false}) {
  std::iota(order_.begin(), order_.end(), 0);
  std::ranges::stable_sort(order_, {}, [&](std::size_t i) { return types[i]; });
}

std::vector<double> LoadSearch::critical(
    double highest, const std::function<LoadCase(std::size_t, double)>& conditions) {
  const std::size_t count = order_.size();
  std::vector<double> found(count, highest / 2), currents(count), fields(count),
      temperatures(count), loads(count);
  for (int halving = 2; halving <= 21; ++halving) {
    for (std::size_t i = 0; i < count; ++i) {
      const LoadCase own = conditions(order_[i], found[order_[i]]);
      std::tie(currents[i], fields[i], temperatures[i]) =
          std::tie(own.current, own.field, own.temperature);
    }
    engine_.trial(1, {currents, fields, temperatures}, {.load = loads});
    const double step = std::ldexp(highest, -halving);
    for (std::size_t i = 0; i < count; ++i) found[order_[i]] += loads[i] > 1 ? -step : step;
  }
  return found;
}

std::vector<double> LoadSearch::sharing_temperatures(std::span<const LoadCase> cases) {
  constexpr double above_any_tc = 128;  // K
  return critical(above_any_tc, [&](std::size_t i, double x) {
    return LoadCase{cases[i].current, cases[i].field, x};
  });
}

TemperatureMargins::TemperatureMargins(const MagnetPlan& plan, int threads)
    : lowest_(plan.imposed_currents->front()),
      spacing_((plan.imposed_currents->back() - lowest_) / (levels - 1)) {
  const Coil& coil = plan.coil;
  std::vector<std::size_t> types;
  std::vector<LoadCase> cases;
  for (const Turn& turn : coil.turns) {
    for (std::size_t level = 0; level < levels; ++level) {
      const double current = lowest_ + spacing_ * static_cast<double>(level);
      std::vector<double> weights;
      coil.append_field_weights({&current, 1}, weights);
      double highest = 0;
      for (const std::size_t site : turn.sites)
        highest = std::max(highest, magnitude(coil.field(site, weights)));
      types.push_back(plan.strand_of_block[turn.block]);
      cases.push_back({current * coil.sites[turn.sites[0]].current, highest, 0});
    }
  }
  sharing_ = LoadSearch(plan.strands, types, threads).sharing_temperatures(cases);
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
