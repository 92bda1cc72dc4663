#include "host/magnet/lengthwise.hpp"

#include <algorithm>

#include "host/coil/zone_bin.hpp"

namespace rohf {

using kernels::OfCell;
using kernels::OfRow;
using kernels::OfStretch;

Lengthwise::Lengthwise(const MagnetPlan& plan, const CellMesh& mesh, TurnCells& cells)
    : mesh_(mesh),
      cells_(cells),
      heaters_(plan, cells.heaters()),
      heated_lengths_(plan.coil.turns.size()),
      joints_(heated_lengths_.size()),
      outlooks_(heated_lengths_.size()) {
  const double whole = mesh.edges.back();
  for (const Turn& turn : plan.coil.turns) lengths_.push_back(plan.coil.length_of(turn));
  for (const Heater& heater : plan.heaters) {
    for (const std::size_t turn : heater.turns)
      heated_lengths_[turn] +=
          (heater.bare_on_mesh(whole) - heater.bare_on_mesh(0)) * lengths_[turn] / whole;
  }
  join_turns(plan);
  reset();
}

/// In a straight coil a conductor hands its current on at the end that this flows to. A solenoid's
/// wire goes on round, into any turn that lies against the last.
void Lengthwise::join_turns(const MagnetPlan& plan) {
  const Coil& coil = plan.coil;
  const std::vector<std::size_t>& order = plan.winding_order;
  const auto flows_to = [&](std::size_t turn) {
    return coil.sites[coil.turns[turn].sites[0]].current > 0 ? 1 : 0;
  };
  constexpr std::array ends{OfStretch::normal_at_start, OfStretch::normal_at_end};
  for (std::size_t i = 1; i < order.size(); ++i) {
    const std::size_t from = order[i - 1], to = order[i];
    const int leaves = flows_to(from), enters = 1 - flows_to(to);
    const bool is_joined = coil.geometry == Geometry::solenoid
                               ? coil.lie_together(coil.turns[from], coil.turns[to])
                               : leaves == enters;
    if (!is_joined) continue;  // a lead lies between them
    joints_[from][leaves] = {to, ends[enters]};
    joints_[to][enters] = {from, ends[leaves]};
  }
}

void Lengthwise::reset() {
  heaters_.reset();
  committed_ = Columns<OfStretch>(lengths_.size());
  std::ranges::copy(lengths_, &committed_(OfStretch::cold_length, 0));
  tried_ = committed_;
  normal_steps_.assign(lengths_.size(), 0);
}

std::vector<double> Lengthwise::prepare() const {
  Columns<OfRow> rows(lengths_.size());
  std::vector<double> temperatures(rows.rows);
  for (std::size_t t = 0; t < rows.rows; ++t) {
    const auto& [at_start, at_end] = joints_[t];
    rows(OfRow::entering_start, t) = at_start ? committed_(at_start->end, at_start->turn) : 0;
    rows(OfRow::entering_end, t) = at_end ? committed_(at_end->end, at_end->turn) : 0;
    const bool is_entered = rows(OfRow::entering_start, t) + rows(OfRow::entering_end, t) > 0;
    const bool has_cold = committed_(OfStretch::cold_length, t) > 0;
    rows(OfRow::has_cold, t) = has_cold ? 1 : 0;
    rows(OfRow::has_fronts, t) = has_cold && (is_entered || has_zone(committed_, t)) ? 1 : 0;
    rows(OfRow::has_covers, t) = normal_steps_[t] < 2 ? 1 : 0;
    // Before the first step nothing has been added up, and no heater is on.
    temperatures[t] =
        heated_lengths_[t] > 0 ? committed_(OfStretch::heated_warmth, t) / heated_lengths_[t] : 0;
  }
  heaters_.prepare(temperatures, rows.values);
  return rows.values;
}

std::vector<double> Lengthwise::finish(double dt, std::span<const double> outputs) {
  for (std::vector<double>* part : {&tried_.values, &outlooks_.values}) {
    std::ranges::copy(outputs.first(part->size()), part->begin());
    outputs = outputs.subspan(part->size());
  }
  heaters_.finish(dt, outputs);
  std::vector<double> told = tried_.values;
  for (std::size_t t = 0; t < tried_.rows; ++t) {
    const bool shares = tried_(OfStretch::hottest, t) > outlooks_(kernels::OfOutlook::onset, t);
    told.push_back(shares || has_zone(tried_, t) ? 1 : 0);
  }
  return told;
}

void Lengthwise::commit() {
  for (std::size_t t = 0; t < tried_.rows; ++t)
    normal_steps_[t] += committed_(OfStretch::cold_length, t) > 0 ? 0 : 1;
  committed_.values = tried_.values;
  heaters_.commit();
}

void Lengthwise::make_normal(std::size_t turn, const std::optional<Spot>& spot) {
  const double whole = mesh_.edges.back();
  const Spot stretch = spot.value_or(Spot{0, whole});
  const CellMesh::Cover cover = mesh_.cover_of(stretch);
  cells_.raise(OfCell::from_start, turn, cover.first, cover.from_start);
  cells_.raise(OfCell::from_end, turn, cover.first, cover.from_end);
  // Until the next step adds it up, all that matters is whether some is left, and not all.
  double& cold = committed_(OfStretch::cold_length, turn);
  cold = std::min(cold, lengths_[turn] * (1 - (stretch.to - stretch.from) / whole));
}

std::vector<double> Lengthwise::picture(std::size_t bins) const {
  const std::vector<double> temperatures = cells_.read(OfCell::temperature);
  const std::vector<double> from_start = cells_.read(OfCell::from_start);
  const std::vector<double> from_end = cells_.read(OfCell::from_end);
  const std::vector<double>& edges = mesh_.edges;
  const double width = edges.back() / static_cast<double>(bins);
  std::vector<double> picture;
  picture.reserve(lengths_.size() * bins);
  for (std::size_t turn = 0; turn < lengths_.size(); ++turn) {
    for (std::size_t bin = 0, first = 0; bin < bins; ++bin) {
      const double low = width * static_cast<double>(bin), high = low + width;
      const auto overlap = [&](double from, double to) {
        return std::max(0.0, std::min(to, high) - std::max(from, low));
      };
      double normal = 0, normal_warmth = 0, warmth = 0;
      while (edges[first + 1] <= low) ++first;
      for (std::size_t cell = first; cell < mesh_.size() && edges[cell] < high; ++cell) {
        const std::size_t i = turn * mesh_.size() + cell;
        const double all = overlap(edges[cell], edges[cell + 1]);
        const double own =
            all - overlap(edges[cell] + from_start[i], edges[cell + 1] - from_end[i]);
        normal += own;
        normal_warmth += own * temperatures[i];
        warmth += all * temperatures[i];
      }
      picture.push_back((normal > 1e-6 * width ? ZoneBin{normal_warmth / normal, normal / width}
                                               : ZoneBin{warmth / width, 0})
                            .packed());
    }
  }
  return picture;
}

std::vector<Carried> Lengthwise::carried() {
  std::vector<Carried> all{{.name = "stretches", .place = &committed_.values, .may_lack = true}};
  carry(all, "heaters", heaters_.carried());
  return all;
}

void Lengthwise::resume() {
  heaters_.resume();
  std::ranges::fill(normal_steps_, 0);
}

}  // namespace rohf
