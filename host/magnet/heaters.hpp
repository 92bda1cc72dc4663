#pragma once

#include "host/base/carried.hpp"
#include "host/magnet/heater_layout.hpp"

namespace rohf {

/// A magnet's heater strips in time. Every station of a strip is alike, and sees its turn's mean
/// temperature under the stations.
class Heaters {
public:
  Heaters(const MagnetPlan& plan, HeaterStrips& strips);

  void reset();
  /// Appends a step's inputs, with each turn at a temperature.
  void prepare(std::span<const double> turn_temperatures, std::vector<double>& inputs) const;
  /// Takes its outputs.
  void finish(double dt, std::span<const double> outputs);
  void commit() { committed_ = tried_; }

  [[nodiscard]] std::size_t strips_a_turn() const { return layout_.strips_a_turn; }
  /// J.
  [[nodiscard]] double stored() const;
  [[nodiscard]] double spent() const;
  /// J/m under its bare steel: what a strip has given one of its turns, and what all have given a
  /// turn.
  [[nodiscard]] double delivered(std::size_t strip, std::size_t turn) const;
  [[nodiscard]] double delivered(std::size_t turn) const;
  /// V, that its capacitor puts across a strip.
  [[nodiscard]] double across(std::size_t strip) const;
  /// K, the highest that each strip's steel has reached.
  [[nodiscard]] const std::vector<double>& hottest() const { return committed_.hottest; }
  /// After they have been written, call resume().
  [[nodiscard]] std::vector<Carried> carried();
  void resume();

private:
  struct State {
    std::vector<double> voltages, steel, hottest, spent;  ///< of each strip, as in kernels::OfStrip
    std::vector<double> delivered;  ///< J/m that have reached each turn, as [turn][strip]
  };

  /// Calls `visit(its place on the device)` for each node, stack by stack.
  template <class Visit>
  void for_each_node(const Visit& visit) const;

  const MagnetPlan& plan_;
  HeaterLayout layout_;
  HeaterStrips& strips_;
  double bath_;
  State committed_, tried_;
  std::vector<double> nodes_;  ///< K, on their way to or from a file
};

}  // namespace rohf
