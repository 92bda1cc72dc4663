#include "host/coil/yoke_fit.hpp"

#include <numeric>

#include "host/coil/biot_savart.hpp"

namespace rohf {

YokeFit::YokeFit(const Coil& coil, const Aperture& aperture) {
  for (std::size_t s = 0; s < coil.sites.size(); ++s) {
    Site site = coil.sites[s];
    site.x -= aperture.x;
    site.y -= aperture.y;
    const double distance = std::hypot(site.x, site.y);
    if (aperture.yoke_radius > 0 && distance >= aperture.yoke_radius) continue;
    outermost_ = std::max(outermost_, distance);
    inside_.sites.push_back(site);
    fields_.push_back(coil.fields[0][s]);
  }
}

double YokeFit::shortfall(double radius) const {
  constexpr std::size_t samples = 300;
  Coil coil = inside_;
  coil.yoke_radius = radius;
  double agreement = 0;
  double squares = 0;
  for (std::size_t s = 0; s < coil.sites.size(); s += 1 + coil.sites.size() / samples) {
    const Vector own = field_at(coil, coil.sites[s].x, coil.sites[s].y);
    agreement += std::inner_product(own.begin(), own.end(), fields_[s].begin(), 0.0);
    squares += std::inner_product(own.begin(), own.end(), own.begin(), 0.0);
  }
  // The map's field is agreement/squares times the yoke's, in either sense of the current.
  return 1 - squares / std::abs(agreement);
}

std::optional<double> YokeFit::best_radius() const {
  double low = outermost_;
  double high = 10 * outermost_;
  if (!(shortfall(low) <= 0 && shortfall(high) >= 0)) return std::nullopt;
  while (high > 1.002 * low) {
    const double middle = std::sqrt(low * high);
    (shortfall(middle) < 0 ? low : high) = middle;
  }
  return std::sqrt(low * high);
}

}  // namespace rohf
