#pragma once

#include "host/run/run_plan.hpp"
#include "rohf/engine.hpp"

namespace rohf {

/// The order in which a run takes a coil's points: the coil's own, unless that mixes the types of
/// strand or the circuits so finely that an engine would have too little of each at a time.
class PointOrder {
public:
  /// The coil's own order.
  explicit PointOrder(const Coil& coil) : slices_(coil.slices) {}
  static PointOrder for_speed(const RunPlan& run);

  [[nodiscard]] bool is_own() const { return sites_.empty(); }
  [[nodiscard]] std::size_t point_at(std::size_t place) const { return moved(sites_, place); }
  [[nodiscard]] std::size_t place_of(std::size_t point) const { return moved(places_, point); }

private:
  [[nodiscard]] std::size_t moved(const std::vector<std::size_t>& sites, std::size_t i) const {
    return sites.empty() ? i : sites[i / slices_] * slices_ + i % slices_;
  }

  std::size_t slices_;
  std::vector<std::size_t> sites_, places_;
};

/// Some of a coil's points, evenly spaced in an order.
struct Share {
  const PointOrder* order;
  std::size_t first = 0, count = 0, stride = 1;

  [[nodiscard]] std::size_t point(std::size_t i) const {
    return order->point_at(first + i * stride);
  }
  /// Of each of its points.
  [[nodiscard]] std::vector<std::int32_t> sites(const Coil& coil) const {
    std::vector<std::int32_t> all(count);
    for (std::size_t i = 0; i < count; ++i)
      all[i] = static_cast<std::int32_t>(point(i) / coil.slices);
    return all;
  }
};

/// Runs of a share's points that have one type of strand and one circuit.
struct Stretches {
  std::vector<Region> regions;
  std::vector<std::size_t> circuits;  ///< of each region
};
Stretches stretches_of(const RunPlan& run, const Share& share);
/// Those of the whole coil, in its own order.
std::vector<Region> regions_of(const RunPlan& run);

/// Nearly equal shares, cut between chunks so that the sums do not depend on their number. A
/// share may be empty.
std::vector<Share> split_points(const RunPlan& run, const PointOrder& order, int ranks);

}  // namespace rohf
