#include "host/coil/magnet_plan.hpp"

namespace rohf {

std::size_t Temperature::column(const Coil& coil, std::size_t point) const {
  switch (by) {
    case By::block:
      return coil.sites[point / coil.slices].block;
    case By::slice:
      return point % coil.slices;
    case By::site:
      return point / coil.slices;
    default:
      return 0;
  }
}

Sections Sections::whole(const Coil& coil) {
  return {{"coil"}, std::vector<std::size_t>(coil.turns.size())};
}

}  // namespace rohf
