#pragma once

#include "host/magnet/heated_coil.hpp"
#include "host/magnet/series.hpp"
#include "host/magnet/step_history.hpp"

namespace rohf {

/// What a magnet has been seen to do. Times are below 0 for what has not happened.
struct MagnetLog {
  Series series;                         ///< a row a step
  std::size_t own_columns = 0;           ///< those after them are a solver's
  std::vector<double> harmonics;         ///< FieldErrors for each of those, if they are wanted
  std::vector<double> metal_harmonics;   ///< likewise, the Multipoles of any metal
  std::vector<double> quench_integrals;  ///< A2 s, of each section
  std::vector<double> quench_times;      ///< of each turn
  /// Of each turn that has quenched: the heat (J/m) from which on a heater counts as a cause, and 1
  /// if its heaters had given it less by then.
  std::vector<double> heater_thresholds, unaided;
  std::vector<double> forced;  ///< 1 for each turn that was made normal
  double hottest = 0, hottest_time = 0, hottest_site = 0, hottest_z = 0;
  double supplied = 0;                        ///< J, through its terminals
  double at_start = 0, heaters_at_start = 0;  ///< J
  /// The loss (J), and the quench integral since the first quench, of steps that were far longer
  /// than advised.
  double hasty_loss = 0, hasty_integral = 0;
  double heat_made = 0, to_bath = 0, absorbed = 0;  ///< J, as in CoilResponse::Heat
  double least_margin = HUGE_VAL, margin_turn = 0;  ///< K

  /// The temperatures at some times, evenly spaced in the root of the time since most happens
  /// early: each is its time, each site's hottest, and any Lengthwise::picture().
  std::vector<double> frames;
  double frame_spacing = 0;  ///< root of s
  double frames_due = 0;     ///< how many spacings have passed

  MagnetLog() = default;
  MagnetLog(const MagnetPlan& plan, const Sections& sections);

  /// Unless the turn has quenched before.
  void add_quench(std::size_t turn, double time, const HeatedCoil& coil);
  /// `before` are the currents at the step's start.
  void add(double time, const TriedStep& step, std::span<const double> before,
           const MagnetStep& terminals);
  /// To the row that has just been added.
  void add_margin(double margin, std::size_t turn);
  /// If one is due.
  void take_frame(double time, const MagnetPlan& plan, const HeatedCoil& coil);
  [[nodiscard]] static std::vector<double> frame(double time, const MagnetPlan& plan,
                                                 const HeatedCoil& coil);
  [[nodiscard]] std::vector<Carried> carried();
};

/// How many bins the pictures of a magnet's length have; 0 if it has no cells.
std::size_t picture_bins(const MagnetPlan& plan);

}  // namespace rohf
