#pragma once

#include "host/base/carried.hpp"
#include "host/coil/magnet_plan.hpp"
#include "host/coil/network.hpp"
#include "host/engine/device_store.hpp"
#include "host/magnet/coil_response.hpp"
#include "kernels/heat_job.hpp"

namespace rohf {

/// The weight of a step's end in the mean of what relaxes by so many of its time constants in it.
double implicitness(double z);

/// What the turns need from the host to be cooled, and to take steps that are far longer than their
/// own times. Each rank holds all of it.
class Bath {
public:
  /// Metal that a turn exchanges heat with.
  struct Touch {
    std::size_t turn;
    double conductance, temperature;  ///< W/K and K
  };

  explicit Bath(const MagnetPlan& plan);

  void reset();
  /// Fills the bath's columns for a pass. Unless it is a step's first, it knows the powers of the
  /// pass before.
  void prepare(double dt, bool is_first, std::vector<Touch> touches,
               Columns<kernels::ToTurn>& to_turns);
  /// Takes what the points or the cells have made of that pass.
  void take(const Columns<kernels::ToTurn>& to_turns, const Columns<kernels::OfTrial>& sums,
            CoilResponse::Heat& heat);
  void take(const Columns<kernels::OfStretch>& sums, CoilResponse::Heat& heat);
  void commit() { committed_ = tried_; }

  /// K, a turn's committed mean.
  [[nodiscard]] double temperature(std::size_t turn) const {
    return committed_(Has::temperature, turn);
  }
  /// W, that the turns took from each of the last pass's touches.
  [[nodiscard]] const std::vector<double>& taken() const { return taken_; }

  [[nodiscard]] std::vector<Carried> carried() { return {{"turns", &committed_.values}}; }

private:
  /// Of a whole turn.
  enum class Has {
    temperature,   ///< K, the mean
    capacity,      ///< J/K
    evening_rate,  ///< 1/s
    power,         ///< W, of its losses
    count
  };

  /// W/(m K).
  [[nodiscard]] double conductance(std::size_t turn) const;
  void add_long_flows(double dt, const Columns<Has>& latest,
                      Columns<kernels::ToTurn>& to_turns) const;
  /// Tells what of the heat (W) that left each turn went to the bath, and what to metal.
  void share_out(std::span<const double> cooling, CoilResponse::Heat& heat);
  [[nodiscard]] double strands(std::size_t turn) const {
    return static_cast<double>(plan_.coil.turns[turn].sites.size());
  }

  const MagnetPlan& plan_;
  std::vector<double> baths_, lengths_;  ///< K and m, of each turn
  double whole_length_ = 0;
  std::vector<Link> contacts_;  ///< with a shape times a length for a conductance
  Columns<Has> committed_, tried_;
  std::vector<Touch> touches_;
  std::vector<double> drains_, taken_;  ///< the first is W/K, from each turn to the bath and metal
};

}  // namespace rohf
