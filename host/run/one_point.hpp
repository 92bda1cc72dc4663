#pragma once

#include "host/drive/waveform.hpp"
#include "rohf/engine.hpp"

namespace rohf {

/// The response of one point at each sample of a drive.
struct PointResponse {
  std::vector<double> time, current, flux, voltage, p_hysteresis, p_eddy, p_joule, p_total,
      stored_energy;
};

/// `drive` has the columns of DriveColumn.
PointResponse run_point(const Strand& strand, const Waveform& drive, const Options& options);

}  // namespace rohf
