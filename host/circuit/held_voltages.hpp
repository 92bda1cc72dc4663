#pragma once

#include "rohf/magnet.hpp"

namespace rohf {

/// Estimates what it costs that a master holds its voltages over each of its steps. A voltage that
/// changes at step after step stands for one that moves all the time, and lags that by half a step.
class HeldVoltages {
public:
  /// Before a step of this span (s).
  void add(const Magnet& magnet, std::span<const double> voltages, double span);
  /// The flux that the lag has missed, as a share of the magnet's own or of all that has passed.
  [[nodiscard]] double error() const;

private:
  std::vector<double> last_;
  double last_span_ = 0, last_change_ = 0;
  double missed_ = 0, passed_ = 0, linked_ = 0;  ///< Wb
};

}  // namespace rohf
