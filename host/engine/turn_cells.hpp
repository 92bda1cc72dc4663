#pragma once

#include "host/engine/device_store.hpp"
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
    std::vector<std::int32_t> others, patterns;
    std::vector<double> shapes;
    std::vector<std::vector<double>> bare;  ///< [pattern][cell]
  };

  /// What holds from a committed state until the next.
  struct Outlook {
    Columns<kernels::OfRow> of_rows;
    std::vector<double> shares, speeds;
  };

  /// `points` is the job of the points that heat the cells, and take their temperatures.
  TurnCells(const Setup& setup, const Engine& engine, kernels::HeatJob& points);

  /// Goes back to the initial temperatures, with nothing normal.
  void reset();
  void look_ahead(const Outlook& outlook);
  /// Follows the points' balance. `strip_powers` and `sums`, [OfStretch][turn], are on the device.
  void trial(double dt, const double* strip_powers, double* sums);
  /// Hands the trial to the points, and makes it the committed state.
  void commit();

  /// Raises a committed column to at least these values, in a turn's cells from `first` on.
  void raise(kernels::OfCell column, std::size_t turn, std::size_t first,
             std::span<const double> least);
  /// One column of the committed state, as [turn][cell].
  [[nodiscard]] std::vector<double> read(kernels::OfCell column) const;
  void write(kernels::OfCell column, std::span<const double> values);
  /// All of the committed state, on the device.
  [[nodiscard]] std::span<double> state() const { return {start_, state_size()}; }

private:
  [[nodiscard]] std::size_t state_size() const {
    return static_cast<std::size_t>(kernels::OfCell::count) * job_.column_size();
  }
  void place_mesh(const Setup& setup);
  void plan_sums(const Setup& setup, kernels::HeatJob& points);

  DeviceStore store_;
  std::vector<double> lengths_, initial_temperatures_;
  kernels::CellJob job_;
  double* start_ = nullptr;
  double *of_rows_ = nullptr, *shares_ = nullptr, *speeds_ = nullptr;
  std::int32_t* moving_turns_ = nullptr;
  Index moving_ = 0;
  kernels::StretchJob stretches_{};
  kernels::FoldJob by_turn_{}, by_unit_{};
};

}  // namespace rohf
