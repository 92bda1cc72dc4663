#include "host/run/one_point.hpp"

namespace rohf {

PointResponse run_point(const Strand& strand, const Waveform& drive, const Options& options) {
  Engine engine(strand, 1, options);
  PointResponse response{drive.times, drive.column(current_column)};
  for (std::size_t sample = 0; sample < drive.times.size(); ++sample) {
    const auto next = [](std::vector<double>& column) { return Array(&column.emplace_back(), 1); };
    const Outputs outputs{next(response.voltage),      next(response.flux),
                          next(response.p_hysteresis), next(response.p_eddy),
                          next(response.p_joule),      next(response.p_total),
                          next(response.stored_energy)};
    const Inputs inputs{drive.value(sample, current_column), drive.value(sample, field_column),
                        drive.value(sample, temperature_column)};
    if (sample == 0) {
      engine.initialize(inputs, outputs);
    } else {
      engine.step(drive.times[sample] - drive.times[sample - 1], inputs, outputs);
    }
  }
  return response;
}

}  // namespace rohf
