#pragma once

#include "host/coil/inductance.hpp"
#include "host/engine/heated_engine.hpp"

namespace rohf {

/// What the cells of each turn need to know of its strands at the present currents: how much of the
/// current its copper carries at each temperature, and how fast its fronts run.
///
/// The first comes from the strands' own model, in a few fields that stand for those of the turn.
class TurnTables {
public:
  TurnTables(const MagnetPlan& plan, const Sections& sections, const Inductance& inductance,
             const HeatedEngine::Setup& setup, const Options& options);

  /// `state` is the committed one, [OfStretch][turn].
  const TurnCells::Outlook& outlook(std::span<const double> currents,
                                    const Columns<kernels::OfStretch>& state);
  /// K, at which a turn's most loaded strand passed Ic in the last outlook.
  [[nodiscard]] double onset(std::size_t turn) const { return onsets_[turn]; }
  /// J/m, that take a turn from the bath to that.
  [[nodiscard]] double heat_to_quench(std::size_t turn) const;

private:
  /// Some strands of a turn, by the rank of their fields, and the engine's points for them.
  struct Group {
    std::size_t first, end, first_point;
  };
  /// The turn that another joins at z = 0, and at the far end.
  using Joints = std::array<std::optional<std::size_t>, 2>;

  [[nodiscard]] Engine make_engine(const Options& options);
  void find_fields(std::span<const double> currents);
  void find_shares();

  const MagnetPlan& plan_;
  const Sections& sections_;
  const Inductance& inductance_;
  std::vector<kernels::CellRow> rows_;
  std::vector<kernels::HeatMaterial> materials_;
  std::vector<double> tables_;
  std::vector<std::vector<Group>> groups_;  ///< of each turn
  std::vector<Joints> joints_;
  std::vector<double> currents_, fields_, temperatures_, resistances_, loads_;  ///< of each point
  Engine engine_;
  TurnCells::Outlook outlook_;
  std::vector<double> onsets_;
  std::vector<double> tabulated_at_;  ///< the currents that the fields and the shares are for
};

}  // namespace rohf
