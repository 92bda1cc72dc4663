#include "host/coil/yoke_fit.hpp"

#include <algorithm>
#include <numeric>

#include "host/coil/biot_savart.hpp"

namespace rohf {

namespace {

/// Of one aperture or of two. There are none if any has no radius that fits.
std::vector<Yoke> fit_around(const Coil& coil, std::span<const Place> centres) {
  const double reach = std::abs(centres.front() - centres.back()) / 2;
  const auto is_apart = [&](const Site& site) {
    const Place at(site.x, site.y);
    return std::min(std::abs(at - centres.front()), std::abs(at - centres.back())) < reach;
  };
  if (centres.size() > 1 && !std::ranges::all_of(coil.sites, is_apart)) return {};
  std::vector<Yoke> yokes;
  for (const Place centre : centres) {
    const YokeFit fit(coil, {0, centre.real(), centre.imag(), reach});
    const std::optional<double> radius = fit.best_radius();
    if (!radius) return {};
    yokes.push_back({centre, *radius, fit.misfit(*radius)});
  }
  return yokes;
}

}  // namespace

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

  const auto centroid = [&](double from, double to) {
    Place sum;
    double count = 0;
    for (const Site& site : coil.sites) {
      if (site.x >= from && site.x < to) sum += Place(site.x, site.y), ++count;
    }
    return sum / std::max(count, 1.0);
  };
  const Place middle = centroid(-HUGE_VAL, HUGE_VAL);
  std::vector<Yoke> best{{middle, 0, YokeFit(coil, {}).misfit(0)}};
  for (const std::vector<Place>& centres :
       {std::vector{middle},
        {centroid(-HUGE_VAL, middle.real()), centroid(middle.real(), HUGE_VAL)}}) {
    const std::vector<Yoke> own = fit_around(coil, centres);
    if (!own.empty() && own[0].misfit < best[0].misfit) best = own;
  }
  return best;
}

}  // namespace rohf
