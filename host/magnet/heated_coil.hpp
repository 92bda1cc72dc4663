#pragma once

#include "host/base/ranks.hpp"
#include "host/coil/inductance.hpp"
#include "host/engine/heated_engine.hpp"
#include "host/magnet/cable_losses.hpp"

namespace rohf {

/// What the winding does in a step, as the circuit and the choice of steps see it.
struct CoilResponse {
  BySection moment_flux{};   ///< Wb
  BySection own_voltage{};   ///< V, of the flux within the strands
  BySection resistance{};    ///< Ohm
  double stored_energy = 0;  ///< J, within the strands and cables
  Ledger power;              ///< W
  double peak_load = 0, hottest = 0;
  std::size_t peak_point = 0, hottest_point = 0;
  /// How far this trial has moved the turns' mean temperatures, as a share of them: the root mean
  /// square, and the most.
  double typical_change = 0, largest_change = 0;
  std::size_t changing_point = 0;  ///< in the turn that has the most
  std::vector<double> turn_resistances, turn_loads;
};

/// The points of a discharging coil. Slices exchange no heat, so each rank takes whole ones, and
/// all get the same response: the sums go turn by turn and slice by slice, on any number of ranks.
class HeatedCoil {
public:
  HeatedCoil(const Case& run, const Inductance& inductance, const Options& options,
             const Ranks& ranks);

  void predict(double dt);
  /// dt = 0 stands for the slow ramp to the initial state.
  [[nodiscard]] CoilResponse trial(double dt, const BySection& start, const BySection& end);
  void commit();
  /// From now on these turns are normal, and no others for that reason.
  void make_normal(const std::vector<bool>& turns);

  /// Null on a rank that has no slice.
  [[nodiscard]] HeatedEngine* points() const { return engine_.get(); }
  [[nodiscard]] std::int64_t local_index(std::size_t point) const;
  [[nodiscard]] CableLosses* cables() { return cables_ ? &*cables_ : nullptr; }

private:
  /// Where a turn's first slice is.
  struct Place {
    std::size_t unit, first_unit, first_point;  ///< the last two are those of its kind of turn
  };

  void lay_out(HeatedEngine::Setup& setup);
  void fill_points(HeatedEngine::Setup& setup) const;
  void link_turns(HeatedEngine::Setup& setup) const;
  [[nodiscard]] std::size_t local_point(std::size_t site, std::size_t slice) const;
  /// Calls `visit(site, slice of the coil, the engine's point)` for each point of this rank.
  template <class Visit>
  void for_each_point(const Visit& visit) const;
  /// Adds up the ranks' [turn][slice][OfTrial] to [turn][column].
  [[nodiscard]] std::vector<double> by_turn(const std::vector<double>& own) const;

  const Case& run_;
  const Inductance& inductance_;
  const Ranks& ranks_;
  std::size_t first_slice_, slices_;
  std::vector<Place> places_;        ///< of each turn
  std::vector<std::size_t> across_;  ///< of each site: its place in its turn
  std::unique_ptr<HeatedEngine> engine_;
  std::optional<CableLosses> cables_;
  std::vector<double> tried_resistances_;  ///< of each turn, Ohm/m
};

}  // namespace rohf
