#pragma once

/// The chain that the field drives, in the manner of plain.hpp.

#include <complex>

#include "bench/plain.hpp"

namespace rohf::plain {

/// A vector across the strand, as x + i y.
using Across = std::complex<double>;

struct FieldResult {
  double p_filament, p_coupling, p_matrix;
  Across moment;

  [[nodiscard]] double power() const { return p_filament + p_coupling + p_matrix; }
};

/// Takes a strand with a Datasheet.
class FieldModel {
public:
  explicit FieldModel(const Strand& strand);

  /// Vectors of state a point: b - B, then each cell's flux density.
  [[nodiscard]] std::size_t width() const { return 1 + cells_.size(); }
  void initialize(std::span<Across> state, Across field, double temperature) const;
  FieldResult step(std::span<Across> state, double dt, Across field, double temperature) const;

private:
  [[nodiscard]] double scale(double own_field, double field, double temperature) const;
  /// `slowness` is what multiplies the cells' times, over dt. Gives energies over A/mu0.
  FieldResult move(std::span<Across> state, double slowness, Across field,
                   double temperature) const;

  Strand strand_;
  Model transport_;
  std::vector<MagnetizationCell> cells_;
  double area_, filament_field_, zone_field_;
};

}  // namespace rohf::plain
