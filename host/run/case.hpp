#pragma once

#include <memory>

#include "host/base/notes.hpp"
#include "host/circuit/protection.hpp"
#include "host/coil/coil.hpp"
#include "host/coil/waveform.hpp"
#include "rohf/options.hpp"
#include "rohf/strand.hpp"

namespace rohf {

struct Circuit {
  std::string name;
  Waveform current;
};

/// The temperature of every point of a coil, in time.
struct Temperature {
  /// What the waveform has a column for.
  enum class By { coil, block, slice, site };

  By by = By::coil;
  Waveform waveform;

  [[nodiscard]] std::size_t column(const Coil& coil, std::size_t point) const;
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

/// Who chooses a run's steps.
enum class Stepping {
  automatic,  ///< rohf, by subdividing the samples
  given,      ///< the case: an even step, or the samples as they are
};

/// All that a run is to compute, read and checked.
struct Case {
  Path source;
  std::string written;  ///< the case file, as JSON
  Coil coil;
  std::vector<Strand> strands;
  std::vector<std::string> strand_names;
  std::vector<bool> is_preset;  ///< of each strand
  std::vector<std::size_t> strand_of_block;
  Losses losses;  ///< those that are computed
  bool names_losses = false;
  std::vector<Circuit> circuits;  ///< none if a history gives both the currents and the fields
  Temperature temperature;
  std::shared_ptr<const History> history;
  std::optional<Protection> discharge;  ///< with it, the circuits hold the current at the start
  Stepping stepping = Stepping::automatic;
  std::vector<double> times;      ///< of the samples, the first being the initial state
  std::vector<double> snapshots;  ///< times, rising; those of samples, unless it is a discharge
  bool writes_vtu = true;
  Notes notes;

  [[nodiscard]] bool history_has(DriveColumn column) const {
    return history && history->has(column);
  }
  [[nodiscard]] const Strand& strand_of(std::size_t site) const {
    return strands[strand_of_block[coil.sites[site].block]];
  }
};

}  // namespace rohf
