#pragma once

#include "host/engine/device_store.hpp"
#include "kernels/heater_job.hpp"

namespace rohf {

/// The layers of a magnet's heaters, on a device. kernels/heater_job.hpp describes their numbers.
/// The rest of the heaters' state is small, and travels with each step.
class HeaterStrips {
public:
  struct Setup {
    std::vector<kernels::Strip> strips;
    std::vector<double> tables, widths, of_layers;
    int depth = 0;

    /// A step takes, and gives, [OfStrip][strip] and then a number for each stack.
    [[nodiscard]] std::size_t travelling() const {
      return static_cast<std::size_t>(kernels::OfStrip::count) * strips.size() + widths.size();
    }
  };

  /// `inputs` and `outputs` are where those are on the device.
  HeaterStrips(const Setup& setup, const Engine& engine, const double* inputs, double* outputs);

  void trial(double clock, double dt);
  void commit() { std::swap(committed_, job_.nodes_after); }
  /// W/m, on the device.
  [[nodiscard]] const double* powers() const { return job_.powers; }

  /// K, the committed ones, as [depth][stack].
  [[nodiscard]] std::vector<double> read_nodes() const;
  void write_nodes(const std::vector<double>& nodes) { store_.send(committed_, nodes); }
  [[nodiscard]] std::size_t nodes() const { return (job_.depth + 1) * job_.stacks; }

private:
  DeviceStore store_;
  kernels::HeaterJob job_;
  double* committed_;
};

}  // namespace rohf
