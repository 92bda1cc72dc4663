#include "host/coil/cell_mesh.hpp"

#include <algorithm>

namespace rohf {

CellMesh::CellMesh(const MagnetPlan& plan) : edges{0} {
  const double slice_length = plan.coil.sites[0].length / static_cast<double>(plan.coil.slices);
  // A sliver of a cell would hold back the flow of heat through it.
  const double sliver = std::min(plan.cell_length, slice_length) / 20;
  std::vector<double> marks;
  for (const ForcedQuench& quench : plan.quenches) {
    if (quench.spot) marks.insert(marks.end(), {quench.spot->from, quench.spot->to});
  }
  std::ranges::sort(marks);
  const auto fill_to = [&](double end, std::size_t slice) {
    const double start = edges.back();
    const auto count = static_cast<int>(std::ceil((end - start) / plan.cell_length * (1 - 1e-9)));
    for (int cell = 1; cell <= count; ++cell) {
      edges.push_back(std::lerp(start, end, static_cast<double>(cell) / count));
      slices.push_back(static_cast<std::int32_t>(slice));
    }
  };
  auto mark = marks.begin();
  for (std::size_t slice = 0; slice < plan.coil.slices; ++slice) {
    const double end = slice_length * static_cast<double>(slice + 1);
    for (; mark != marks.end() && *mark < end - sliver; ++mark) {
      if (*mark > edges.back() + sliver) fill_to(*mark, slice);
    }
    fill_to(end, slice);
  }
}

CellMesh::Cover CellMesh::cover_of(Spot spot) const {
  const double rounding = 1e-9 * edges.back();
  const auto above = std::upper_bound(edges.begin() + 1, edges.end() - 1, spot.from + rounding);
  if (spot.to < *above - rounding) {
    const double back = *(above - 1) - spot.from;
    const double shift =
        std::ranges::min(back, *above - spot.to, {}, [](double own) { return std::abs(own); });
    spot = {spot.from + shift, spot.to + shift};
  }
  Cover cover{static_cast<std::size_t>(above - edges.begin() - 1)};
  for (std::size_t cell = cover.first;
       cell < size() && (cell == cover.first || edges[cell] < spot.to - rounding); ++cell) {
    const bool has_start = spot.from <= edges[cell] + rounding;
    const bool has_end = spot.to >= edges[cell + 1] - rounding;
    const double covered = has_start && has_end ? length(cell)
                                                : std::min(spot.to, edges[cell + 1]) -
                                                      std::max(spot.from, edges[cell]);
    cover.from_start.push_back(has_start ? covered : 0);
    cover.from_end.push_back(has_end ? covered : 0);
  }
  return cover;
}

std::size_t count_cells(const MagnetPlan& plan) {
  if (plan.cell_length == 0) return 0;
  return plan.coil.turns.size() *
         std::max(plan.coil.slices,
                  static_cast<std::size_t>(plan.coil.sites[0].length / plan.cell_length));
}

double default_cell_length(const MagnetPlan& plan) {
  // A front takes about a millisecond for this, and heat diffuses as far while a heater acts.
  double length = 0.025;
  for (const Heater& heater : plan.heaters) {
    if (heater.plated > 0) length = std::min(length, std::max(heater.bare / 4, 0.005));
  }
  return std::min(length, plan.coil.sites[0].length / 40);
}

}  // namespace rohf
