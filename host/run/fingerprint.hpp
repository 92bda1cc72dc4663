#pragma once

/// What tells a checkpoint's case from any other.

#include "host/run/case.hpp"

namespace rohf {

/// What a checkpoint must agree with.
struct RunIdentity {
  std::string of_case, further;
};

/// Of the coil, the drive's samples and the precision. Released checkpoints hold it, so it must not
/// change.
std::string case_fingerprint(const Case& run, Precision precision);

/// Of all else that the results depend on but the strands and the losses, which a state file
/// checks. It reads the whole of a history.
std::string further_fingerprint(const Case& run);

inline RunIdentity identity_of(const Case& run, Precision precision) {
  return {case_fingerprint(run, precision), further_fingerprint(run)};
}

}  // namespace rohf
