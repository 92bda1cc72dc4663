#pragma once

#include "host/engine/heater_strips.hpp"
#include "kernels/cell_job.hpp"
#include "kernels/item_jobs.hpp"

namespace rohf {

/// The cells along a magnet's turns, on a device. kernels/cell_job.hpp describes their numbers.
class TurnCells {
public:
  struct Setup {
    std::vector<double> lengths;              ///< of each cell of a turn
    std::vector<std::int32_t> slice_of_cell;  ///< rising
    std::vector<kernels::CellRow> rows;
    std::vector<double> temperatures;  ///< [turn][slice]
    std::vector<std::int32_t> others, patterns, stacks;
    std::vector<double> shapes;
    std::vector<std::vector<double>> bare;  ///< [pattern][cell]
    HeaterStrips::Setup heaters;

    /// A step takes [OfRow][turn], and gives [OfStretch][turn] and [OfOutlook][turn]. The heaters'
    /// numbers follow both.
    [[nodiscard]] std::size_t inputs() const {
      return static_cast<std::size_t>(kernels::OfRow::count) * rows.size() + heaters.travelling();
    }
    [[nodiscard]] std::size_t outputs() const {
      return (static_cast<std::size_t>(kernels::OfStretch::count) +
              static_cast<std::size_t>(kernels::OfOutlook::count)) *
                 rows.size() +
             heaters.travelling();
    }
  };

  /// `points` is the job of the points that heat the cells, and take their temperatures. `inputs`
  /// and `outputs` are where a step's are on the device.
  TurnCells(const Setup& setup, const Engine& engine, kernels::HeatJob& points,
            const double* inputs, double* outputs);

  /// Goes back to the initial temperatures, with nothing normal.
  void reset();
  /// Follows the points' balance. `clock` is the heaters'.
  void trial(double dt, double clock);
  /// Hands the trial to the points, and makes it the committed state.
  void commit();

  /// Raises a committed column to at least these values, in a turn's cells from `first` on.
  void raise(kernels::OfCell column, std::size_t turn, std::size_t first,
             std::span<const double> least);
  /// One column of the committed state, as [turn][cell].
  [[nodiscard]] std::vector<double> read(kernels::OfCell column) const;
  void write(kernels::OfCell column, std::span<const double> values);
  [[nodiscard]] HeaterStrips& heaters() { return heaters_; }
  /// All of the committed state, on the device.
  [[nodiscard]] std::span<double> state() const { return {start_, state_size()}; }

private:
  [[nodiscard]] std::size_t state_size() const {
    return static_cast<std::size_t>(kernels::OfCell::count) * job_.column_size();
  }
  void place_mesh(const Setup& setup);
  /// Returns their time constants.
  std::vector<double> place_strands(const Engine& engine);
  void plan_sums(const Setup& setup, kernels::HeatJob& points);

  DeviceStore store_;
  std::vector<double> initial_temperatures_;
  HeaterStrips heaters_;
  kernels::TableJob tables_{};
  kernels::CellJob job_{};
  double* start_ = nullptr;
  kernels::FoldJob by_turn_{}, by_unit_{};
};

}  // namespace rohf
