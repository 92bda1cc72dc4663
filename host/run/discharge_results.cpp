#include "host/run/discharge_results.hpp"

#include <algorithm>
#include <cmath>

namespace rohf {

std::span<const EnergyAccount::Entry> EnergyAccount::entries() {
  using A = EnergyAccount;
  static constexpr Entry all[] = {
      {"magnet_at_start", &A::magnet_at_start, true, "in the magnet at the start"},
      {"capacitor_at_start", &A::capacitor_at_start, true, "in the CLIQ capacitors at the start"},
      {"magnet_left", &A::magnet_left, false, "left in the magnet"},
      {"capacitor_left", &A::capacitor_left, false, "left in the CLIQ capacitors"},
      {"dump", &A::dump, false, "taken by the dumps"},
      {"cliq_resistor", &A::cliq_resistor, false, "taken by the CLIQ units' resistors"},
      {"loop_resistor", &A::loop_resistor, false, "taken by the loop's resistance"},
      {"coil", &A::coil, false, "lost in the coil"},
      {"inductor_at_start", &A::inductor_at_start, true, "in the rest of the circuit at the start"},
      {"inductor_left", &A::inductor_left, false, "left in the rest of the circuit"},
      {"diode", &A::diode, false, "taken by the crowbar's diode"},
      {"supply", &A::supply, true, "supplied from outside"},
      {"heaters_at_start", &A::heaters_at_start, true, "in the heaters' capacitors at the start"},
      {"heaters_left", &A::heaters_left, false, "left in the heaters' capacitors"},
      {"heaters", &A::heaters, false, "taken by the heaters' strips and resistors"},
      {"bath", &A::bath, false, "lost in the coil, and passed on to the bath"},
      {"shunts", &A::shunts, false, "taken by the resistors and diodes across the coils"},
      {"metal", &A::metal, false, "lost in the metal around the coil"}};
  return all;
}

double EnergyAccount::sources() const {
  double sum = 0;
  for (const Entry& entry : entries())
    sum += entry.is_source ? std::max(this->*entry.energy, 0.0) : 0;
  return sum;
}

double EnergyAccount::error() const {
  double missing = 0;
  for (const Entry& entry : entries())
    missing += (entry.is_source ? 1 : -1) * (this->*entry.energy);
  return sources() > 0 ? missing / sources() : 0;
}

}  // namespace rohf
