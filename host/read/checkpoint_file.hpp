#pragma once

/// A checkpoint is a state file of the whole coil, with a group "run" for the rest.

#include "host/read/state_file.hpp"
#include "host/run/driver.hpp"
#include "host/run/fingerprint.hpp"

namespace rohf {

StateOwner owner_of(const RunPlan& run);
/// Where a checkpoint has one of a driver's arrays.
std::string dataset_of(const PointArray& array);

class Checkpoint {
public:
  Checkpoint(const Path& path, const RunPlan& run) : file_(path, owner_of(run)) {}

  [[nodiscard]] std::int64_t version() const { return file_.version(); }
  /// What plan_steps() needs to take the steps of a version before 3.
  [[nodiscard]] std::optional<double> resolution() const;
  /// Refuses the checkpoint of another run. It involves no other rank.
  void restore(const RunIdentity& identity, Driver& driver, Snapshots& snapshots) const;

private:
  [[nodiscard]] Series read_series(const Series& own) const;

  [[nodiscard]] std::vector<double> read_numbers(const std::string& name) const;
  void restore_carried(Driver& driver) const;

  StateFile file_;
};

}  // namespace rohf
