#pragma once

#include "host/coil/harmonics.hpp"
#include "host/field/field_map.hpp"
#include "host/field/outline.hpp"
#include "host/magnet/bath.hpp"

namespace rohf {

/// The currents in a magnet's metal, their loss, and the heat of that. Each body has one
/// temperature. The modes are counted through all bodies, in their order.
class MetalCurrents {
public:
  /// The bodies must outlive it. `harmonics` may be null.
  MetalCurrents(const MagnetPlan& plan, const std::vector<Body>& bodies,
                const Harmonics* harmonics);

  void reset();
  /// Starts a step, through which the coil has this mean current (A). With no length, it is a slow
  /// ramp.
  void begin(double dt, double current);
  /// Steps each mode to a flux (Wb) from all but its own body. Gives its amplitude, and by how much
  /// that falls as the flux rises.
  void trial(std::span<const double> fluxes, std::span<double> amplitudes,
             std::span<double> stiffness);
  /// What the turns are to exchange heat with in that trial.
  [[nodiscard]] std::vector<Bath::Touch> touches(const Bath& bath) const;
  /// Warms each body by its loss, less the heat (W) that it gave through each of those.
  void warm(std::span<const double> given);
  void commit();

  /// These three are of the last trial: W, J, and T in the aperture.
  [[nodiscard]] double power() const;
  [[nodiscard]] double stored_energy() const;
  [[nodiscard]] Multipoles multipoles() const;

  /// What has become of a body so far.
  struct Account {
    double energy = 0, hottest = 0;  ///< J and K
    double skin_depth = 0;           ///< m, at the frequency that is typical of its loss
    std::vector<double> densities;   ///< J/m3, in each filament
  };
  [[nodiscard]] Account account(std::size_t body) const;
  [[nodiscard]] double energy() const;
  [[nodiscard]] const std::vector<Body>& bodies() const { return bodies_; }
  [[nodiscard]] std::vector<Carried> carried();

private:
  enum class OfMode { amplitude, flux, count };
  enum class OfBody {
    temperature,  ///< K
    hottest,
    power,   ///< W, over the last step
    energy,  ///< J
    hurry,   ///< the integral of the amplitudes' squared rates
    count
  };
  /// Of a mode in a step.
  struct Pace {
    double resistivity = 0;  ///< Ohm m
    double weight = 0;       ///< of the step's end in the mean amplitude
    double spread = 0;       ///< the RMS of the amplitude about that mean, over its change
  };

  [[nodiscard]] const MetalPart& part_of(std::size_t body) const {
    return plan_.metal[bodies_[body].part];
  }
  [[nodiscard]] bool warms(std::size_t body) const;
  /// K, once it has taken so much heat (J).
  [[nodiscard]] double warmed(std::size_t body, double heat) const;
  /// In the last trial: a mode's mean amplitude, and its RMS about that.
  [[nodiscard]] std::array<double, 2> course_of(std::size_t mode) const;

  const MagnetPlan& plan_;
  const std::vector<Body>& bodies_;
  std::vector<std::size_t> first_modes_{0}, first_products_{0};  ///< of each body, and their ends
  std::vector<double> inductances_;
  std::vector<Multipoles> of_modes_;
  std::vector<double> initial_temperatures_;
  std::vector<std::vector<MetalContact>> contacts_;

  double dt_ = 0;
  std::vector<Pace> paces_;
  Columns<OfMode> modes_, tried_modes_;
  Columns<OfBody> state_, tried_;
  /// For each pair of a body's modes, the integral of their product times the resistivity.
  std::vector<double> products_;
};

}  // namespace rohf
