#pragma once

#include "host/run/run_plan.hpp"

namespace rohf::study {

/// A headline figure of a run, which a study tabulates and may limit.
struct Figure {
  std::string name, words, unit;
  std::vector<std::string> places;  ///< where summary.json may have it, as JSON pointers
  std::function<bool(const RunPlan&)> is_given;
  std::string needs{};       ///< what that asks of a case, in words
  bool is_a_margin = false;  ///< whether less of it is worse

  [[nodiscard]] bool is_worse(double a, double b) const { return is_a_margin ? a < b : a > b; }
  [[nodiscard]] std::string with_unit(double value) const;
};

const std::vector<Figure>& figures();
std::vector<std::string> figure_names();
std::size_t figure_index(std::string_view name);

}  // namespace rohf::study
