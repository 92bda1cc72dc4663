#include "host/run/results.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "host/engine/point_array.hpp"
#include "kernels/physics/model.hpp"

namespace rohf {

LossTally::LossTally(const RunPlan& run)
    : run_(run), coil_(run.coil), site_sums_(run.coil.sites.size()) {
  const Coil& coil = run.coil;
  if (coil.geometry == Geometry::straight) {
    // A bin holds whole slices, or the curve would ripple.
    std::size_t bins = std::min<std::size_t>(coil.slices, 20'000);
    while (bins > 1000 && coil.slices % bins != 0) --bins;
    bins_.resize(bins);
    bin_width_ = coil.sites[0].length / static_cast<double>(bins);
    return;
  }
  std::vector<double> levels;
  for (std::size_t site = 0; site < coil.sites.size(); ++site) {
    levels.push_back(coil.position(site * coil.slices)[2]);
  }
  std::sort(levels.begin(), levels.end());
  levels.erase(
      std::unique(levels.begin(), levels.end(), [](double a, double b) { return b - a < 1e-6; }),
      levels.end());
  if (levels.size() == 1) return;
  bins_.resize(std::min<std::size_t>(levels.size(), 100));
  bin_width_ = (levels.back() - levels.front()) / static_cast<double>(bins_.size() - 1);
  lowest_z_ = levels.front() - bin_width_ / 2;
}

void LossTally::add_energies(std::size_t first, std::span<const double> energies) {
  const std::vector<Quantity> kinds = kinds_of(run_.losses);
  std::vector<int> places(kinds.size());
  std::ranges::transform(kinds, places.begin(), loss_index);
  for (std::size_t i = 0; i * kinds.size() < energies.size(); ++i) {
    Ledger energy;
    for (std::size_t k = 0; k < kinds.size(); ++k)
      energy.values[places[k]] = energies[i * kinds.size() + k];
    const std::size_t site = (first + i) / coil_.slices;
    site_sums_[site] += energy;
    if (bins_.empty()) continue;
    const auto bin =
        static_cast<std::size_t>((coil_.position(first + i)[2] - lowest_z_) / bin_width_);
    bins_[std::min(bin, bins_.size() - 1)] += energy * coil_.sites[site].length;
  }
}

void LossTally::add_moments(std::size_t first, std::span<const double> moments) {
  magnetizations_.resize(coil_.sites.size());
  for (std::size_t i = 0; 2 * i < moments.size(); ++i) {
    const std::size_t site = (first + i) / coil_.slices;
    const double diameter = run_.strand_of(site).diameter;
    if (diameter == 0) continue;
    magnetizations_[site] +=
        kernels::mu0 * std::hypot(moments[2 * i], moments[2 * i + 1]) /
        (std::numbers::pi / 4 * diameter * diameter * static_cast<double>(coil_.slices));
  }
}

Ledger LossTally::of_site(std::size_t site) const {
  return site_sums_[site] * (1 / static_cast<double>(coil_.slices));
}

std::vector<Ledger> LossTally::by_block() const {
  std::vector<Ledger> blocks(coil_.blocks.size());
  for (std::size_t site = 0; site < site_sums_.size(); ++site) {
    blocks[coil_.sites[site].block] += of_site(site) * coil_.sites[site].length;
  }
  for (Ledger& block : blocks)
    block[Quantity::p_joule] = coil_.for_conductor(block[Quantity::p_joule]);
  return blocks;
}

Ledger LossTally::total() const {
  Ledger sum;
  for (const Ledger& block : by_block()) sum += block;
  return sum;
}

std::vector<LossTally::Bin> LossTally::along_z() const {
  std::vector<Bin> curve;
  for (std::size_t bin = 0; bin < bins_.size(); ++bin) {
    curve.push_back({lowest_z_ + (static_cast<double>(bin) + 0.5) * bin_width_,
                     bins_[bin] * (1 / (bin_width_ * static_cast<double>(coil_.slices)))});
  }
  return curve;
}

}  // namespace rohf
