#pragma once

#include "host/run/impedance.hpp"
#include "host/run/run_plan.hpp"

namespace rohf {

inline constexpr std::string_view impedance_file = "impedance.csv";

struct ImpedanceSweep {
  Sine sine;                      ///< but for its frequency
  std::vector<Impedance> points;  ///< in the order that was asked for
  std::vector<std::string> warnings;
};

/// Writes the table, summary.json and the page.
void publish_impedance(const RunPlan& run, const ImpedanceSweep& sweep, const Path& folder);

}  // namespace rohf
