#pragma once

#include "host/coil/coil.hpp"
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
  /// The same, from the field (T) at every point.
  double trial(double dt, std::span<const double> field_x, std::span<const double> field_y);
  void commit();

  /// Of the last trial: a turn's power (W/m), the flux (Wb) that the moments send through whatever
  /// makes a field with these weights an ampere, and the energy (J) that the currents store.
  [[nodiscard]] double power_of(std::size_t turn) const;
  [[nodiscard]] double linkage(std::span<const double> weights) const;
  [[nodiscard]] double stored_energy() const;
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
  double dt_ = 0;
};

}  // namespace rohf
