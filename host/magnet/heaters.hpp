#pragma once

#include "host/base/carried.hpp"
#include "host/coil/magnet_plan.hpp"

namespace rohf {

/// A magnet's heater strips in time. The bare steel of each has one temperature. From it a stack of
/// insulation leads to each of its turns, and another through the backing to the bath; those are
/// resolved in depth, since their own heat capacity makes most of the delay.
///
/// Every station of a strip is alike, and sees its turn's mean temperature under the stations.
class Heaters {
public:
  explicit Heaters(const MagnetPlan& plan);

  void reset();
  /// Steps from `clock` seconds after the clocks' start, with each turn at a temperature. Returns
  /// the mean W/m under the bare steel, as [turn][strip].
  [[nodiscard]] std::vector<double> trial(double clock, double dt,
                                          std::span<const double> turn_temperatures);
  void commit() { committed_ = tried_; }

  [[nodiscard]] std::size_t strips_a_turn() const { return strips_a_turn_; }
  /// J.
  [[nodiscard]] double stored() const;
  [[nodiscard]] double spent() const;
  /// J/m under its bare steel: what a strip has given one of its turns, and what all have given a
  /// turn.
  [[nodiscard]] double delivered(std::size_t strip, std::size_t turn) const;
  [[nodiscard]] double delivered(std::size_t turn) const;
  /// K, the highest that each strip's steel has reached.
  [[nodiscard]] const std::vector<double>& hottest() const { return committed_.hottest; }
  [[nodiscard]] std::vector<Carried> carried();

private:
  /// Thin layers, with a node on the steel's side of each. The first node is the steel itself, and
  /// the far side of the last layer is held.
  struct Stack {
    std::vector<Layer> layers;
    double width;
    std::size_t first;                ///< of its nodes in the state
    std::optional<std::size_t> turn;  ///< none for the backing
    std::size_t slot = 0;             ///< in what trial() returns
  };
  struct State {
    std::vector<double> voltages, steel, hottest, spent;  ///< of each strip
    std::vector<double> nodes;                            ///< K
    std::vector<double> delivered;  ///< J/m that have reached each turn, as [turn][strip]
  };

  /// Adds the heat (J/m) that reaches each turn.
  void step_strip(std::size_t strip, double dt, std::span<const double> turn_temperatures,
                  std::vector<double>& heats);

  const MagnetPlan& plan_;
  double bath_;
  std::size_t strips_a_turn_ = 0;
  std::vector<std::vector<Stack>> stacks_;  ///< of each strip
  State committed_, tried_;
};

}  // namespace rohf
