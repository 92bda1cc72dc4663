#include "host/run/share.hpp"

#include <algorithm>
#include <numeric>

namespace rohf {

PointOrder PointOrder::for_speed(const RunPlan& run) {
  constexpr std::size_t long_enough = 512;  // points in a region, on average
  const Coil& coil = run.coil;
  PointOrder order(coil);
  if (regions_of(run).size() <= 64 + coil.points() / long_enough) return order;
  order.sites_.resize(coil.sites.size());
  std::iota(order.sites_.begin(), order.sites_.end(), 0);
  std::ranges::stable_sort(order.sites_, {}, [&](std::size_t site) {
    return std::pair(run.strand_of_block[coil.sites[site].block], coil.circuit(site));
  });
  order.places_.resize(coil.sites.size());
  for (std::size_t place = 0; place < coil.sites.size(); ++place)
    order.places_[order.sites_[place]] = place;
  return order;
}

std::vector<Region> regions_of(const RunPlan& run) {
  const PointOrder own(run.coil);
  return stretches_of(run, {&own, 0, run.coil.points()}).regions;
}

Stretches stretches_of(const RunPlan& run, const Share& share) {
  const Coil& coil = run.coil;
  Stretches result;
  for (std::size_t i = 0; i < share.count;) {
    const std::size_t site = share.point(i) / coil.slices;
    const std::size_t place = (share.first + i * share.stride) / coil.slices;
    const std::size_t next = std::min(
        share.count, ((place + 1) * coil.slices - share.first + share.stride - 1) / share.stride);
    const std::size_t strand = run.strand_of_block[coil.sites[site].block];
    if (i == 0 || result.regions.back().strand != strand ||
        result.circuits.back() != coil.circuit(site)) {
      result.regions.push_back({strand, 0});
      result.circuits.push_back(coil.circuit(site));
    }
    result.regions.back().points += next - i;
    i = next;
  }
  return result;
}

std::vector<Share> split_points(const RunPlan& run, const PointOrder& order, int ranks) {
  const std::size_t points = run.coil.points();
  const std::vector<Region> regions = stretches_of(run, {&order, 0, points}).regions;
  std::vector<Share> shares;
  auto region = regions.begin();
  std::size_t region_first = 0;
  std::size_t first = 0;
  for (std::size_t rank = 1; rank < static_cast<std::size_t>(ranks); ++rank) {
    const std::size_t even = (points * rank + ranks - 1) / ranks;  // so rank 0 has some
    while (even > region_first + region->points) region_first += (region++)->points;
    const std::size_t chunks = (even - region_first + chunk_points - 1) / chunk_points;
    const std::size_t cut = region_first + std::min(region->points, chunks * chunk_points);
    shares.push_back({&order, first, cut - first});
    first = cut;
  }
  shares.push_back({&order, first, points - first});
  return shares;
}

}  // namespace rohf
