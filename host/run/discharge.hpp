#pragma once

#include "host/circuit/discharge_stepper.hpp"
#include "host/run/driver.hpp"

namespace rohf {

/// A case whose currents and temperatures follow from its circuit and its losses.
class Discharge final : public Driver {
public:
  Discharge(const Case& run, const Options& options, const Ranks& ranks);

  /// On all of the ranks together.
  static double bytes_needed(const Case& run, const Options& options);

  void advance(std::size_t every) override;
  [[nodiscard]] bool finished() const override;
  [[nodiscard]] double time() const override { return stepper_->memory().time; }
  [[nodiscard]] std::size_t steps_in_all() const override;
  [[nodiscard]] Series samples() const override { return series_; }
  [[nodiscard]] std::optional<DischargeResults> discharge_results() const override;
  [[nodiscard]] std::vector<std::string> warnings() const override;

  [[nodiscard]] const Engine* engine() const override {
    return coil_->points() != nullptr ? &coil_->points()->engine() : nullptr;
  }
  [[nodiscard]] std::int64_t local_index(std::size_t point) const override {
    return coil_->local_index(point);
  }
  [[nodiscard]] std::vector<PointArray> kept() override;
  [[nodiscard]] PointArray power() override;
  [[nodiscard]] std::vector<Carried> carried() override;
  void resume(std::size_t rows) override;

private:
  /// What has been seen so far. It has only doubles, to be stored.
  struct Record {
    EnergyAccount account;
    BySection quench_integrals{};
    double hottest = 0, hottest_time = 0, hottest_point = 0;
    double highest_voltage = 0, ground_time = 0;
    double frames_due = 0;  ///< how many of the frames' times have passed
  };
  struct Stored {
    DischargeStepper::Memory memory;
    Record record;
  };

  [[nodiscard]] PointArray column(kernels::OfPoint which, std::string name, std::string unit) const;
  void take_step(double limit);
  /// Returns the highest voltage to ground.
  double find_ground_voltages(const DischargeStepper::Taken& step);
  void add_row(const CoilResponse& coil, const BySection& mean_currents, double ground_voltage);
  void take_frame();

  std::optional<Inductance> inductance_;
  std::optional<HeatedCoil> coil_;
  std::optional<DischargeStepper> stepper_;
  Record record_;
  std::vector<double> stored_;
  std::vector<double> quench_times_;  ///< of each turn; below 0 if it has not
  std::vector<double> frames_;        ///< on rank 0, each a time and then the sites' temperatures
  std::vector<double> ground_voltages_;
  std::string failure_;
};

}  // namespace rohf
