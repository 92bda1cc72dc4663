#pragma once

#include "host/base/carried.hpp"
#include "host/circuit/protection.hpp"
#include "host/coil/contacts.hpp"
#include "rohf/magnet.hpp"

namespace rohf {

/// The highest voltage across some of a magnet's insulation so far.
struct VoltagePeak {
  double value = 0, time = 0;  ///< V and s
  std::size_t turn = 0;
  std::size_t other = 0;  ///< a turn, or a heater
  double along = 0;       ///< where on the turn, as a share of its length
};

struct InsulationVoltages {
  /// Between any turns that touch; between those that touch edge on; between those of one block
  /// that touch face to face; and from a turn to a heater on it.
  VoltagePeak turn_to_turn, layer_to_layer, within_blocks, to_heaters;
  std::vector<double> by_turn;  ///< V, the highest to any that touches it
  /// The potential at the start of the winding and after each turn in its order, when the highest
  /// of those is at its peak. Empty if the order is not known.
  std::vector<double> to_ground;
  double ground_time = 0;
  double since = 0;  ///< s: above 0, they have only been watched from then on

  [[nodiscard]] double peak_to_ground() const;
};

/// Follows the potentials along a winding whose order is known, and the voltages between its turns.
/// Within a turn the inductive voltage is even, and the resistive one lies where the resistance
/// does.
class WindingVoltages {
public:
  /// The highest of a step, V.
  struct Highest {
    double to_ground = 0, turn_to_turn = 0, to_heaters = 0;
  };

  WindingVoltages(const Protection& protection, const MagnetPlan& plan);

  /// After a magnet's step, in which its turns had these drops (V) and mean currents (A).
  Highest add(const Magnet& magnet, std::span<const double> drops,
              std::span<const double> currents);

  [[nodiscard]] bool has_pairs() const { return !pairs_.empty(); }
  [[nodiscard]] InsulationVoltages results() const;
  /// Each turn's potential at its end, at about 200 times, with those of the peaks among them.
  [[nodiscard]] Waveform potentials() const;
  [[nodiscard]] std::vector<Carried> carried();

private:
  enum Kind : std::size_t { any_pair, edge_on, in_block, heater, ground, kinds };
  /// A turn in one step.
  struct Profile {
    double start, inductive, resistive;  ///< V: the potential at z = 0, and the drops from there on
    double from, to;                     ///< of its resistance

    [[nodiscard]] double at(double along) const {
      return start - inductive * along -
             resistive * std::clamp((along - from) / (to - from), 0.0, 1.0);
    }
  };

  [[nodiscard]] double compare_turns(std::span<const Profile> profiles);
  [[nodiscard]] double compare_heaters(std::span<const Profile> profiles,
                                       std::span<const double> strips);
  void note(Kind kind, double value, std::size_t turn, std::size_t other, double along);
  void keep_row();

  const Protection& protection_;
  const MagnetPlan& plan_;
  std::vector<TurnPair> pairs_;

  std::vector<double> row_;  ///< the last step's time, and each turn's potential at its end
  std::vector<double> rows_, peak_rows_;  ///< such rows: every `stride_`th, and one for each Kind
  std::vector<double> peaks_;             ///< [Kind][value, turn, other, along]
  std::vector<double> by_turn_, to_ground_;
  double ground_time_ = 0, steps_ = 0, stride_ = 1;
};

}  // namespace rohf
