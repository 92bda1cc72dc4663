#include "host/fit/one_point.hpp"

namespace rohf {

PointResponse run_point(const Strand& strand, const Waveform& drive, const Options& options) {
  Engine engine(strand, 1, options);
  PointResponse response{drive.times, drive.column(current_column), drive.column(field_column),
                         drive.width > field_y_column ? drive.column(field_y_column)
                                                      : std::vector<double>(drive.times.size())};
  for (std::size_t sample = 0; sample < drive.times.size(); ++sample) {
    Outputs outputs;
    for (int which = 0; which < quantity_count; ++which) {
      const QuantityRow& row = quantity_table[which];
      const bool is_computed =
          row.mechanism == Mechanism::transport || options.losses.has(row.mechanism);
      if ((row.role == Role::plain || row.role == Role::loss) && row.output != nullptr &&
          is_computed) {
        outputs.*row.output = Array(&response.values[which].emplace_back(), 1);
      }
    }
    const Inputs inputs{response.current[sample], response.field_x[sample],
                        drive.value(sample, temperature_column), response.field_y[sample]};
    if (sample == 0) {
      engine.initialize(inputs, outputs);
    } else {
      engine.step(drive.times[sample] - drive.times[sample - 1], inputs, outputs);
    }
  }
  return response;
}

}  // namespace rohf
