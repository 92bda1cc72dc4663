#pragma once

#include "host/run/driver.hpp"
#include "rohf/magnet.hpp"

namespace rohf {

/// A magnet as the files see it: its results so far, and its state. It takes no steps, which are
/// another solver's.
class MagnetRun : public Driver {
public:
  /// The magnet must have been made from a RunPlan.
  explicit MagnetRun(const Magnet& magnet);

  void advance(std::size_t /*every*/) override {}
  [[nodiscard]] bool finished() const override { return true; }
  [[nodiscard]] double time() const override;
  [[nodiscard]] std::size_t steps_in_all() const override { return rows_done_ - 1; }
  [[nodiscard]] Series samples() const override;
  [[nodiscard]] Loads loads() const override;
  [[nodiscard]] std::vector<double> field_errors() const override;
  /// It involves all of the ranks.
  [[nodiscard]] std::optional<DischargeResults> discharge_results() const override;
  [[nodiscard]] std::vector<std::string> warnings() const override;
  /// Those, after the ones from reading the case.
  [[nodiscard]] std::vector<std::string> case_warnings() const;

  [[nodiscard]] const Engine* engine() const override;
  [[nodiscard]] std::int64_t local_index(std::size_t point) const override;
  [[nodiscard]] Series& series() override;
  [[nodiscard]] std::vector<PointArray> kept() override;
  [[nodiscard]] PointArray power() override;
  [[nodiscard]] std::vector<Carried> carried() override;
  void resume(std::size_t rows) override;

  [[nodiscard]] const Options& options() const;
  /// Forgets what a file might not replace.
  void clear_for_loading();
  [[nodiscard]] std::optional<MetalResults> metal_results() const override;

protected:
  /// With its times counted from the magnet's start. It involves all of the ranks.
  [[nodiscard]] HeatResults heat_so_far() const;
  /// s, of each step, on the clock of the results.
  [[nodiscard]] virtual std::vector<double> step_times() const { return steps().column("time"); }
  [[nodiscard]] const Series& steps() const;
  /// How many steps make about a second's work.
  [[nodiscard]] std::size_t steps_at_once() const {
    return 1 + (std::size_t{1} << 21) / std::max<std::size_t>(run_.coil.points(), 4096);
  }

private:
  Magnet::Parts& parts_;
  std::vector<std::vector<double>>
      cells_;  ///< the columns of their state, on its way to or from a file
};

/// A magnet that has yet to be initialized. It involves all of the ranks.
Magnet make_magnet(const std::shared_ptr<const RunPlan>& run, const Sections& sections,
                   const Options& options, const Ranks& ranks);

}  // namespace rohf
