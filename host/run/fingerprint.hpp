#pragma once

/// What tells a checkpoint's case from any other.

#include "host/run/run_plan.hpp"

namespace rohf {

/// What a checkpoint must agree with.
struct RunIdentity {
  std::string of_case, further;
};

/// Of the coil, the drive's samples and the precision. Released checkpoints hold it, so it must not
/// change.
std::string case_fingerprint(const RunPlan& run, Precision precision);

/// Of all else that the results depend on but the strands and the losses, which a state file
/// checks. It reads the whole of a history.
std::string further_fingerprint(const RunPlan& run);

inline RunIdentity identity_of(const RunPlan& run, Precision precision) {
  return {case_fingerprint(run, precision), further_fingerprint(run)};
}

}  // namespace rohf
