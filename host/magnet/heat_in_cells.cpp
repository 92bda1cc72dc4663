#include "host/magnet/heat_model.hpp"

namespace rohf {
namespace {

using kernels::OfStretch;
using kernels::ToTurn;

/// How far a cell's temperature may rise in a step, as a share of it.
constexpr double largest_rise = 0.06;

TurnResistance resistance_of(const Columns<OfStretch>& sums, std::size_t turn) {
  const double resistance = sums(OfStretch::resistance, turn);
  if (!(resistance > 0)) return {};
  const double centre = sums(OfStretch::resistance_moment, turn) / resistance;
  const double variance = sums(OfStretch::resistance_spread, turn) / resistance - centre * centre;
  const double half = std::sqrt(3 * std::max(variance, 1e-12));
  return {resistance, std::max(centre - half, 0.0), std::min(centre + half, 1.0)};
}

class HeatInCells final : public HeatModel {
public:
  HeatInCells(const MagnetPlan& plan, std::size_t sections, const CellMesh& mesh,
              std::unique_ptr<Lengthwise> cells)
      : HeatModel(plan),
        of_points_(kernels::trial_columns(static_cast<int>(sections)) * plan.coil.turns.size()),
        mesh_(mesh),
        cells_(std::move(cells)) {}

  void reset() override {
    if (cells_) cells_->reset();
  }
  void prepare(HeatedEngine::Step& step) override {
    dt_ = step.dt;
    if (cells_) step.to_cells = cells_->prepare();
  }

  /// After the points' sums come [OfStretch][turn], and whether each turn has quenched.
  std::vector<double> complete(std::vector<double> sums) override {
    const std::vector<double> told = cells_->finish(dt_, std::span(sums).subspan(of_points_));
    sums.resize(of_points_);
    sums.insert(sums.end(), told.begin(), told.end());
    return sums;
  }

  void respond(const HeatedEngine::Step& step, const Columns<kernels::OfTrial>& /*points*/,
               std::span<const double> all, Bath* bath, CoilResponse& response) const override {
    const std::vector<Turn>& turns = plan_.coil.turns;
    Columns<OfStretch> sums(turns.size());
    std::copy_n(all.begin(), sums.values.size(), sums.values.begin());
    double rise = 0;
    for (std::size_t t = 0; t < turns.size(); ++t) {
      const auto place = [&](OfStretch peak) {
        return CoilPlace{turns[t].sites[turns[t].sites.size() / 2],
                         mesh_.middle(sums.place(peak, t)) * plan_.coil.scale_of(turns[t])};
      };
      response.turn_resistances.push_back(resistance_of(sums, t));
      response.turn_quenched.push_back(all[sums.values.size() + t] != 0);
      response.power[Quantity::p_joule] +=
          sums(OfStretch::resistance, t) * std::pow(step.to_turns(ToTurn::mean_current, t), 2);
      if (sums(OfStretch::hottest, t) > response.hottest) {
        response.hottest = sums(OfStretch::hottest, t);
        response.hottest_at = place(OfStretch::hottest);
      }
      if (sums(OfStretch::rise, t) > rise) {
        rise = sums(OfStretch::rise, t);
        response.changing_at = place(OfStretch::rise);
      }
    }
    if (bath != nullptr) bath->take(sums, response.heat);
    response.heat_error = plan_.accuracy * std::pow(rise / largest_rise, 2);
  }

  void commit() override {
    if (cells_) cells_->commit();
  }
  void make_normal(std::span<const std::size_t> turns, const std::optional<Spot>& spot) override {
    if (!cells_) return;
    for (const std::size_t turn : turns) cells_->make_normal(turn, spot);
  }

  [[nodiscard]] const Lengthwise* lengthwise() const override { return cells_.get(); }
  std::vector<Carried> carried() override {
    std::vector<Carried> all = HeatModel::carried();
    if (cells_) carry(all, "lengthwise", cells_->carried());
    return all;
  }
  void resume() override {
    if (cells_) cells_->resume();
  }

private:
  std::size_t of_points_;  ///< how many sums the points have
  const CellMesh& mesh_;
  std::unique_ptr<Lengthwise> cells_;
  double dt_ = 0;  ///< of the step that is being tried
};

}  // namespace

std::unique_ptr<HeatModel> heat_in_cells(const MagnetPlan& plan, std::size_t sections,
                                         const CellMesh& mesh, std::unique_ptr<Lengthwise> cells) {
  return std::make_unique<HeatInCells>(plan, sections, mesh, std::move(cells));
}

}  // namespace rohf
