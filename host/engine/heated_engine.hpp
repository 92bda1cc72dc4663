#pragma once

#include <array>

#include "kernels/heat_job.hpp"
#include "rohf/engine.hpp"

namespace rohf {

/// An engine whose points have temperatures of their own, which their losses raise. The points lie
/// in tiles of turns, as kernels/heat_job.hpp says, and only sums by turn leave the device.
class HeatedEngine {
public:
  /// The columns are those of a kernels::HeatJob.
  struct Setup {
    std::vector<Strand> strands;
    std::vector<Region> regions;
    bool heats = true;
    std::size_t turns = 0;
    std::vector<kernels::TurnTile> tiles;
    std::vector<kernels::HeatMaterial> materials;
    std::vector<double> tables, of_units;
    std::vector<std::int32_t> sections;  ///< of each point
    std::vector<double> shares, temperatures, contacts;
    std::vector<double> field;  ///< T/A, as [term][x, y][point]
    std::vector<std::int32_t> others;
    std::vector<double> shapes;
  };

  /// The conditions at the end of a step.
  struct Step {
    double dt = 0;  ///< 0 for the slow ramp to the initial state
    std::array<double, 2> currents{}, mean_currents{};
    std::array<std::vector<double>, 3>
        weights{};  ///< of the terms: in the field, and in two slopes of it
    std::vector<double> cable_powers{};
  };

  HeatedEngine(const Setup& setup, Options options);

  [[nodiscard]] Engine& engine() { return engine_; }
  [[nodiscard]] const Engine& engine() const { return engine_; }

  /// Starts a step of this length.
  void predict(double dt);
  /// Tries the step, from the temperatures that the last trial found. Returns [OfTrial][unit].
  const std::vector<double>& trial(const Step& step);
  void commit();
  /// After the committed columns have been written.
  void refresh();

  void read(kernels::OfPoint column, std::size_t first, std::span<double> values) const;
  void write(kernels::OfPoint column, std::size_t first, std::span<const double> values);
  void read_ledgers(std::size_t first, std::span<Ledger> ledgers) const;
  void write_ledgers(std::size_t first, std::span<const Ledger> ledgers);

  /// Besides the engine's own state and patterns.
  static constexpr std::size_t numbers_a_point =
      static_cast<std::size_t>(kernels::OfPoint::count) + loss_count + 20;

private:
  template <class T>
  T* place(const std::vector<T>& values);
  double* allocate(std::size_t count);
  [[nodiscard]] double* column(kernels::OfPoint which) const;
  void run(kernels::HeatJob::Stage stage);

  Engine engine_;
  Engine::Parts& parts_;
  Grouping sections_;
  Pattern shares_, field_;
  std::vector<std::shared_ptr<void>> buffers_;
  kernels::HeatJob job_{};
  kernels::StepJob step_job_{};
  double* small_inputs_;  ///< the terms' weights, then the cables' powers
  bool any_made_normal_ = false;
  std::vector<double> packed_, sums_;
};

}  // namespace rohf
