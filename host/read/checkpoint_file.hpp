#pragma once

/// A checkpoint is a state file of the whole coil, with a group "run" for the rest.

#include "host/read/state_file.hpp"
#include "host/run/driver.hpp"

namespace rohf {

/// What a checkpoint must agree with.
struct RunIdentity {
  std::string of_case, further;
};

StateOwner owner_of(const Case& run);
/// Where a checkpoint has one of a driver's arrays.
std::string dataset_of(const PointArray& array);

class Checkpoint {
public:
  Checkpoint(const Path& path, const Case& run) : file_(path, owner_of(run)) {}

  [[nodiscard]] std::int64_t version() const { return file_.version(); }
  /// StepPlan::resolution of its run.
  [[nodiscard]] double resolution() const;
  /// Refuses the checkpoint of another run. It involves no other rank.
  void restore(const RunIdentity& identity, Driver& driver, Snapshots& snapshots) const;

private:
  [[nodiscard]] Series read_series(const Series& own) const;

  StateFile file_;
};

}  // namespace rohf
