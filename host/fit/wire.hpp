#pragma once

/// Radial magnetic diffusion in a round strand: a copper core, a zone of filaments in copper, and
/// a copper sheath. The filaments are smeared over their zone, and are neither twisted nor
/// resolved.

#include <functional>
#include <vector>

namespace rohf {

struct Wire {
  double core_radius = 0, zone_radius = 0, radius = 0;  ///< m
  double zone_copper = 0;                               ///< the copper's part of the zone's area
  double critical_current = 0;                          ///< A; 0 leaves plain copper
  double n_value = 30;
  double resistivity = 0;  ///< Ohm m
};

/// The course of one run, from a virgin strand.
struct WireResponse {
  std::vector<double> time, current;
  std::vector<double> flux;     ///< Wb/m, between the axis and the surface
  std::vector<double> p_total;  ///< W/m
};

struct Resolution {
  int rings = 120;
  int substeps = 4;  ///< from one sample to the next
};

/// Takes `samples` steps of `dt` under a current that starts from 0.
WireResponse diffuse(const Wire& wire, const std::function<double(double)>& current, double dt,
                     int samples, const Resolution& resolution);

}  // namespace rohf
