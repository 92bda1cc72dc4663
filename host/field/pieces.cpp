#include "host/field/pieces.hpp"

#include <numeric>
#include <queue>

#include "host/engine/datasheet.hpp"
#include "host/field/outline.hpp"

namespace rohf {
namespace {

/// Strands that filled their piece would have no positive energy.
constexpr double fullest = 0.96;

void cut_turn(const MagnetPlan& plan, const Turn& turn, std::vector<Piece>& pieces) {
  const Outline outline(plan, turn);
  const std::size_t strands = turn.sites.size();
  const std::size_t columns = (strands + 1) / 2;
  const std::size_t count = columns < 3 ? 1 : 3;
  const auto strands_before = [&](std::size_t piece) {
    return std::min(strands, 2 * ((columns * piece + count / 2) / count));
  };
  for (std::size_t i = 0; i < count; ++i) {
    const std::span own =
        std::span(turn.sites).first(strands_before(i + 1)).subspan(strands_before(i));
    const double from = static_cast<double>(strands_before(i)) / static_cast<double>(strands);
    const double to = static_cast<double>(strands_before(i + 1)) / static_cast<double>(strands);
    const auto corners = [&](double swell) {
      return Polygon{outline.at(from, -swell), outline.at(to, -swell), outline.at(to, swell),
                     outline.at(from, swell)};
    };
    const double area = signed_area(corners(1));
    const double swell = std::max(
        1.0, static_cast<double>(own.size()) * area_of(plan.strand_of(turn)) / (fullest * area));
    pieces.push_back({{own.begin(), own.end()},
                      corners(swell),
                      outline.at((from + to) / 2, 0),
                      outline.axis,
                      swell * area * plan.coil.sites[own[own.size() / 2]].length});
  }
}

/// Small pieces that become one: a rectangle with their centre and their spread.
class Cluster {
public:
  explicit Cluster(std::vector<const Piece*> members) : members_(std::move(members)) {
    Place squares;
    for (const Piece* piece : members_) {
      squares += piece->axis * piece->axis;
      middle_ += piece->middle / static_cast<double>(members_.size());
    }
    axis_ = std::polar(1.0, std::arg(squares) / 2);
    for (const Piece* piece : members_) {
      const Place offset = (piece->middle - middle_) / axis_;
      const Place own(std::abs(piece->corners[1] - piece->corners[0]),
                      std::abs(piece->corners[2] - piece->corners[1]));
      size_ += Place(12 * std::pow(offset.real(), 2) + std::pow(own.real(), 2),
                     12 * std::pow(offset.imag(), 2) + std::pow(own.imag(), 2)) /
               static_cast<double>(members_.size());
    }
    size_ = {std::sqrt(size_.real()), std::sqrt(size_.imag())};
  }

  /// m2, or 0 if it cannot be split.
  [[nodiscard]] double coarseness() const { return members_.size() > 1 ? std::norm(size_) : 0; }
  bool operator<(const Cluster& other) const { return coarseness() < other.coarseness(); }

  /// Across the longer side, or the shorter if all lie level along that. A row stays whole.
  [[nodiscard]] std::array<Cluster, 2> halves() const {
    const Place longer = size_.real() >= size_.imag() ? axis_ : axis_ * Place(0, 1);
    std::array<std::vector<const Piece*>, 2> sides;
    for (const Place direction : {longer, longer * Place(0, 1)}) {
      sides = {};
      for (const Piece* piece : members_)
        sides[((piece->middle - middle_) / direction).real() > 1e-7 ? 1 : 0].push_back(piece);
      if (!sides[1].empty()) break;
    }
    if (sides[1].empty()) sides = {{{members_[0]}, {members_.begin() + 1, members_.end()}}};
    return {Cluster(sides[0]), Cluster(sides[1])};
  }

  [[nodiscard]] Piece merged() const {
    if (members_.size() == 1) return *members_[0];
    Piece whole{.middle = middle_, .axis = axis_};
    double area = 0;
    for (const Piece* piece : members_) {
      whole.sites.insert(whole.sites.end(), piece->sites.begin(), piece->sites.end());
      whole.volume += piece->volume;
      area += signed_area(piece->corners);
    }
    const double swell = std::sqrt(std::max(1.0, area / (size_.real() * size_.imag())));
    for (const Place corner : {-size_, std::conj(size_), size_, -std::conj(size_)})
      whole.corners.push_back(middle_ + axis_ * corner * (swell / 2));
    whole.volume *= signed_area(whole.corners) / area;
    return whole;
  }

private:
  std::vector<const Piece*> members_;
  Place middle_, axis_, size_;
};

}  // namespace

std::vector<Piece> cut_into_pieces(const MagnetPlan& plan) {
  const Coil& coil = plan.coil;
  std::vector<Piece> fine;
  for (const Turn& turn : coil.turns) cut_turn(plan, turn, fine);
  if (fine.size() <= most_pieces) return fine;

  std::vector<std::vector<const Piece*>> of_blocks(coil.blocks.size() * plan.yokes.size());
  for (const Piece& piece : fine) {
    of_blocks[coil.sites[piece.sites[0]].block * plan.yokes.size() +
              yoke_around(plan.yokes, piece.middle)]
        .push_back(&piece);
  }
  std::priority_queue<Cluster> clusters;
  for (const auto& members : of_blocks) {
    if (!members.empty()) clusters.emplace(members);
  }
  // Clusters that are alike are all split or none is, so that a symmetric coil stays so.
  for (double last = 0; clusters.top().coarseness() > 0;) {
    const double own = clusters.top().coarseness();
    if (clusters.size() >= (own < 0.999 * last ? most_pieces / 3 : most_pieces)) break;
    last = own;
    const std::array<Cluster, 2> halves = clusters.top().halves();
    clusters.pop();
    for (const Cluster& half : halves) clusters.push(half);
  }
  std::vector<Piece> pieces;
  for (; !clusters.empty(); clusters.pop()) pieces.push_back(clusters.top().merged());
  return pieces;
}

}  // namespace rohf
