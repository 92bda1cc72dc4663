#pragma once

#include "host/circuit/circuit.hpp"
#include "host/magnet/heated_coil.hpp"

namespace rohf {

/// Takes the steps of a discharge: it solves for the currents and the temperatures together, and
/// chooses each step's length from estimates of its error.
class DischargeStepper {
public:
  /// All that the next step depends on, apart from the points. It has only doubles, to be stored.
  struct Memory {
    double time = 0;
    CircuitState circuit;
    double next_dt = 0;
    double last_dt = 0;  ///< 0 at the start and after a switch, where nothing can be extrapolated
    BySection current_rate{}, moment_flux{}, flux_rate{}, resistance{}, resistance_rate{};
    std::array<BySection, 2>
        winding_slope{};  ///< H: how its own flux has been found to follow the currents
    double stored_energy = 0, power = 0,
           lost_energy = 0;  ///< the last two leave out the Joule loss
    double energy_at_start = 0;
  };

  /// A step that has been committed.
  struct Taken {
    double dt;
    BySection start;
    CoilResponse coil;
    CircuitStep::Heat heat;
    BySection drops;
    double coil_voltage;
  };

  /// A step cannot be taken; the message gives the time, the point and the cause.
  struct Stuck : Error {
    using Error::Error;
  };

  DischargeStepper(const Case& run, const Inductance& inductance, HeatedCoil& coil);

  [[nodiscard]] CoilResponse start();
  /// Takes a step that does not pass `limit`, or any switching time.
  [[nodiscard]] Taken step(double limit);
  /// After the memory has been put back.
  void resume() { force_quenches(); }

  [[nodiscard]] Memory& memory() { return memory_; }
  [[nodiscard]] const Memory& memory() const { return memory_; }
  /// J, now.
  [[nodiscard]] double magnet_energy() const;
  [[nodiscard]] double capacitor_energy() const;

private:
  struct Attempt;

  [[nodiscard]] Attempt attempt(const CircuitStep& circuit, double dt);
  void estimate_error(Attempt& attempt, double dt) const;
  void remember(const Attempt& attempt, const CircuitStep& circuit, double dt);
  void force_quenches();
  [[nodiscard]] double current_tolerance() const;
  /// The trial's change of the temperatures, over what a step may be wrong by.
  [[nodiscard]] double heat_error(const CoilResponse& coil) const;

  const Case& run_;
  const Protection& protection_;
  const Inductance& inductance_;
  HeatedCoil& coil_;
  std::vector<double> switches_;  ///< s, rising
  Memory memory_;
};

}  // namespace rohf
