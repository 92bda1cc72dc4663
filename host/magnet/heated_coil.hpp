#pragma once

#include "host/coil/harmonics.hpp"
#include "host/magnet/field_stage.hpp"
#include "host/magnet/heat_model.hpp"

namespace rohf {

/// A magnet's winding, with its losses and its heat. Every rank gets the same response, to the last
/// bit and on any number of ranks.
class HeatedCoil {
public:
  using Currents = std::span<const double>;

  HeatedCoil(const MagnetPlan& plan, const Sections& sections, const Inductance& inductance,
             const Options& options, const Ranks& ranks);

  /// The slow ramp from the initial temperatures, as a trial.
  [[nodiscard]] CoilResponse start(Currents currents);
  /// `clock` is the heaters', and none before they are fired.
  [[nodiscard]] CoilResponse trial(double dt, Currents start, Currents end,
                                   std::optional<double> clock);
  void commit();
  void make_normal(std::span<const std::size_t> turns, const std::optional<Spot>& spot) {
    heat_->make_normal(turns, spot);
  }

  /// On rank 0: of the last trial, at these currents.
  [[nodiscard]] FieldErrors field_errors(Currents currents);
  /// On rank 0: each site's temperature in its hottest slice.
  [[nodiscard]] std::vector<double> hottest_by_site() const;

  [[nodiscard]] const TurnLayout& layout() const { return layout_; }
  /// These three are null on a rank that has none.
  [[nodiscard]] HeatedEngine* points() const { return engine_.get(); }
  [[nodiscard]] const Lengthwise* lengthwise() const { return heat_->lengthwise(); }
  [[nodiscard]] const CellMesh* mesh() const { return mesh_ ? &*mesh_ : nullptr; }

  /// Null if the magnet has none.
  [[nodiscard]] const MetalCurrents* metal() const {
    return plan_.metal.empty() ? nullptr : &field_->metal();
  }

  /// What the host has of the committed state. After it has been written, call resume().
  [[nodiscard]] std::vector<Carried> carried();
  void resume() { heat_->resume(); }

private:
  [[nodiscard]] HeatedEngine::Step step_of(double dt, Currents start, Currents end);
  /// Hands the turns the heat that does not come from their own strands.
  void prepare_pass(bool is_first, HeatedEngine::Step& step);
  /// Returns [OfTrial][turn], and then the heat model's own sums.
  [[nodiscard]] std::vector<double> pass(const HeatedEngine::Step& step);
  [[nodiscard]] CoilResponse respond(const HeatedEngine::Step& step,
                                     const std::vector<double>& sums);
  void add_moments(Currents currents, const Columns<kernels::OfTrial>& sums,
                   CoilResponse& response) const;

  const MagnetPlan& plan_;
  const Sections& sections_;
  const Inductance& inductance_;
  const Ranks& ranks_;
  TurnLayout layout_;
  std::optional<CellMesh> mesh_;
  std::unique_ptr<HeatedEngine> engine_;
  std::unique_ptr<HeatModel> heat_;
  std::optional<CableLosses> cables_;
  std::optional<Bath> bath_;
  std::optional<Harmonics> harmonics_;
  std::optional<FieldStage> field_;
  std::vector<Multipoles> of_sections_;    ///< per ampere
  std::vector<double> tried_resistances_;  ///< of each turn, Ohm/m
};

}  // namespace rohf
