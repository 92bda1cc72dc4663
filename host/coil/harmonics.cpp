#include "host/coil/harmonics.hpp"

#include <algorithm>
#include <complex>

#include "host/coil/biot_savart.hpp"

namespace rohf {
namespace {

using Complex = std::complex<double>;

constexpr double mu0_over_two_pi = 2e-7;

/// Adds the series of factor/(z - at)^power, for a power of 1 or 2.
void add_pole(Multipoles& sum, Complex factor, Complex at, int power, double radius) {
  const Complex ratio = radius / at;
  Complex term = power == 1 ? -factor / at : factor / (at * at);
  for (std::size_t n = 1; n <= harmonic_orders; ++n, term *= ratio) {
    const Complex own = power == 1 ? term : term * static_cast<double>(n);
    sum[2 * n - 2] += own.real();
    sum[2 * n - 1] += own.imag();
  }
}

/// Calls `visit(place, whether it is the image)` for a site. The other aperture of a twin lies
/// beyond this one's yoke, whose iron hides it.
template <class Visit>
void with_image(const Site& site, const Aperture& aperture, const Visit& visit) {
  const Complex at(site.x - aperture.x, site.y - aperture.y);
  if (aperture.yoke_radius == 0) return visit(at, false);
  if (std::abs(at) >= aperture.yoke_radius) return;
  visit(at, false);
  visit(aperture.yoke_radius * aperture.yoke_radius / std::conj(at), true);
}

}  // namespace

Harmonics::Harmonics(const MagnetPlan& plan)
    : coil_(plan.coil),
      aperture_(*plan.aperture),
      of_sites_(coil_.sites.size()),
      of_turns_(coil_.turns.size()) {
  // Some programs count currents along -z. The moments follow the map's field, so it decides.
  if (!coil_.map_currents.empty()) sense_ = sense_of(coil_.fields[0], circuit_fields(coil_, 1));
  for (std::size_t s = 0; s < coil_.sites.size(); ++s) {
    const Site& site = coil_.sites[s];
    for (std::size_t axis = 0; axis < 2; ++axis) {
      const Complex moment = axis == 0 ? Complex(1, 0) : Complex(0, 1);
      with_image(site, aperture_, [&](Complex at, bool is_image) {
        const Complex own =
            is_image ? std::conj(moment) * std::pow(at / aperture_.yoke_radius, 2) : moment;
        add_pole(of_sites_[s][axis], Complex(0, mu0_over_two_pi) * own, at, 2, aperture_.radius);
      });
      add_scaled(of_turns_[site.turn][axis],
                 1 / static_cast<double>(coil_.turns[site.turn].sites.size()), of_sites_[s][axis]);
    }
  }
}

std::vector<Multipoles> Harmonics::of_currents(
    std::size_t groups, const std::function<std::size_t(std::size_t)>& group_of) const {
  std::vector<Multipoles> sums(groups);
  for (std::size_t s = 0; s < coil_.sites.size(); ++s) {
    with_image(coil_.sites[s], aperture_, [&](Complex at, bool) {
      add_pole(sums[group_of(s)], sense_ * mu0_over_two_pi * coil_.sites[s].current, at, 1,
               aperture_.radius);
    });
  }
  return sums;
}

void Harmonics::add_line(Place at, double current, Multipoles& sum) const {
  with_image({.x = at.real(), .y = at.imag()}, aperture_, [&](Complex own, bool) {
    add_pole(sum, mu0_over_two_pi * current, own, 1, aperture_.radius);
  });
}

std::vector<double> Harmonics::of_points() const {
  std::vector<double> coefficients;
  for (const auto& axes : of_sites_) {
    for (const Multipoles& parts : axes) {
      for (const double part : parts)
        coefficients.push_back(part / static_cast<double>(coil_.slices));
    }
  }
  return coefficients;
}

void FieldErrors::append_to(std::vector<double>& numbers) const {
  for (const Multipoles* cause : {&currents, &magnetization, &interstrand})
    numbers.insert(numbers.end(), cause->begin(), cause->end());
}

FieldErrors FieldErrors::between(const FieldErrors& a, const FieldErrors& b, double share) {
  FieldErrors errors;
  for (const auto cause : {&FieldErrors::currents, &FieldErrors::magnetization,
                           &FieldErrors::interstrand, &FieldErrors::metal}) {
    add_scaled(errors.*cause, 1 - share, a.*cause);
    add_scaled(errors.*cause, share, b.*cause);
  }
  return errors;
}

FieldErrors FieldErrors::at(std::span<const double> numbers, std::size_t row) {
  FieldErrors errors;
  auto number = numbers.subspan(row * size).begin();
  for (Multipoles* cause : {&errors.currents, &errors.magnetization, &errors.interstrand}) {
    for (double& part : *cause) part = *number++;
  }
  return errors;
}

}  // namespace rohf
