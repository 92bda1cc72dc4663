#include "host/coil/yoke_fit.hpp"

#include <algorithm>
#include <numeric>

#include "host/coil/biot_savart.hpp"
#include "host/coil/turns.hpp"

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

YokeFit::Products YokeFit::products(double radius) const {
  constexpr std::size_t samples = 300;
  Coil coil = inside_;
  coil.yoke_radius = radius;
  Products sums;
  const std::size_t stride = 1 + coil.sites.size() / samples;
  std::vector<Place> places;
  for (std::size_t s = 0; s < coil.sites.size(); s += stride)
    places.emplace_back(coil.sites[s].x, coil.sites[s].y);
  const FieldTerm fields = fields_at(coil, places);
  for (std::size_t s = 0; s < coil.sites.size(); s += stride) {
    const Vector& own = fields[s / stride];
    sums.map += std::pow(magnitude(fields_[s]), 2);
    sums.mixed += std::inner_product(own.begin(), own.end(), fields_[s].begin(), 0.0);
    sums.yoke += std::inner_product(own.begin(), own.end(), own.begin(), 0.0);
  }
  sums.mixed = std::abs(sums.mixed);  // in either sense of the current
  return sums;
}

double YokeFit::shortfall(double radius) const {
  const Products sums = products(radius);
  return 1 - sums.yoke / sums.mixed;
}

double YokeFit::misfit(double radius) const {
  const Products sums = products(radius);
  return std::sqrt(std::max(0.0, 1 + (sums.yoke - 2 * sums.mixed) / sums.map));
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

std::vector<Yoke> find_yokes(Coil coil, double current) {
  if (coil.geometry == Geometry::solenoid || coil.map_currents.empty())
    return {{0, coil.yoke_radius}};
  const double stretch = 0.02 * coil.map_currents.back();
  std::array<std::vector<double>, 2> weights;
  coil.append_field_weights(std::array{current - stretch}, weights[0]);
  coil.append_field_weights(std::array{current + stretch}, weights[1]);
  std::ranges::transform(
      weights[1], weights[0], weights[0].begin(),
      [&](double above, double below) { return (above - below) / (2 * stretch); });
  for (std::size_t site = 0; site < coil.sites.size(); ++site)
    coil.fields[0][site] = coil.field(site, weights[0]);

  std::vector<Yoke> yokes;
  const std::vector<Place> outwards = outward_directions(coil);
  for (std::size_t t = 0; t < coil.turns.size(); ++t) {
    const Place centre = coil.turns[t].middle() - outwards[t];
    if (yokes.empty() || std::abs(yokes[yoke_around(yokes, centre)].centre - centre) > 1e-6)
      yokes.push_back({centre});
  }
  std::ranges::sort(yokes, {}, [](const Yoke& own) { return own.centre.real(); });
  const double reach = std::abs(yokes.front().centre - yokes.back().centre) / 2;
  for (Yoke& yoke : yokes) {
    const YokeFit fit(coil, {0, yoke.centre.real(), yoke.centre.imag(), reach});
    yoke.radius = fit.best_radius().value_or(0);
    if (yoke.radius == 0) return {{0, 0, YokeFit(coil, {}).misfit(0)}};
    yoke.misfit = fit.misfit(yoke.radius);
  }
  return yokes;
}

}  // namespace rohf
