#pragma once

#include "host/base/carried.hpp"
#include "host/circuit/circuit.hpp"
#include "host/circuit/detector.hpp"
#include "host/circuit/stepper.hpp"
#include "host/circuit/winding_voltages.hpp"

namespace rohf {

/// Takes a magnet through its discharge. It knows the magnet only by its public calls, as any other
/// solver would.
class DischargeStepper {
public:
  /// What the circuit has been seen to do.
  struct Record {
    CircuitHeat heat;
    double capacitors_at_start = 0, inductor_at_start = 0;  ///< J
    double peak_voltage = 0;  ///< V, the highest between two of the coil's leads
  };

  /// Initializes the magnet, whose sections must be those of the cuts.
  DischargeStepper(const Protection& protection, const CliqCuts& cuts, const MagnetPlan& plan,
                   Magnet& magnet);

  /// Takes a step that does not pass `limit`, or any switching time.
  void step(double limit);

  [[nodiscard]] double next_dt() const { return stepper_.next_dt; }
  [[nodiscard]] const Record& record() const { return record_; }
  [[nodiscard]] const Detector& detector() const { return detector_; }
  [[nodiscard]] const WindingVoltages& winding() const { return winding_; }
  /// J, now.
  [[nodiscard]] double capacitor_energy() const;
  [[nodiscard]] double inductor_energy() const;
  [[nodiscard]] std::vector<Carried> carried();

private:
  struct Attempt {
    CircuitStep::Solution solution;
    MagnetStep magnet;
    Detector detector;
  };

  /// The circuit's switching times, as far as they are known.
  [[nodiscard]] std::vector<double> switches() const;
  [[nodiscard]] Stepper::Verdict judge(Attempt& attempt, double dt) const;
  void accept(const Attempt& attempt, const CircuitStep& circuit);
  void trigger_if_due();
  /// V, that the detection sees at a step's end.
  [[nodiscard]] double detected_voltage(const Attempt& attempt) const;
  /// Each turn's share of its section's voltage, V.
  [[nodiscard]] std::vector<double> turn_drops(const MagnetStep& magnet,
                                               std::span<const double> section_voltages) const;
  void note_columns(std::span<const double> drops, const WindingVoltages::Highest& highest);

  const Protection& protection_;
  const CliqCuts& cuts_;
  Magnet& magnet_;
  CircuitState circuit_;
  Detector detector_;
  Stepper stepper_;
  Record record_;
  WindingVoltages winding_;
  bool has_heaters_;
};

}  // namespace rohf
