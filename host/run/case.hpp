#pragma once

#include "host/drive/history.hpp"
#include "host/drive/temperature.hpp"
#include "rohf/engine.hpp"

namespace rohf {

struct Circuit {
  std::string name;
  Waveform current;
};

/// A case file, and all that it names, read and checked.
struct Case {
  Path source;
  Yaml written;
  Coil coil;
  std::vector<Strand> strands;
  std::vector<std::string> strand_names;
  std::vector<std::size_t> strand_of_block;
  std::vector<Circuit> circuits;  ///< none if a history gives both the currents and the fields
  Temperature temperature;
  std::optional<History> history;
  std::vector<double> times;           ///< of the samples, the first being the initial state
  std::vector<std::size_t> snapshots;  ///< samples, rising
  bool writes_vtu = true;
  std::vector<std::string> warnings;

  [[nodiscard]] std::size_t steps() const { return times.size() - 1; }
  [[nodiscard]] bool history_has(DriveColumn column) const {
    return history && history->has(column);
  }
};

Case load_case(const Path& path);
Case parse_case(const Yaml& yaml, const Path& source);

}  // namespace rohf
