#pragma once

/// A whole magnet with terminals, for a circuit solver. This is in rohf::rohf, and not in
/// rohf::engine; files.hpp makes one from a case file, and stores it.

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "rohf/error.hpp"
#include "rohf/options.hpp"
#include "rohf/quantities.hpp"

#pragma GCC visibility push(default)
namespace rohf {

/// What the sections' terminals show over a step.
struct Terminals {
  /// V, the whole drop over each section as a mean over the step: of the air, the iron, the
  /// moments, the strands' own flux and the resistance.
  std::vector<double> voltage;
  /// Ohm, as [voltage][current]. It leaves out how the currents change the materials in the step.
  std::vector<double> dv_di;
};

struct MagnetStep : Terminals {
  std::vector<double> resistance;    ///< Ohm, of each section at the step's end
  std::vector<double> turn_voltage;  ///< V: `voltage` by turn
  double hottest = 0;                ///< K
  Ledger power;                      ///< W

  /// The step that the magnet advises next, s. If that is below dt, it advises trying this one
  /// again with it.
  double next_step = 0;
  double error = 0;     ///< its estimate, over what a step may have; it goes with the square of dt
  std::string trouble;  ///< where that is above 1: what is wrong, and where
  double current_tolerance = 0;  ///< A, that a step may be wrong by
  double metal_power = 0;        ///< W, in `coil.metal`; `power` is that of the winding
};

/// What to multiply a step by, after it has had a MagnetStep::error. Unlike `next_step`, this also
/// shortens one that has only just passed.
[[nodiscard]] double step_factor(double error);

struct MagnetTurn {
  std::int64_t conductor = 0;
  std::size_t section = 0;
  double flux_share = 0;  ///< of its section's flux, where all carry one current
};

/// A turn's resistance, and the stretch over which an even one would have its centre and its
/// spread.
struct TurnResistance {
  double resistance = 0;    ///< Ohm
  double from = 0, to = 1;  ///< as shares of the turn's length
};

/// J.
struct MagnetEnergy {
  double stored = 0;        ///< in the field, the strands and the cables
  double lost = 0;          ///< in the coil and its metal so far
  double in_heaters = 0;    ///< left in their capacitors
  double from_heaters = 0;  ///< spent in their strips and resistors so far
};

/// A copy of a magnet's committed state and of its results so far.
class MagnetSnapshot {
public:
  struct Data;

private:
  friend class Magnet;
  std::shared_ptr<const Data> data_;
};

/// A coil with its fields, inductances, losses and heat, cut into sections that each have a
/// current.
///
/// A call that throws InputError leaves the committed state as it was. One magnet serves one thread
/// at a time; separate magnets are independent.
class Magnet {
public:
  Magnet(Magnet&& other) noexcept;
  Magnet& operator=(Magnet&& other) noexcept;
  ~Magnet();

  [[nodiscard]] const std::vector<std::string>& sections() const;
  [[nodiscard]] const std::vector<MagnetTurn>& turns() const;
  /// Point p is slice p % slices of the cross-section's strand p / slices.
  [[nodiscard]] std::size_t points() const;
  /// The hardware in use, in words.
  [[nodiscard]] std::string description() const;

  /// Commits the state that a slow ramp to these currents (A) leaves, at time 0 and at the initial
  /// temperature. A magnet starts so with no current.
  void initialize(std::span<const double> currents);
  /// Steps from the committed state to these currents at the step's end, and leaves no trace.
  [[nodiscard]] MagnetStep trial(double dt, std::span<const double> currents);
  /// A guess at that from the steps before, which steps no point and so takes next to no time.
  [[nodiscard]] Terminals estimate(double dt, std::span<const double> currents) const;
  /// Makes the last trial's state the committed one, and adds it to the results.
  void commit();
  /// Makes a commit an error until the next trial.
  void discard_trial();
  /// Says that the circuit switches now, so that the next step is not judged by those before it.
  void expect_switch();

  /// From now on these conductors are normal.
  void make_normal(std::span<const std::int64_t> conductors);
  /// The same for a spot of a length (m) around a position (m). It takes a magnet that has cells
  /// along its turns.
  void make_normal(std::span<const std::int64_t> conductors, double position, double length);
  /// Starts the heaters' clocks, unless they run already.
  void fire_heaters();
  /// Puts a value of the solver's own in the results, in the row of the committed state. Of the
  /// magnet's own columns it can replace `current` and `terminal_voltage`.
  void note(const std::string& column, double value);

  // Of the committed state:
  [[nodiscard]] double time() const;
  /// When the next of its case's quenches is due; infinite if none is.
  [[nodiscard]] double next_switch() const;
  [[nodiscard]] const std::vector<double>& currents() const;
  /// Ohm, of each section.
  [[nodiscard]] const std::vector<double>& resistance() const;
  /// Of each turn, over the last step that was committed since the state was set or restored.
  [[nodiscard]] const std::vector<TurnResistance>& turn_resistances() const;
  /// V, across each heater's strip; 0 until that is fired.
  [[nodiscard]] std::vector<double> heater_voltages() const;
  [[nodiscard]] double hottest() const;
  /// Where that is, in words.
  [[nodiscard]] std::string hottest_place() const;
  /// Why it makes no sense to step on, as when the coil has burnt; else empty.
  [[nodiscard]] std::string failure() const;
  [[nodiscard]] MagnetEnergy energy() const;
  /// K. With cells along the turns, a point has that of its slice's hottest.
  void read_temperatures(std::size_t first, std::span<double> temperatures) const;
  /// J/m.
  void read_ledgers(std::size_t first, std::span<Ledger> ledgers) const;

  [[nodiscard]] MagnetSnapshot snapshot() const;
  void restore(const MagnetSnapshot& snapshot);

  /// Not part of the API.
  struct [[gnu::visibility("hidden")]] Parts;
  [[gnu::visibility("hidden")]] explicit Magnet(std::unique_ptr<Parts> parts);
  [[nodiscard, gnu::visibility("hidden")]] Parts& parts() const { return *parts_; }

private:
  std::unique_ptr<Parts> parts_;
};

}  // namespace rohf
#pragma GCC visibility pop
