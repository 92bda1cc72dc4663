#pragma once

#include "host/coil/coil.hpp"

namespace rohf {

/// Where heat passes from a strand to one of another turn.
struct Contact {
  std::size_t other;  ///< a site
  double shape;       ///< the contact's width over the thickness of both insulations
};

/// Of each site; each contact is listed at both of its ends. Only insulated cables have any.
std::vector<std::vector<Contact>> find_contacts(const Coil& coil);

/// The copper's area between two neighbours in a metre of turn, over their distance. Wires that are
/// in series are insulated from one another, and have none.
double copper_path(const Coil& coil, const Turn& turn, double copper_area);

}  // namespace rohf
