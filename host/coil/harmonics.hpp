#pragma once

/// The harmonics of the field in an aperture, in the European convention:
/// By + i Bx = the sum over n of (Bn + i An) (z/R)^(n - 1).

#include "host/coil/magnet_plan.hpp"

namespace rohf {

inline constexpr std::size_t harmonic_orders = 15;
/// Bn and An in turn, from n = 1 on. T, or T for each unit of what makes them.
using Multipoles = std::array<double, 2 * harmonic_orders>;

inline void add_scaled(Multipoles& sum, double factor, const Multipoles& term) {
  for (std::size_t part = 0; part < sum.size(); ++part) sum[part] += factor * term[part];
}

/// What the sources in a cross-section make in its aperture, with their images in an ideal yoke.
class Harmonics {
public:
  explicit Harmonics(const MagnetPlan& plan);

  /// Per ampere in each of some groups of sites.
  [[nodiscard]] std::vector<Multipoles> of_currents(
      std::size_t groups, const std::function<std::size_t(std::size_t site)>& group_of) const;
  /// Per A m of one point's moment, as [site][x, y][part]. A point is one of its site's slices.
  [[nodiscard]] std::vector<double> of_points() const;
  /// Of a current (A) along a line, which counts as the field does and not as the map's currents.
  void add_line(Place at, double current, Multipoles& sum) const;
  /// Of a moment (A m) at a site.
  void add_site(std::size_t site, double mx, double my, Multipoles& sum) const {
    add_scaled(sum, mx, of_sites_[site][0]);
    add_scaled(sum, my, of_sites_[site][1]);
  }
  /// Of a moment (A m) that a turn's strands share evenly.
  void add_turn(std::size_t turn, double mx, double my, Multipoles& sum) const {
    add_scaled(sum, mx, of_turns_[turn][0]);
    add_scaled(sum, my, of_turns_[turn][1]);
  }

private:
  const Coil& coil_;
  Aperture aperture_;
  double sense_ = 1;
  std::vector<std::array<Multipoles, 2>> of_sites_, of_turns_;
};

/// What the field's harmonics are at one time, by their cause.
struct FieldErrors {
  Multipoles currents{}, magnetization{}, interstrand{};
  Multipoles metal{};  ///< only where there is any, so it is not among the `size` numbers

  static constexpr std::size_t size = 3 * std::tuple_size_v<Multipoles>;
  void append_to(std::vector<double>& numbers) const;
  static FieldErrors at(std::span<const double> numbers, std::size_t row);
  /// A share of the way from one to another.
  static FieldErrors between(const FieldErrors& a, const FieldErrors& b, double share);
};

}  // namespace rohf
