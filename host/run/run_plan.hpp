#pragma once

#include <memory>

#include "host/base/limits.hpp"
#include "host/base/notes.hpp"
#include "host/circuit/protection.hpp"
#include "host/coil/magnet_plan.hpp"

namespace rohf {

struct Circuit {
  std::string name;
  Waveform current;
};

/// Another solver's values for every point and sample, which may exceed the memory.
class History {
public:
  History() = default;
  History(const History&) = delete;
  History& operator=(const History&) = delete;
  virtual ~History() = default;

  [[nodiscard]] virtual const std::vector<double>& times() const = 0;
  [[nodiscard]] virtual bool has(DriveColumn column) const = 0;
  /// Checked values in SI units, as [sample][point]. Safe to call from any thread.
  [[nodiscard]] virtual std::vector<double> read(DriveColumn column, std::size_t first_sample,
                                                 std::size_t samples, std::size_t first_point,
                                                 std::size_t points) const = 0;
};

/// A user's curve, to set beside a column of timeseries.csv.
struct Measured {
  std::string column;
  Waveform curve;
};

/// Who chooses a run's steps.
enum class Stepping {
  automatic,  ///< rohf, by subdividing the samples
  given,      ///< the case: an even step, or the samples as they are
};

/// All that a run is to compute, read and checked: a magnet, and what drives it.
struct RunPlan : MagnetPlan {
  std::string written;          ///< the case file, as JSON
  std::string newer_keys;       ///< those of it that a checkpoint knows by their text
  std::vector<bool> is_preset;  ///< of each strand
  bool names_losses = false, names_screening = false;
  std::vector<Circuit> circuits;  ///< none if a history gives both the currents and the fields
  std::shared_ptr<const History> history;
  std::optional<Protection> discharge;  ///< with it, the circuits hold the current at the start
  bool has_terminals = false;  ///< whether it is stepped as a Magnet, by a discharge or a solver
  Stepping stepping = Stepping::automatic;
  std::vector<double> times;  ///< of the samples, the first being the initial state
  std::vector<double>
      snapshots;  ///< times, rising; those of samples, where the case gives the steps
  bool writes_vtu = true;
  std::string name;                      ///< may be empty
  std::vector<std::string> assumptions;  ///< sentences, for the report
  std::vector<Measured> measured;
  std::optional<double> injection;  ///< A, at which the report tabulates the field errors
  Notes notes;

  [[nodiscard]] std::string title() const { return name.empty() ? source.stem().string() : name; }
  /// Whether its field is known at any current, and its strands are few enough to search along
  /// that.
  [[nodiscard]] bool has_margins() const {
    return !history && coil.sites.size() <= limits::computed_strands;
  }
  /// A, the largest of any circuit.
  [[nodiscard]] double peak_current() const {
    double peak = 0;
    for (const Circuit& circuit : circuits) {
      for (const double current : circuit.current.values) peak = std::max(peak, std::abs(current));
    }
    return peak;
  }
  /// Those of the first circuit that has any.
  [[nodiscard]] std::span<const std::array<double, 2>> cycles() const {
    for (const Circuit& circuit : circuits) {
      if (!circuit.current.cycles.empty()) return circuit.current.cycles;
    }
    return {};
  }
  [[nodiscard]] bool history_has(DriveColumn column) const {
    return history && history->has(column);
  }
};

}  // namespace rohf
