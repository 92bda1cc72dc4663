#pragma once

#include "host/engine/device_store.hpp"
#include "kernels/field_jobs.hpp"
#include "kernels/heat_job.hpp"

namespace rohf {

/// The device's part in what acts back on the field, as kernels/field_jobs.hpp has it.
class PieceFields {
public:
  struct Setup {
    std::size_t pieces = 0;
    std::vector<std::int32_t> piece_of_point;
    std::vector<double> lengths;  ///< m, of each point; 0 if it has no moment
    /// The matrix of a kernels::ProductJob.
    std::span<const std::int32_t> first_columns;
    std::span<const std::int64_t> row_starts;
    std::span<const float> entries;
  };

  /// The first term of the `points`' pattern becomes the pieces' field.
  PieceFields(const Setup& setup, const Engine& engine, const kernels::HeatJob& points,
              void* pattern);

  /// T, as [piece][x, y], for the passes that follow.
  void apply(const std::vector<double>& fields);
  /// Of the last pass, as [piece][OfPiece].
  [[nodiscard]] std::vector<double> sums() const;
  [[nodiscard]] std::vector<double> product(const std::vector<double>& vector);

private:
  DeviceStore store_;
  std::size_t pieces_;
  std::vector<std::size_t> piece_of_segment_;
  double *fields_, *factors_;
  kernels::SpreadJob spread_{};
  kernels::GatherJob gather_{};
  kernels::ProductJob product_{};
};

}  // namespace rohf
