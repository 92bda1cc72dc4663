#include "host/run/results.hpp"

#include <algorithm>
#include <cmath>

namespace rohf {
namespace {

Energy scaled(const Energy& energy, double factor) {
  return {energy.hysteresis * factor, energy.eddy * factor, energy.joule * factor};
}

}  // namespace

LossTally::LossTally(const Coil& coil) : coil_(coil), site_sums_(coil.sites.size()) {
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

void LossTally::add(std::size_t first, std::span<const double> energies) {
  for (std::size_t i = 0; 3 * i < energies.size(); ++i) {
    const Energy energy{energies[3 * i], energies[3 * i + 1], energies[3 * i + 2]};
    const std::size_t site = (first + i) / coil_.slices;
    site_sums_[site] += energy;
    if (bins_.empty()) continue;
    const auto bin =
        static_cast<std::size_t>((coil_.position(first + i)[2] - lowest_z_) / bin_width_);
    bins_[std::min(bin, bins_.size() - 1)] += scaled(energy, coil_.sites[site].length);
  }
}

Energy LossTally::of_site(std::size_t site) const {
  return scaled(site_sums_[site], 1 / static_cast<double>(coil_.slices));
}

std::vector<Energy> LossTally::by_block() const {
  std::vector<Energy> blocks(coil_.blocks.size());
  for (std::size_t site = 0; site < site_sums_.size(); ++site) {
    blocks[coil_.sites[site].block] += scaled(of_site(site), coil_.sites[site].length);
  }
  return blocks;
}

Energy LossTally::total() const {
  Energy sum;
  for (const Energy& block : by_block()) sum += block;
  return sum;
}

std::vector<LossTally::Bin> LossTally::along_z() const {
  std::vector<Bin> curve;
  for (std::size_t bin = 0; bin < bins_.size(); ++bin) {
    curve.push_back({lowest_z_ + (static_cast<double>(bin) + 0.5) * bin_width_,
                     scaled(bins_[bin], 1 / (bin_width_ * static_cast<double>(coil_.slices)))});
  }
  return curve;
}

std::size_t Results::most_loaded_sample() const {
  std::size_t most = 0;
  for (std::size_t sample = 1; sample < series.samples(); ++sample) {
    if (series.totals(sample).peak_load > series.totals(most).peak_load) most = sample;
  }
  return most;
}

std::vector<std::vector<double>> sampled_currents(const Case& run) {
  if (run.circuits.empty() && run.history) {
    return {run.history->read(current_column, {0, run.times.size()})};
  }
  std::vector<std::vector<double>> currents;
  currents.reserve(run.circuits.size());
  for (const Circuit& circuit : run.circuits) {
    currents.push_back(circuit.current.at_each(run.times));
  }
  return currents;
}

}  // namespace rohf
