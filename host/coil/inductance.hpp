#pragma once

#include "host/base/knots.hpp"
#include "host/coil/magnet_plan.hpp"

namespace rohf {

/// A magnet's flux and field against the currents of its sections. Matrices are row by row.
///
/// The iron follows the effective current, the mean that is weighted by the sections' shares of the
/// inductance. The field has a "slope" for each section: the first is by the effective current, and
/// each other by its section's current less the first's, at a fixed effective current.
class Inductance {
public:
  using Currents = std::span<const double>;

  Inductance(const MagnetPlan& plan, const Sections& sections);

  /// H, of the whole coil with no iron at all.
  [[nodiscard]] double in_air() const { return in_air_; }
  /// The differential one with its iron, where all sections carry this current.
  [[nodiscard]] double whole(double current) const { return total_ * factor(current); }
  /// Wb, with the iron's.
  [[nodiscard]] std::vector<double> flux(Currents currents) const;
  /// The derivative of that.
  [[nodiscard]] std::vector<double> slope(Currents currents) const;
  /// J.
  [[nodiscard]] double energy(Currents currents) const;
  /// H, from each section to a turn, with only an ideal yoke's iron.
  [[nodiscard]] Currents to_turn(std::size_t turn) const {
    return {&to_turns_[turn * size_], size_};
  }

  /// The field is a weighted sum of these: the coil's own terms, and all slopes but the first.
  [[nodiscard]] const std::vector<FieldTerm>& terms() const { return terms_; }
  [[nodiscard]] std::vector<double> field_weights(Currents currents) const;
  [[nodiscard]] std::vector<double> slope_weights(Currents currents, std::size_t slope) const;
  /// Each section's flux, from those through the slopes.
  [[nodiscard]] std::vector<double> by_section(std::span<const double> by_slope) const;
  /// The same for a matrix.
  [[nodiscard]] std::vector<double> matrix_by_section(std::span<const double> by_slopes) const;
  [[nodiscard]] double effective(Currents currents) const;

private:
  [[nodiscard]] double factor(double current) const {
    return interpolated(factor_, std::abs(current));
  }
  /// The integral of (factor - 1) i^power from 0 to |I|.
  [[nodiscard]] double iron_integral(double current, int power) const;
  void add_slopes(const Coil& split);

  const Coil& coil_;
  std::size_t size_;
  std::vector<Knot> factor_{{0, 1}};  ///< of total_
  std::vector<double> to_turns_, matrix_, shares_;
  double total_ = 0, in_air_ = 0;
  std::vector<FieldTerm> terms_;
};

/// The coil, with a block and a circuit for each section.
Coil split_into(const Coil& coil, const Sections& sections);
/// m, of each site's strand.
std::vector<double> strand_radii(const MagnetPlan& plan);
/// H, of a whole coil whose strands have these radii.
double inductance_without_yoke(Coil coil, std::span<const double> radii);

}  // namespace rohf
