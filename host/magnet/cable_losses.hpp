#pragma once

#include "host/coil/harmonics.hpp"
#include "kernels/physics/cable.hpp"

namespace rohf {

/// The inter-strand loss of every turn of a coil. Each rank holds all of it.
class CableLosses {
public:
  /// The field is a weighted sum of `terms`, and the same in every slice. With no terms, each
  /// slice has a field of its own.
  CableLosses(const Coil& coil, const std::vector<FieldTerm>& terms);

  /// Steps from the committed state, and returns the whole coil's power (W).
  double trial(double dt, std::span<const double> weights);
  /// The same, where each turn feels more (T): normal to its wide face, and along it.
  void trial_within(double dt, std::span<const double> weights, std::span<const double> more);
  /// The same, from the field (T) at every point.
  double trial(double dt, std::span<const double> field_x, std::span<const double> field_y);
  void commit();

  /// Gives the loops the times of these fields of their own, in T for each A m2 of their moments.
  void take_own_fields(std::span<const double> fields);
  /// Of the last trial: each turn's two moments (A m2), and how those fall as the field rises.
  void tell_moments(std::span<double> moments, std::span<double> stiffness) const;

  void reset();

  /// Of the last trial: the whole coil's power (W) and a turn's (W/m), the energy (J) that the
  /// currents store, and their field in an aperture.
  [[nodiscard]] double power() const { return power_; }
  [[nodiscard]] double power_of(std::size_t turn) const;
  [[nodiscard]] double stored_energy() const;
  [[nodiscard]] Multipoles multipoles(const Harmonics& harmonics) const;
  /// For fields that have some weights an ampere: adds the flux (Wb) that the moments send through
  /// whatever makes each, and the derivatives (H) of those by the amperes.
  void add_linkages(const std::vector<std::vector<double>>& weights, std::span<double> fluxes,
                    std::span<double> slopes) const;
  /// A point's share of its turn's committed energy, J/m.
  [[nodiscard]] double energy_of(std::size_t point) const;

  /// For each turn and slice: the inner field's two parts, and the energy.
  std::vector<double>& state() { return state_; }
  /// Of each turn (Ohm/m), which damps its currents once it has quenched. They are 0 until set.
  std::vector<double>& resistances() { return resistances_; }

private:
  using Parts = std::array<double, 2>;  ///< normal to the wide face, and along it
  static constexpr std::size_t state_width = 3;

  struct Coupled {
    std::array<kernels::CableLoops, 2> loops{};
    double length = 0;
    std::vector<Parts> terms{};  ///< the mean of each over the strands
  };

  [[nodiscard]] Parts mean_of(const Turn& turn,
                              const std::function<Vector(std::size_t)>& field) const;
  double step(double dt, const std::function<Parts(std::size_t turn, std::size_t slice)>& field);

  const Coil& coil_;
  std::size_t slices_;
  std::vector<Coupled> turns_;
  std::vector<double> state_, resistances_;
  std::vector<std::array<kernels::CableStep, 2>> tried_;
  double dt_ = 0, power_ = 0;
};

}  // namespace rohf
