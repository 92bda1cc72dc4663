#pragma once

#include "host/magnet/bath.hpp"
#include "host/magnet/lengthwise.hpp"
#include "host/magnet/turn_layout.hpp"

namespace rohf {

/// What has a coil's temperatures and resistances: its points, or cells along its turns. The calls
/// are listed in the order of a step.
class HeatModel {
public:
  HeatModel(const HeatModel&) = delete;
  HeatModel& operator=(const HeatModel&) = delete;
  virtual ~HeatModel() = default;

  virtual void reset() { std::ranges::fill(made_normal_, 0); }
  virtual void prepare(HeatedEngine::Step& /*step*/) {}
  /// What this rank has to tell of a pass, from its engine's sums.
  [[nodiscard]] virtual std::vector<double> complete(std::vector<double> sums) = 0;
  /// On rank 0, that of the whole coil. It involves all of several ranks.
  [[nodiscard]] virtual std::vector<double> gather(std::vector<double> own) const { return own; }
  /// Gives a response its temperatures, resistances and error. `rest` follows the points' sums.
  virtual void respond(const HeatedEngine::Step& step, const Columns<kernels::OfTrial>& points,
                       std::span<const double> rest, Bath* bath, CoilResponse& response) const = 0;
  virtual void commit() {}
  virtual void make_normal(std::span<const std::size_t> turns, const std::optional<Spot>& spot) = 0;

  /// Null unless this rank has cells.
  [[nodiscard]] virtual const Lengthwise* lengthwise() const { return nullptr; }
  /// What the host has of the committed state. After it has been written, call resume().
  [[nodiscard]] virtual std::vector<Carried> carried() { return {{"made_normal", &made_normal_}}; }
  virtual void resume() = 0;

protected:
  explicit HeatModel(const MagnetPlan& plan) : plan_(plan), made_normal_(plan.coil.turns.size()) {}

  const MagnetPlan& plan_;
  std::vector<double> made_normal_;  ///< 1 for each turn whose points are; every state file has it
};

/// Each point has a temperature, which is given or is found across its turn. The engine is null on
/// a rank that has no points.
std::unique_ptr<HeatModel> heat_in_points(const MagnetPlan& plan, std::size_t sections,
                                          const TurnLayout& layout, HeatedEngine* engine,
                                          const Ranks& ranks);
/// Cells along the turns have the heat. They are null on all ranks but the first.
std::unique_ptr<HeatModel> heat_in_cells(const MagnetPlan& plan, std::size_t sections,
                                         const CellMesh& mesh, std::unique_ptr<Lengthwise> cells);

/// A turn that quenches bends its temperature sharply, but a brief step can misplace that moment by
/// no more than its own length. So the bounds on the points' temperatures widen by this for a step
/// (s).
inline double leniency(double dt) {
  constexpr double brief_step = 2e-3;
  return dt > 0 ? std::clamp(std::sqrt(brief_step / dt), 1.0, 8.0) : 1;
}

}  // namespace rohf
