#pragma once

#include "host/run/driver.hpp"
#include "rohf/magnet.hpp"

namespace rohf {

/// A magnet as the files see it: its results so far, and its state. It takes no steps, which are
/// another solver's.
class MagnetRun : public Driver {
public:
  /// The magnet must have been made from a Case.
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

  [[nodiscard]] const Engine* engine() const override;
  [[nodiscard]] std::int64_t local_index(std::size_t point) const override;
  [[nodiscard]] Series& series() override;
  [[nodiscard]] std::vector<PointArray> kept() override;
  [[nodiscard]] PointArray power() override;
  [[nodiscard]] std::vector<Carried> carried() override;
  void resume(std::size_t rows) override;

private:
  Magnet::Parts& parts_;
  std::vector<std::vector<double>>
      cells_;  ///< the columns of their state, on its way to or from a file
};

/// A magnet that has yet to be initialized.
Magnet make_magnet(std::shared_ptr<const Case> run, Sections sections, const Options& options,
                   const Ranks& ranks);

}  // namespace rohf
