#include "host/magnet/lengthwise.hpp"

#include <algorithm>

namespace rohf {

using kernels::OfCell;
using kernels::OfStretch;

Lengthwise::Lengthwise(const MagnetPlan& plan, const CellMesh& mesh, TurnTables tables,
                       TurnCells& cells)
    : mesh_(mesh),
      tables_(std::move(tables)),
      cells_(cells),
      heaters_(plan),
      heated_lengths_(plan.coil.turns.size()) {
  for (const Heater& heater : plan.heaters) {
    for (const std::size_t turn : heater.turns)
      heated_lengths_[turn] += heater.bare_until(mesh.edges.back()) - heater.bare_until(0);
  }
  reset();
}

void Lengthwise::reset() {
  heaters_.reset();
  committed_ = Columns<OfStretch>(heated_lengths_.size());
  for (std::size_t turn = 0; turn < committed_.rows; ++turn)
    committed_(OfStretch::cold_length, turn) = mesh_.edges.back();
  tried_ = committed_;
  has_outlook_ = false;
}

std::vector<double> Lengthwise::prepare(std::span<const double> currents,
                                        std::optional<double> clock, double dt) {
  if (!has_outlook_) cells_.look_ahead(tables_.outlook(currents, committed_));
  has_outlook_ = true;
  std::vector<double> temperatures(heated_lengths_.size());
  for (std::size_t turn = 0; turn < temperatures.size(); ++turn) {
    if (heated_lengths_[turn] > 0)
      temperatures[turn] = committed_(OfStretch::heated_warmth, turn) / heated_lengths_[turn];
  }
  return heaters_.trial(clock.value_or(-HUGE_VAL), dt, temperatures);
}

std::vector<double> Lengthwise::finish(std::span<const double> stretches) {
  std::ranges::copy(stretches, tried_.values.begin());
  std::vector<double> quenched(tried_.rows);
  for (std::size_t turn = 0; turn < quenched.size(); ++turn) {
    const bool has_zone = tried_(OfStretch::cold_length, turn) < (1 - 1e-9) * mesh_.edges.back();
    quenched[turn] = has_zone || tried_(OfStretch::hottest, turn) > tables_.onset(turn) ? 1 : 0;
  }
  return quenched;
}

void Lengthwise::commit() {
  committed_.values = tried_.values;
  heaters_.commit();
  has_outlook_ = false;
}

void Lengthwise::make_normal(std::size_t turn, const std::optional<Spot>& spot) {
  const Spot stretch = spot.value_or(Spot{0, mesh_.edges.back()});
  const CellMesh::Cover cover = mesh_.cover_of(stretch);
  cells_.raise(OfCell::from_start, turn, cover.first, cover.from_start);
  cells_.raise(OfCell::from_end, turn, cover.first, cover.from_end);
  // Until the next step adds it up, all that matters is whether some is left, and not all.
  double& cold = committed_(OfStretch::cold_length, turn);
  cold = std::min(cold, mesh_.edges.back() - (stretch.to - stretch.from));
  has_outlook_ = false;
}

std::vector<double> Lengthwise::picture(std::size_t bins) const {
  const std::vector<double> temperatures = cells_.read(OfCell::temperature);
  const std::vector<double> from_start = cells_.read(OfCell::from_start);
  const std::vector<double> from_end = cells_.read(OfCell::from_end);
  std::vector<double> picture(heated_lengths_.size() * bins);
  for (std::size_t bin = 0; bin < bins; ++bin) {
    const double width = mesh_.edges.back() / static_cast<double>(bins);
    const auto [first, end] =
        mesh_.cells_of({width * static_cast<double>(bin), width * static_cast<double>(bin + 1)});
    for (std::size_t turn = 0; turn < heated_lengths_.size(); ++turn) {
      double hottest = 0;
      bool is_normal = false;
      for (std::size_t i = turn * mesh_.size() + first; i < turn * mesh_.size() + end; ++i) {
        hottest = std::max(hottest, temperatures[i]);
        is_normal = is_normal || from_start[i] + from_end[i] > 0;
      }
      picture[turn * bins + bin] = is_normal ? hottest : -hottest;
    }
  }
  return picture;
}

std::vector<Carried> Lengthwise::carried() {
  std::vector<Carried> all{{.name = "stretches", .place = &committed_.values, .may_lack = true}};
  carry(all, "heaters", heaters_.carried());
  return all;
}

}  // namespace rohf
