#pragma once

#include <map>

#include "host/coil/coil.hpp"

namespace rohf {

/// Where heat passes from a strand to one of another turn.
struct Contact {
  std::size_t other;  ///< a site
  double shape;       ///< the contact's width over the thickness of both insulations and any gap
};

/// Of each site; each contact is listed at both of its ends. Only insulated cables have any.
std::vector<std::vector<Contact>> find_contacts(const Coil& coil);

/// The same, added up by turn.
std::vector<std::map<std::uint32_t, double>> find_turn_contacts(const Coil& coil);

struct TurnPair {
  std::size_t a, b;  ///< the first is the lower
  bool is_edge_on;   ///< as from one layer to the next, and not face to face
  auto operator<=>(const TurnPair&) const = default;  // NOLINT(modernize-use-nullptr)
};
/// The turns that touch, whether or not heat passes between them. A turn needs a cable for that.
std::vector<TurnPair> find_touching_pairs(const Coil& coil);

/// Of each turn: how much (m) of its inner and of its outer edge no other turn covers. A turn needs
/// a cable for that.
std::vector<std::array<double, 2>> find_free_edges(const Coil& coil);

/// Insulated turns that a gap too wide for heat parts from the rest of their winding.
struct CutOff {
  std::vector<std::size_t> turns;   ///< that touch no other
  std::vector<std::size_t> layers;  ///< the turns of layers that do not touch the next
};
CutOff find_cut_off(const Coil& coil);

/// The copper's area between two neighbours in a metre of turn, over their distance. Wires that are
/// in series are insulated from one another, and have none.
double copper_path(const Coil& coil, const Turn& turn, double copper_area);

}  // namespace rohf
