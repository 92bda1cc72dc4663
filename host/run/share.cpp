#include "host/run/share.hpp"

#include <algorithm>

namespace rohf {

Stretches stretches_of(const Case& run, const Share& share) {
  const Coil& coil = run.coil;
  Stretches result;
  for (std::size_t i = 0; i < share.count;) {
    const std::size_t site = share.point(i) / coil.slices;
    const std::size_t next = std::min(
        share.count, ((site + 1) * coil.slices - share.first + share.stride - 1) / share.stride);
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

std::vector<Share> split_points(const Case& run, int ranks) {
  const std::size_t points = run.coil.points();
  const std::vector<Region> regions = stretches_of(run, {0, points}).regions;
  std::vector<Share> shares;
  auto region = regions.begin();
  std::size_t region_first = 0;
  std::size_t first = 0;
  for (std::size_t rank = 1; rank < static_cast<std::size_t>(ranks); ++rank) {
    const std::size_t even = points * rank / ranks;
    while (even > region_first + region->points) region_first += (region++)->points;
    const std::size_t sections = (even - region_first + section_points - 1) / section_points;
    const std::size_t cut = region_first + std::min(region->points, sections * section_points);
    shares.push_back({first, cut - first});
    first = cut;
  }
  shares.push_back({first, points - first});
  return shares;
}

}  // namespace rohf
