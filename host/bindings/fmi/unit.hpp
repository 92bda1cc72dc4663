#pragma once

#include <cmath>
#include <filesystem>

#include "host/circuit/held_voltages.hpp"
#include "host/circuit/voltage_drive.hpp"

namespace rohf::fmu {

/// A magnet as a co-simulation unit: voltages go in, and currents come out.
class Unit {
public:
  /// Where it is in the standard's order of calls.
  enum class Mode { instantiated, initializing, stepping, terminated };

  /// All that it has beside its magnet.
  struct Values {
    double initial_current = 0;
    std::vector<double> voltages{};
    bool fires = false;
    bool is_started = false;  ///< whether the magnet is at the initial current, or past it
    VoltageDrive drive{};
    HeldVoltages held{};
    Mode mode = Mode::instantiated;
    double start_time = 0, stop_time = HUGE_VAL;  ///< s, on the master's clock
    std::string lag{}, wrong_time{};              ///< warnings, once they have come
  };
  struct State {
    Values values;
    MagnetSnapshot magnet;
  };

  /// `resources` is the URI of that folder of the unit.
  Unit(std::string_view resources, std::string_view guid);

  /// Of the master's steps alone, which takes no time; and with those of the case and the results.
  [[nodiscard]] std::vector<std::string> step_warnings() const;
  [[nodiscard]] std::vector<std::string> warnings() const;
  void reset();
  void set_times(double start, double stop);
  /// Goes on to a mode from the one before it, for the standard's function of this name.
  void enter(Mode mode, std::string_view function);
  [[nodiscard]] double real(unsigned reference);
  void set_real(unsigned reference, double value);
  [[nodiscard]] bool boolean(unsigned reference) const;
  void set_boolean(unsigned reference, bool value);
  void step(double time, double span);
  [[nodiscard]] State state();
  void restore(const State& state);

private:
  struct Index;
  explicit Unit(const Index& index);
  /// Brings the magnet to the initial current, unless it has been there.
  void start();
  /// Requires a mode from the first to the last.
  void require(Mode first, Mode last, std::string_view function) const;

  double usual_current_;
  Magnet magnet_;
  Values values_;
};

}  // namespace rohf::fmu
