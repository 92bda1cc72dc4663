#pragma once

/// What the public Case and Result hold.

#include "host/formats/data_table.hpp"
#include "host/read/case_file.hpp"
#include "host/run/point_values.hpp"
#include "rohf/case.hpp"

namespace rohf {

struct Case::Parts {
  Yaml yaml;
  std::shared_ptr<const Holdings> holdings;
  std::shared_ptr<PairSums> pair_sums;
  std::shared_ptr<const RunPlan> plan;  ///< null if nothing drives the coil, as for a Magnet

  /// A reading that starts from what this case holds.
  [[nodiscard]] Reading reading() const;
};

struct Result::Parts {
  explicit Parts(std::shared_ptr<const RunPlan> plan) : plan(std::move(plan)), loss(*this->plan) {}

  std::shared_ptr<const RunPlan> plan;
  LossTally loss;
  PointValues points;
  std::unique_ptr<const Results> results;  ///< which refer to the plan and the loss
};

/// Reads and checks a case, with what an earlier form of it held.
Case make_case(const Yaml& yaml, std::shared_ptr<const Holdings> inherited = {},
               std::shared_ptr<PairSums> pair_sums = {});

ResultColumn filled(const DataTable::Column& column, std::size_t rows);

Yaml with_changes(Yaml yaml, std::span<const Change> changes);

}  // namespace rohf
