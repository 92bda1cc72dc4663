#pragma once

#include <filesystem>

#include "host/circuit/voltage_drive.hpp"

namespace rohf::fmu {

/// A magnet as a co-simulation unit: voltages go in, and currents come out.
class Unit {
public:
  /// All that it has beside its magnet.
  struct Values {
    double initial_current = 0;
    std::vector<double> voltages{};
    bool fires = false;
    bool is_started = false;  ///< whether the magnet is at the initial current, or past it
    VoltageDrive drive{};
  };
  struct State {
    Values values;
    MagnetSnapshot magnet;
  };

  /// `resources` is the URI of that folder of the unit.
  Unit(std::string_view resources, std::string_view guid);

  [[nodiscard]] std::vector<std::string> warnings() const;
  void reset();
  /// Brings the magnet to the initial current, unless it has been there.
  void start();
  [[nodiscard]] double real(unsigned reference);
  void set_real(unsigned reference, double value);
  [[nodiscard]] bool& boolean(unsigned reference);
  void step(double span);
  [[nodiscard]] State state();
  void restore(const State& state);

private:
  struct Index;
  explicit Unit(const Index& index);

  double usual_current_;
  Magnet magnet_;
  Values values_;
};

}  // namespace rohf::fmu
