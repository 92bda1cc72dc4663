#pragma once

/// The inside of a Magnet, for the files that implement it and for those that store it.

#include "host/magnet/magnet_log.hpp"
#include "host/magnet/margins.hpp"
#include "rohf/magnet.hpp"

namespace rohf {

struct RunPlan;

struct Magnet::Parts {
  /// Every call of the magnet involves all of the ranks, which must outlive it.
  Parts(std::shared_ptr<const MagnetPlan> magnet_plan, Sections cut, const Options& chosen,
        const Ranks& all);
  Parts(const Parts&) = delete;
  Parts& operator=(const Parts&) = delete;

  std::shared_ptr<const MagnetPlan> plan;
  const RunPlan* origin =
      nullptr;  ///< what `plan` is a part of, if it came from a case; for its results
  Sections sections;
  Options options;
  const Ranks& ranks;
  Inductance inductance;
  HeatedCoil coil;
  std::optional<TemperatureMargins> margins;  ///< where the current is imposed
  std::vector<MagnetTurn> turns;
  double largest_field = 0;  ///< T/A: the most that the terms add up to at a site

  // The committed state, with the coil's:
  StepHistory history;
  MagnetLog log;
  double time = 0;
  double fired_at = -1;
  double quenches_until = -1;  ///< s: the case's quenches up to here have been applied
  double hottest = 0, hottest_site = 0, hottest_z = 0;
  std::vector<TurnResistance> turn_resistances;  ///< of the last step, and not kept with the state

  struct Trial {
    TriedStep step;
    MagnetStep result;
  };
  std::optional<Trial> tried;

  /// What the host has of the committed state, but for the series. After it has been written, call
  /// resume().
  [[nodiscard]] std::vector<Carried> carried();
  void resume();
};

}  // namespace rohf
