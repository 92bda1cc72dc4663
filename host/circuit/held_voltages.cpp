#include "host/circuit/held_voltages.hpp"

#include <algorithm>
#include <cmath>

namespace rohf {

void HeldVoltages::add(const Magnet& magnet, std::span<const double> voltages, double span) {
  last_.resize(voltages.size());
  double change = 0;
  double current = 0;
  for (std::size_t s = 0; s < voltages.size(); ++s) {
    change += std::abs(voltages[s] - last_[s]);
    passed_ += std::abs(voltages[s]) * span;
    current = std::max(current, std::abs(magnet.currents()[s]));
  }
  if (current > 0) linked_ = std::max(linked_, 2 * magnet.energy().stored / current);
  // A lone change is a switch, which loses nothing.
  missed_ += std::min(change, last_change_) * std::min(span, last_span_) / 2;
  last_.assign(voltages.begin(), voltages.end());
  last_change_ = change;
  last_span_ = span;
}

double HeldVoltages::error() const {
  return missed_ > 0 ? missed_ / std::max(passed_, linked_) : 0;
}

}  // namespace rohf
