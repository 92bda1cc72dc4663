#include "host/run/point_values.hpp"

namespace rohf {

PointValues PointValues::of(Driver& driver, Snapshots& snapshots) {
  PointValues values{snapshots.parts(),
                     snapshots.parts(),
                     {},
                     std::bind_front(&Driver::collect, &driver),
                     driver.turn_potentials()};
  std::erase_if(values.at_end, [](const PointArray& array) {
    return array.name == row_of(Quantity::p_total).name;
  });
  for (std::size_t snapshot = 0; snapshot < snapshots.taken(); ++snapshot)
    values.snapshots.push_back(snapshots.array(snapshot));
  return values;
}

PointValues PointValues::in_memory(std::size_t points, LossTally& loss) const {
  const auto copy_of = [&](const PointArray& array, bool counts) {
    const auto numbers = std::make_shared<std::vector<double>>();
    numbers->reserve(points * array.width);
    collect(array, [&](std::size_t first, std::span<const double> piece) {
      if (counts) loss.add(array, first, piece);
      numbers->insert(numbers->end(), piece.begin(), piece.end());
    });
    return PointArray{array.name, array.unit, array.width,
                      [numbers, width = array.width](std::size_t first, std::span<double> piece) {
                        std::copy_n(numbers->data() + first * width, piece.size(), piece.begin());
                      }};
  };
  PointValues copy{.turn_potentials = turn_potentials};
  for (const PointArray& array : at_end) copy.at_end.push_back(copy_of(array, true));
  for (const PointArray& part : parts) copy.parts.push_back({part.name, part.unit, part.width});
  for (const PointArray& array : snapshots) copy.snapshots.push_back(copy_of(array, false));
  copy.collect = [points](const PointArray& array, const Driver::Take& take) {
    for (std::size_t first = 0; first < points; first += piece_points) {
      std::vector<double> piece(std::min(piece_points, points - first) * array.width);
      array.read(first, piece);
      take(first, piece);
    }
  };
  return copy;
}

}  // namespace rohf
