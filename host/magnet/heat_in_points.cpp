#include "host/magnet/heat_model.hpp"
#include "host/magnet/rank_sums.hpp"

namespace rohf {
namespace {

using kernels::OfTrial;

/// How far a step's temperatures may lie from the straight line through the steps before it.
constexpr double typical_change = 2e-3;    // of the units' mean temperatures, as a root mean square
constexpr double largest_change = 1.5e-2;  // of any one of those

CoilPlace place_of(const Coil& coil, std::size_t turn, std::size_t place) {
  const std::size_t site = coil.turns[turn].sites[place / coil.slices];
  return {site, coil.position(site * coil.slices + place % coil.slices)[2]};
}

class HeatInPoints final : public HeatModel {
public:
  HeatInPoints(const MagnetPlan& plan, std::size_t sections, const TurnLayout& layout,
               HeatedEngine* engine, const Ranks& ranks)
      : HeatModel(plan),
        columns_(kernels::trial_columns(static_cast<int>(sections))),
        layout_(layout),
        engine_(engine),
        ranks_(ranks) {}

  std::vector<double> complete(std::vector<double> sums) override {
    return ranks_.size() > 1 ? engine_->by_slice() : sums;
  }
  [[nodiscard]] std::vector<double> gather(std::vector<double> own) const override {
    return fold_over_ranks(ranks_, own, columns_, plan_.coil.turns.size());
  }

  void respond(const HeatedEngine::Step& step, const Columns<OfTrial>& sums,
               std::span<const double> /*rest*/, Bath* bath,
               CoilResponse& response) const override {
    const Coil& coil = plan_.coil;
    double squares = 0;
    double change = -1;
    for (std::size_t t = 0; t < coil.turns.size(); ++t) {
      response.turn_resistances.push_back({sums(OfTrial::resistance, t)});
      response.turn_quenched.push_back(sums(OfTrial::peak_load, t) > 1);
      if (sums(OfTrial::hottest, t) > response.hottest) {
        response.hottest = sums(OfTrial::hottest, t);
        response.hottest_at = place_of(coil, t, sums.place(OfTrial::hottest, t));
      }
      squares += sums(OfTrial::squared_change, t);
      if (sums(OfTrial::change, t) > change) {
        change = sums(OfTrial::change, t);
        response.changing_at = place_of(coil, t, sums.place(OfTrial::change, t));
      }
    }
    if (bath != nullptr) bath->take(step.to_turns, sums, response.heat);
    const double typical =
        std::sqrt(squares / static_cast<double>(coil.turns.size() * coil.slices));
    response.heat_error = response.unsettled =
        plan_.accuracy * std::max(typical / typical_change, change / largest_change) /
        leniency(step.dt);
  }

  void make_normal(std::span<const std::size_t> turns,
                   const std::optional<Spot>& /*spot*/) override {
    for (const std::size_t turn : turns) made_normal_[turn] = 1;
    write_normal_flags();
  }

  void resume() override {
    write_normal_flags();
    if (engine_ != nullptr) engine_->refresh();
  }

private:
  void write_normal_flags() const {
    if (engine_ == nullptr) return;
    std::vector<double> flags(layout_.points());
    layout_.for_each_point([&](std::size_t site, std::size_t, std::size_t point) {
      flags[point] = made_normal_[plan_.coil.sites[site].turn];
    });
    engine_->write(kernels::OfPoint::made_normal, 0, flags);
  }

  int columns_;
  const TurnLayout& layout_;
  HeatedEngine* engine_;
  const Ranks& ranks_;
};

}  // namespace

std::unique_ptr<HeatModel> heat_in_points(const MagnetPlan& plan, std::size_t sections,
                                          const TurnLayout& layout, HeatedEngine* engine,
                                          const Ranks& ranks) {
  return std::make_unique<HeatInPoints>(plan, sections, layout, engine, ranks);
}

}  // namespace rohf
