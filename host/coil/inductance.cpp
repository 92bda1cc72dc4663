#include "host/coil/inductance.hpp"

#include <fmt/core.h>

#include <Eigen/Cholesky>
#include <algorithm>
#include <numeric>

#include "host/coil/biot_savart.hpp"
#include "rohf/error.hpp"

namespace rohf {

Coil split_into(const Coil& coil, const Sections& sections) {
  Coil split{.geometry = coil.geometry,
             .sites = coil.sites,
             .yoke_radius = coil.yoke_radius,
             .pair_sums = coil.pair_sums};
  for (std::size_t section = 0; section < sections.size(); ++section)
    split.blocks.push_back({"", section});
  for (Site& site : split.sites)
    site.block = static_cast<std::uint32_t>(sections.of_turn[site.turn]);
  return split;
}

double inductance_without_yoke(Coil coil, std::span<const double> radii) {
  coil.yoke_radius = 0;
  const std::vector<double> fluxes = circuit_fluxes(coil, 1, radii)[0];
  double sum = 0;
  for (std::size_t site = 0; site < fluxes.size(); ++site)
    sum += coil.sites[site].current * fluxes[site];
  return sum;
}

std::vector<double> strand_radii(const MagnetPlan& plan) {
  std::vector<double> radii(plan.coil.sites.size());
  for (std::size_t site = 0; site < radii.size(); ++site)
    radii[site] = plan.strand_of(site).diameter / 2;
  return radii;
}

Inductance::Inductance(const MagnetPlan& plan, const Sections& sections)
    : coil_(plan.coil),
      size_(sections.size()),
      to_turns_(coil_.turns.size() * size_),
      matrix_(size_ * size_),
      terms_(coil_.fields) {
  if (plan.imposed_currents) {
    shares_ = {1};
    return;
  }
  const Coil split = split_into(coil_, sections);
  const std::vector<double> radii = strand_radii(plan);
  const std::vector<std::vector<double>> fluxes = circuit_fluxes(split, size_, radii);
  for (std::size_t s = 0; s < split.sites.size(); ++s) {
    const Site& site = split.sites[s];
    for (std::size_t source = 0; source < size_; ++source) {
      const double flux = site.current * fluxes[source][s];
      to_turns_[site.turn * size_ + source] += flux;
      matrix_[site.block * size_ + source] += flux / 2;
      matrix_[source * size_ + site.block] += flux / 2;
    }
  }
  const auto size = static_cast<Eigen::Index>(size_);
  const Eigen::Map<const Eigen::MatrixXd> matrix(matrix_.data(), size, size);
  if (!matrix.allFinite() || matrix.llt().info() != Eigen::Success) {
    throw InputError(fmt::format(
        "{}: the coil's strands give it no positive inductance. Strands may not overlap, and a "
        "section, or the blocks of a CLIQ unit, must hold the return of each of its turns.",
        plan.source.string()));
  }
  total_ = matrix.sum();
  for (Eigen::Index s = 0; s < size; ++s) shares_.push_back(matrix.col(s).sum() / total_);

  // A factor stands for all of the iron, and so takes the place of a yoke's images.
  in_air_ = coil_.yoke_radius > 0 ? inductance_without_yoke(split, radii) : total_;
  if (!plan.inductance_factor.empty()) {
    factor_ = plan.inductance_factor;
    for (Knot& knot : factor_) knot[1] *= in_air_ / total_;
  }
  if (size_ > 1) add_slopes(split);
}

void Inductance::add_slopes(const Coil& split) {
  const std::vector<FieldTerm> in_air = circuit_fields(split, size_);
  const double sense = sense_of(coil_.fields[0], in_air);
  FieldTerm all(coil_.sites.size());
  for (const FieldTerm& own : in_air) {
    for (std::size_t site = 0; site < all.size(); ++site) add_scaled(all[site], 1, own[site]);
  }
  for (std::size_t s = 1; s < size_; ++s) {
    FieldTerm& slope = terms_.emplace_back(all.size());
    for (std::size_t site = 0; site < all.size(); ++site) {
      add_scaled(slope[site], sense, in_air[s][site]);
      add_scaled(slope[site], -sense * shares_[s], all[site]);
    }
  }
}

double Inductance::effective(Currents currents) const {
  return std::inner_product(shares_.begin(), shares_.end(), currents.begin(), 0.0);
}

double Inductance::iron_integral(double current, int power) const {
  const auto integrand = [&](double i) { return (factor(i) - 1) * (power == 1 ? i : 1); };
  const double end = std::abs(current);
  double sum = 0;
  double low = 0;
  for (std::size_t knot = 0; low < end; ++knot) {
    const double high = knot < factor_.size() ? std::min(factor_[knot][0], end) : end;
    // Simpson's rule is exact here.
    sum += (high - low) * (integrand(low) + 4 * integrand((low + high) / 2) + integrand(high)) / 6;
    low = high;
  }
  return sum;
}

std::vector<double> Inductance::flux(Currents currents) const {
  const double level = effective(currents);
  const double iron = total_ * std::copysign(1.0, level) * iron_integral(level, 0);
  std::vector<double> flux(size_);
  for (std::size_t s = 0; s < size_; ++s)
    flux[s] = std::inner_product(currents.begin(), currents.end(), &matrix_[s * size_],
                                 shares_[s] * iron);
  return flux;
}

std::vector<double> Inductance::slope(Currents currents) const {
  const double iron = whole(effective(currents)) - total_;
  std::vector<double> slope = matrix_;
  for (std::size_t i = 0; i < slope.size(); ++i)
    slope[i] += shares_[i / size_] * shares_[i % size_] * iron;
  return slope;
}

double Inductance::energy(Currents currents) const {
  double energy = total_ * iron_integral(effective(currents), 1);
  for (std::size_t i = 0; i < matrix_.size(); ++i)
    energy += matrix_[i] * currents[i / size_] * currents[i % size_] / 2;
  return energy;
}

std::vector<double> Inductance::field_weights(Currents currents) const {
  const double level = effective(currents);
  std::vector<double> weights;
  coil_.append_field_weights({&level, 1}, weights);
  for (const double current : currents.subspan(1)) weights.push_back(current - currents[0]);
  return weights;
}

std::vector<double> Inductance::slope_weights(Currents currents, std::size_t slope) const {
  std::vector<double> weights(terms_.size());
  if (slope > 0) {
    weights[coil_.fields.size() + slope - 1] = 1;
    return weights;
  }
  // The slope jumps at each map, and the moments' flux with it; over a short stretch it does not.
  const double stretch = coil_.map_currents.empty() ? 1 : 0.02 * coil_.map_currents.back();
  for (const double side : {-1.0, 1.0}) {
    const double level = effective(currents) + side * stretch;
    std::vector<double> own;
    coil_.append_field_weights({&level, 1}, own);
    for (std::size_t term = 0; term < own.size(); ++term)
      weights[term] += side * own[term] / (2 * stretch);
  }
  return weights;
}

std::vector<double> Inductance::by_section(std::span<const double> by_slope) const {
  std::vector<double> fluxes(size_);
  for (std::size_t s = 0; s < size_; ++s) {
    fluxes[s] = shares_[s] * by_slope[0];
    if (s == 0) continue;
    fluxes[s] += by_slope[s];
    fluxes[0] -= by_slope[s];
  }
  return fluxes;
}

std::vector<double> Inductance::matrix_by_section(std::span<const double> by_slopes) const {
  // Once for the rows and once for the columns, transposing each time.
  std::vector<double> matrix(by_slopes.begin(), by_slopes.end());
  for (int side = 0; side < 2; ++side) {
    const std::vector<double> before = matrix;
    for (std::size_t row = 0; row < size_; ++row) {
      const std::vector<double> own = by_section({&before[row * size_], size_});
      for (std::size_t s = 0; s < size_; ++s) matrix[s * size_ + row] = own[s];
    }
  }
  return matrix;
}

}  // namespace rohf
