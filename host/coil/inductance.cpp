#include "host/coil/inductance.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/coil/biot_savart.hpp"
#include "rohf/error.hpp"

namespace rohf {
namespace {

/// The strands' own field at their surface, over a map's field.
double self_field_share(const Coil& coil, std::span<const double> radii) {
  double own = 0;
  double all = 0;
  for (std::size_t site = 0; site < coil.sites.size(); ++site) {
    own += std::pow(2e-7 * coil.sites[site].current / radii[site], 2);
    all += std::pow(magnitude(coil.fields[0][site]), 2);
  }
  return all > 0 ? std::sqrt(own / all) : 0;
}

}  // namespace

Inductance::Inductance(const Case& run)
    : coil_(run.coil),
      factor_(run.discharge->inductance_factor.value_or(Waveform::constant(1))),
      sections_(coil_.turns.size()),
      to_turns_(coil_.turns.size()),
      terms_(coil_.fields) {
  const std::optional<Cliq>& cliq = run.discharge->cliq;
  for (const std::size_t turn : cliq ? cliq->turns : std::vector<std::size_t>())
    sections_[turn] = 1;
  Coil split{.geometry = coil_.geometry,
             .blocks = {{"", 0}, {"", 1}},
             .sites = coil_.sites,
             .yoke_radius = coil_.yoke_radius};
  std::vector<double> radii;
  for (std::size_t site = 0; site < split.sites.size(); ++site) {
    split.sites[site].block = static_cast<std::uint32_t>(sections_[split.sites[site].turn]);
    radii.push_back(run.strand_of(site).diameter / 2);
  }

  const std::vector<std::vector<double>> fluxes = circuit_fluxes(split, 2, radii);
  for (std::size_t s = 0; s < split.sites.size(); ++s) {
    const Site& site = split.sites[s];
    for (std::size_t source = 0; source < 2; ++source) {
      to_turns_[site.turn][source] += site.current * fluxes[source][s];
      air_[site.block][source] += site.current * fluxes[source][s];
    }
  }
  air_[0][1] = air_[1][0] = (air_[0][1] + air_[1][0]) / 2;
  total_ = air_[0][0] + air_[1][1] + 2 * air_[0][1];
  if (!(total_ > 0) || (cliq && air_[0][0] * air_[1][1] <= air_[0][1] * air_[0][1])) {
    throw InputError(fmt::format(
        "{}: the coil's strands give it no positive inductance. Strands may not overlap, and the "
        "blocks of a CLIQ unit must hold the return of each of their turns.",
        run.source.string()));
  }
  shares_ = {(air_[0][0] + air_[0][1]) / total_, (air_[1][0] + air_[1][1]) / total_};

  const bool may_hide_iron = !coil_.map_currents.empty() && !run.discharge->inductance_factor;
  if (!cliq && !may_hide_iron) return;
  const std::vector<FieldTerm> in_air = circuit_fields(split, 2);
  if (may_hide_iron)
    unexplained_ = iron_share(coil_.fields[0], in_air) - self_field_share(coil_, radii);
  if (!cliq) return;
  const double sense = sense_of(coil_.fields[0], in_air);
  FieldTerm& differential = terms_.emplace_back(coil_.sites.size());
  for (std::size_t site = 0; site < differential.size(); ++site) {
    add_scaled(differential[site], sense * shares_[0], in_air[1][site]);
    add_scaled(differential[site], -sense * shares_[1], in_air[0][site]);
  }
}

double Inductance::iron_integral(double current, int power) const {
  const auto integrand = [&](double i) { return (factor_.at(i) - 1) * (power == 1 ? i : 1); };
  const double end = std::abs(current);
  double sum = 0;
  double low = 0;
  for (std::size_t knot = 0; low < end; ++knot) {
    const double high = knot < factor_.times.size() ? std::min(factor_.times[knot], end) : end;
    sum += (high - low) * (integrand(low) + 4 * integrand((low + high) / 2) + integrand(high)) /
           6;  // exactly
    low = high;
  }
  return sum;
}

BySection Inductance::flux(const BySection& currents) const {
  const double level = effective(currents);
  const double iron = total_ * std::copysign(1.0, level) * iron_integral(level, 0);
  BySection flux{};
  for (std::size_t s = 0; s < 2; ++s) {
    flux[s] = air_[s][0] * currents[0] + air_[s][1] * currents[1] + shares_[s] * iron;
  }
  return flux;
}

std::array<BySection, 2> Inductance::slope(const BySection& currents) const {
  const double iron = total_ * (factor_.at(std::abs(effective(currents))) - 1);
  std::array<BySection, 2> slope = air_;
  for (std::size_t s = 0; s < 2; ++s) {
    for (std::size_t t = 0; t < 2; ++t) slope[s][t] += shares_[s] * shares_[t] * iron;
  }
  return slope;
}

double Inductance::energy(const BySection& currents) const {
  const auto [outside, inside] = currents;
  return (air_[0][0] * outside * outside + air_[1][1] * inside * inside) / 2 +
         air_[0][1] * outside * inside + total_ * iron_integral(effective(currents), 1);
}

std::array<std::vector<double>, 3> Inductance::weights(const BySection& currents) const {
  const auto at = [&](double current) {
    std::vector<double> weights;
    coil_.append_field_weights({&current, 1}, weights);
    weights.resize(terms_.size());
    return weights;
  };
  // The slope jumps at each map, and the moments' flux with it; over a short stretch it does not.
  const double level = effective(currents);
  const double stretch = coil_.map_currents.empty() ? 1 : 0.02 * coil_.map_currents.back();
  std::array weights{at(level), at(level + stretch), std::vector<double>(terms_.size())};
  const std::vector<double> below = at(level - stretch);
  for (std::size_t term = 0; term < below.size(); ++term)
    weights[1][term] = (weights[1][term] - below[term]) / (2 * stretch);
  if (terms_.size() > coil_.fields.size()) {
    weights[0].back() = currents[1] - currents[0];
    weights[2].back() = 1;
  }
  return weights;
}

}  // namespace rohf
