#include "host/coil/biot_savart.hpp"
#include "kernels/math/series.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace rohf {
namespace {

constexpr double line_factor = 2e-7;  // mu0/(2 pi)

constexpr double same_place = 1e-6;  // m

/// Lines or rings of one circuit, side by side in memory so that the sums over them vectorise.
struct Wires {
  std::vector<double> x, y, current;

  void add(double at_x, double at_y, double per_ampere) {
    x.push_back(at_x);
    y.push_back(at_y);
    current.push_back(per_ampere);
  }
};

std::vector<Wires> wires_of(const Coil& coil, std::size_t circuits) {
  std::vector<Wires> wires(circuits);
  for (const Site& site : coil.sites) {
    wires[circuits > 1 ? coil.blocks[site.block].circuit : 0].add(site.x, site.y, site.current);
  }
  for (Wires& own : wires) {
    for (std::size_t i = 0, count = own.x.size(); i < count && coil.yoke_radius > 0; ++i) {
      const double mirror = std::pow(coil.yoke_radius / std::hypot(own.x[i], own.y[i]), 2);
      own.add(mirror * own.x[i], mirror * own.y[i], own.current[i]);
    }
  }
  return wires;
}

// The sums over all pairs take several places at once. Each place adds in the same order on any
// processor, so wider vectors change no bit.
#if defined(__x86_64__) && !defined(__SANITIZE_ADDRESS__)
#define ROHF_WIDE __attribute__((target_clones("avx2", "default")))
#else
#define ROHF_WIDE
#endif

constexpr std::size_t at_once = 16;
using Several = std::array<double, at_once>;

struct Targets {
  Several x, y;
  Several radii;  ///< m, within which a wire's flux is left out

  /// The last place fills up a short batch.
  Targets(std::span<const Place> places, std::span<const double> own_radii, std::size_t first) {
    for (std::size_t k = 0; k < at_once; ++k) {
      const std::size_t i = std::min(first + k, places.size() - 1);
      x[k] = places[i].real();
      y[k] = places[i].imag();
      radii[k] = own_radii.empty() ? 0 : own_radii[i];
    }
  }
};

ROHF_WIDE std::array<Several, 2> field_of_lines(const Wires& lines, const Targets& at) {
  Several bx{}, by{};
  for (std::size_t i = 0; i < lines.x.size(); ++i) {
    const double x = lines.x[i], y = lines.y[i], current = line_factor * lines.current[i];
#pragma omp simd
    for (std::size_t k = 0; k < at_once; ++k) {
      const double dx = at.x[k] - x;
      const double dy = at.y[k] - y;
      const double square = dx * dx + dy * dy;
      const double factor = current / (square < same_place * same_place ? HUGE_VAL : square);
      bx[k] -= dy * factor;
      by[k] += dx * factor;
    }
  }
  return {bx, by};
}

/// Wb/(A m). The distances to lines of one current are multiplied, to share a logarithm.
ROHF_WIDE Several potential_of_lines(const Wires& lines, const Targets& at) {
  constexpr std::size_t longest_run = 28;  // whose product cannot leave a double's range
  Several sum{};
  for (std::size_t i = 0; i < lines.x.size();) {
    const double current = lines.current[i];
    const std::size_t end = std::min(i + longest_run, lines.x.size());
    Several product;
    product.fill(1);
    for (; i < end && lines.current[i] == current; ++i) {
      const double x = lines.x[i], y = lines.y[i];
#pragma omp simd
      for (std::size_t k = 0; k < at_once; ++k) {
        const double square = (at.x[k] - x) * (at.x[k] - x) + (at.y[k] - y) * (at.y[k] - y);
        const double least = at.radii[k] * at.radii[k];
        product[k] *= square > least ? square : least;
      }
    }
#pragma omp simd
    for (std::size_t k = 0; k < at_once; ++k)
      sum[k] -= line_factor * std::numbers::ln2 / 2 * current * kernels::log2(product[k]);
  }
  return sum;
}

/// The complete elliptic integrals K and E between a ring and some places.
struct Elliptic {
  Several near, far;  ///< the squares of the least and the greatest distance
  Several first, second;

  /// By the arithmetic-geometric mean, which is ten times as quick as the library's functions.
  [[gnu::always_inline]] Elliptic(double radius, double z, const Targets& at) {
    Several arithmetic, geometric, deficit;
    double widest = 0;
#pragma omp simd
    for (std::size_t k = 0; k < at_once; ++k) {
      const double square = (radius - at.x[k]) * (radius - at.x[k]) + (z - at.y[k]) * (z - at.y[k]);
      const double least = at.radii[k] * at.radii[k] + 1e-30;
      near[k] = square > least ? square : least;
      far[k] = near[k] + 4 * radius * at.x[k];
      arithmetic[k] = 1;
      geometric[k] = std::sqrt(near[k] / far[k]);
      deficit[k] = (1 - geometric[k] * geometric[k]) / 2;
    }
    for (double weight = 1; weight == 1 || widest > 1e-8;
         weight *= 2) {  // the next is of its square
      widest = 0;
#pragma omp simd reduction(max : widest)
      for (std::size_t k = 0; k < at_once; ++k) {
        const double half_gap = (arithmetic[k] - geometric[k]) / 2;
        deficit[k] += weight * half_gap * half_gap;
        geometric[k] = std::sqrt(arithmetic[k] * geometric[k]);
        arithmetic[k] -= half_gap;
        widest = half_gap > widest ? half_gap : widest;
      }
    }
#pragma omp simd
    for (std::size_t k = 0; k < at_once; ++k) {
      first[k] = std::numbers::pi / (2 * arithmetic[k]);
      second[k] = first[k] * (1 - deficit[k]);
    }
  }
};

/// Br and Bz, where x is the radius.
ROHF_WIDE std::array<Several, 2> field_of_rings(const Wires& rings, const Targets& at) {
  Several radial{}, axial{};
  for (std::size_t i = 0; i < rings.x.size(); ++i) {
    const double a = rings.x[i], z = rings.y[i], current = line_factor * rings.current[i];
    const Elliptic own(a, z, at);
#pragma omp simd
    for (std::size_t k = 0; k < at_once; ++k) {
      const double r = at.x[k], h = at.y[k] - z;
      const double factor =
          current / std::sqrt(own.near[k] < same_place * same_place ? HUGE_VAL : own.far[k]);
      const double steep = own.second[k] / own.near[k];
      radial[k] += factor * h * ((a * a + r * r + h * h) * steep - own.first[k]);
      axial[k] += factor * ((a * a - r * r - h * h) * steep + own.first[k]);
    }
  }
  for (std::size_t k = 0; k < at_once; ++k) radial[k] = at.x[k] > 0 ? radial[k] / at.x[k] : 0;
  return {radial, axial};
}

/// Wb/(A m), by Maxwell's formula for two rings.
ROHF_WIDE Several potential_of_rings(const Wires& rings, const Targets& at) {
  Several sum{};
  for (std::size_t i = 0; i < rings.x.size(); ++i) {
    const double current = line_factor * rings.current[i];
    const Elliptic own(rings.x[i], rings.y[i], at);
#pragma omp simd
    for (std::size_t k = 0; k < at_once; ++k) {
      sum[k] += current / std::sqrt(own.far[k]) *
                ((own.far[k] + own.near[k]) / 2 * own.first[k] - own.far[k] * own.second[k]);
    }
  }
  for (std::size_t k = 0; k < at_once; ++k) sum[k] = at.x[k] > 0 ? sum[k] / at.x[k] : 0;
  return sum;
}

#undef ROHF_WIDE

FieldTerm fields_of(Geometry geometry, const Wires& wires, std::span<const Place> places) {
  FieldTerm fields(places.size());
#pragma omp parallel for if (places.size() > at_once)
  for (std::size_t first = 0; first < places.size(); first += at_once) {
    const Targets at(places, {}, first);
    const auto [x, y] =
        geometry == Geometry::solenoid ? field_of_rings(wires, at) : field_of_lines(wires, at);
    for (std::size_t i = first; i < std::min(first + at_once, places.size()); ++i)
      fields[i] = {x[i - first], y[i - first], 0};
  }
  return fields;
}

std::vector<double> potentials_of(Geometry geometry, const Wires& wires,
                                  std::span<const Place> places, std::span<const double> radii) {
  std::vector<double> potentials(places.size());
#pragma omp parallel for if (places.size() > at_once)
  for (std::size_t first = 0; first < places.size(); first += at_once) {
    const Targets at(places, radii, first);
    const Several own = geometry == Geometry::solenoid ? potential_of_rings(wires, at)
                                                       : potential_of_lines(wires, at);
    std::copy_n(own.begin(), std::min(at_once, places.size() - first), &potentials[first]);
  }
  return potentials;
}

std::vector<Place> places_of(const Coil& coil) {
  std::vector<Place> places;
  places.reserve(coil.sites.size());
  for (const Site& site : coil.sites) places.emplace_back(site.x, site.y);
  return places;
}

double dot(const Vector& a, const Vector& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

std::vector<FieldTerm> sum_fields(const Coil& coil, std::size_t circuits) {
  std::vector<FieldTerm> terms;
  for (const Wires& wires : wires_of(coil, circuits))
    terms.push_back(fields_of(coil.geometry, wires, places_of(coil)));
  return terms;
}

std::vector<std::vector<double>> sum_fluxes(const Coil& coil, std::size_t circuits,
                                            std::span<const double> radii) {
  std::vector<std::vector<double>> fluxes;
  for (const Wires& wires : wires_of(coil, circuits)) {
    std::vector<double>& own =
        fluxes.emplace_back(potentials_of(coil.geometry, wires, places_of(coil), radii));
    for (std::size_t s = 0; s < own.size(); ++s) own[s] *= coil.sites[s].length;
  }
  return fluxes;
}

/// All that those two sums depend on.
std::vector<double> question_of(const Coil& coil, std::size_t circuits,
                                std::span<const double> radii) {
  std::vector<double> question(radii.begin(), radii.end());
  question.insert(question.end(), {static_cast<double>(coil.geometry), coil.yoke_radius,
                                   static_cast<double>(circuits)});
  for (std::size_t s = 0; s < coil.sites.size(); ++s) {
    const Site& site = coil.sites[s];
    question.insert(question.end(), {site.x, site.y, site.length, site.current,
                                     static_cast<double>(circuits > 1 ? coil.circuit(s) : 0)});
  }
  return question;
}

}  // namespace

Vector field_at(const Coil& coil, double x, double y) {
  return fields_at(coil, std::array{Place(x, y)})[0];
}

FieldTerm fields_at(const Coil& coil, std::span<const Place> places) {
  return fields_of(coil.geometry, wires_of(coil, 1)[0], places);
}

std::vector<std::vector<double>> potentials_at(const Coil& coil, std::size_t circuits,
                                               std::span<const Place> places) {
  std::vector<std::vector<double>> potentials;
  for (const Wires& wires : wires_of(coil, circuits))
    potentials.push_back(potentials_of(coil.geometry, wires, places, {}));
  return potentials;
}

double mutual_of_rings(double a, double b, double distance) {
  // Maxwell's second form, in which the differences of the means are all that is left to add.
  double arithmetic = std::sqrt(distance * distance + 4 * a * b);
  double geometric = distance;
  double sum = 0;
  for (double weight = 1; arithmetic - geometric > 1e-9 * arithmetic; weight *= 2) {
    const double half_gap = (arithmetic - geometric) / 2;
    sum += weight * half_gap * half_gap;
    geometric = std::sqrt(arithmetic * geometric);
    arithmetic -= half_gap;
  }
  return line_factor * std::numbers::pi * std::numbers::pi * sum / arithmetic;
}

std::vector<FieldTerm> circuit_fields(const Coil& coil, std::size_t circuits) {
  const auto sum = [&] { return sum_fields(coil, circuits); };
  return coil.pair_sums ? coil.pair_sums->fields.answer(question_of(coil, circuits, {}), sum)
                        : sum();
}

std::vector<std::vector<double>> circuit_fluxes(const Coil& coil, std::size_t circuits,
                                                std::span<const double> radii) {
  const auto sum = [&] { return sum_fluxes(coil, circuits, radii); };
  return coil.pair_sums ? coil.pair_sums->fluxes.answer(question_of(coil, circuits, radii), sum)
                        : sum();
}

double sense_of(const FieldTerm& total, const std::vector<FieldTerm>& in_air) {
  double agreement = 0;
  for (std::size_t site = 0; site < total.size(); ++site) {
    for (const FieldTerm& term : in_air) agreement += dot(total[site], term[site]);
  }
  return agreement < 0 ? -1 : 1;
}

double iron_share(const FieldTerm& total, const std::vector<FieldTerm>& in_air) {
  const double sense = sense_of(total, in_air);
  double rest_squared = 0;
  double total_squared = 0;
  for (std::size_t site = 0; site < total.size(); ++site) {
    Vector rest = total[site];
    for (const FieldTerm& term : in_air) add_scaled(rest, -sense, term[site]);
    rest_squared += dot(rest, rest);
    total_squared += dot(total[site], total[site]);
  }
  return total_squared > 0 ? std::sqrt(rest_squared / total_squared) : 0;
}

std::vector<FieldTerm> share_field(const Coil& coil, const FieldTerm& total,
                                   std::vector<FieldTerm> in_air) {
  std::vector<double> turns(in_air.size());
  for (std::size_t site = 0; site < total.size(); ++site) {
    turns[coil.circuit(site)] += std::abs(coil.sites[site].current);
  }
  const double all_turns = std::accumulate(turns.begin(), turns.end(), 0.0);
  const double sense = sense_of(total, in_air);
  for (std::size_t site = 0; site < total.size(); ++site) {
    Vector rest{};
    add_scaled(rest, sense, total[site]);
    for (const FieldTerm& term : in_air) add_scaled(rest, -1, term[site]);
    for (std::size_t circuit = 0; circuit < in_air.size(); ++circuit) {
      add_scaled(in_air[circuit][site], turns[circuit] / all_turns, rest);
    }
  }
  return in_air;
}

}  // namespace rohf
