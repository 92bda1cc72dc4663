#include "host/engine/piece_fields.hpp"

#include "kernels/item_jobs.hpp"
#include "kernels/team_jobs.hpp"

namespace rohf {
namespace {

constexpr auto piece_columns = static_cast<std::size_t>(kernels::OfPiece::count);

}  // namespace

PieceFields::PieceFields(const Setup& setup, const Engine& engine, const kernels::HeatJob& points,
                         void* pattern)
    : store_(engine),
      pieces_(setup.pieces),
      fields_(store_.allocate(2 * pieces_)),
      factors_(store_.allocate(setup.first_columns.size() + kernels::member_lanes)) {
  spread_ = {points.points, store_.place(setup.piece_of_point), fields_, pattern,
             points.pattern_is_single};
  product_ = {std::ssize(setup.first_columns),
              store_.place(setup.first_columns),
              store_.place(setup.row_starts),
              store_.place(setup.entries),
              factors_,
              store_.allocate(setup.first_columns.size())};

  std::vector<std::int32_t> listed;
  for (std::int32_t point = 0; point < points.points; ++point) {
    if (setup.lengths[point] > 0) listed.push_back(point);
  }
  std::ranges::stable_sort(listed, {},
                           [&](std::int32_t point) { return setup.piece_of_point[point]; });
  std::vector<std::int32_t> bounds;
  std::vector<double> lengths;
  for (std::int32_t i = 0; i < std::ssize(listed); ++i) {
    const auto piece = static_cast<std::size_t>(setup.piece_of_point[listed[i]]);
    if (i == 0 || piece != piece_of_segment_.back() ||
        i - bounds.back() == kernels::GatherJob::longest_segment) {
      bounds.push_back(i);
      piece_of_segment_.push_back(piece);
    }
    lengths.push_back(setup.lengths[listed[i]]);
  }
  bounds.push_back(static_cast<std::int32_t>(listed.size()));
  gather_ = {points.points,
             std::ssize(piece_of_segment_),
             store_.place(bounds),
             store_.place(listed),
             store_.place(lengths),
             points.results[static_cast<int>(Quantity::mx)],
             points.results[static_cast<int>(Quantity::my)],
             points.curvatures,
             store_.allocate(piece_columns * piece_of_segment_.size())};
}

void PieceFields::apply(const std::vector<double>& fields) {
  store_.send(fields_, fields);
  store_.device().run(spread_);
}

std::vector<double> PieceFields::sums() const {
  std::vector<double> sums(piece_columns * pieces_);
  if (gather_.segments == 0) return sums;
  std::vector<double> segments(piece_columns * piece_of_segment_.size());
  store_.device().run(gather_);
  store_.fetch(gather_.sums, segments);
  for (std::size_t i = 0; i < segments.size(); ++i)
    sums[piece_of_segment_[i / piece_columns] * piece_columns + i % piece_columns] += segments[i];
  return sums;
}

std::vector<double> PieceFields::product(const std::vector<double>& vector) {
  std::vector<double> result(product_.rows);
  store_.send(factors_, vector);
  store_.device().run(kernels::TeamJob(product_));
  store_.fetch(product_.to, result);
  return result;
}

}  // namespace rohf
