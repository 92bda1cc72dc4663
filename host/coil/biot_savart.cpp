#include "host/coil/biot_savart.hpp"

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

Vector field_of_lines(const Wires& lines, double x, double y) {
  double bx = 0;
  double by = 0;
  const std::size_t count = lines.x.size();
  const double *xs = lines.x.data(), *ys = lines.y.data(), *currents = lines.current.data();
#pragma omp simd reduction(+ : bx, by)
  for (std::size_t i = 0; i < count; ++i) {
    const double dx = x - xs[i];
    const double dy = y - ys[i];
    const double square = dx * dx + dy * dy;
    const double factor = currents[i] / (square < same_place * same_place ? HUGE_VAL : square);
    bx -= dy * factor;
    by += dx * factor;
  }
  return {line_factor * bx, line_factor * by, 0};
}

/// Wb/(A m). The distances to lines of one current are multiplied, to share a logarithm.
double potential_of_lines(const Wires& lines, double x, double y, double radius) {
  constexpr std::size_t longest_run = 20;  // whose product cannot leave a double's range
  double sum = 0;
  for (std::size_t i = 0; i < lines.x.size();) {
    const double current = lines.current[i];
    const std::size_t end = std::min(i + longest_run, lines.x.size());
    double product = 1;
    for (; i < end && lines.current[i] == current; ++i) {
      const double square =
          (x - lines.x[i]) * (x - lines.x[i]) + (y - lines.y[i]) * (y - lines.y[i]);
      product *= std::max(square, radius * radius);
    }
    sum -= current * std::log(product) / 2;
  }
  return line_factor * sum;
}

struct Elliptic {
  double first, second;
};

/// K and E by the arithmetic-geometric mean, which is ten times as quick as the library's.
Elliptic complete_integrals(double complement_squared) {
  double arithmetic = 1;
  double geometric = std::sqrt(complement_squared);
  double deficit = (1 - complement_squared) / 2;
  for (double weight = 1; arithmetic - geometric > 1e-15; weight *= 2) {
    const double half_gap = (arithmetic - geometric) / 2;
    deficit += weight * half_gap * half_gap;
    geometric = std::sqrt(arithmetic * geometric);
    arithmetic -= half_gap;
  }
  const double first = std::numbers::pi / (2 * arithmetic);
  return {first, first * (1 - deficit)};
}

/// (Br, Bz) at radius r and height z.
Vector field_of_rings(const Wires& rings, double r, double z) {
  Vector sum{};
  for (std::size_t i = 0; i < rings.x.size(); ++i) {
    const double a = rings.x[i];
    const double h = z - rings.y[i];
    const double far = (a + r) * (a + r) + h * h;
    const double near = (a - r) * (a - r) + h * h;
    if (near < same_place * same_place) continue;
    const auto [first, second] = complete_integrals(near / far);
    add_scaled(sum, rings.current[i] * line_factor / std::sqrt(far),
               {r > 0 ? h / r * ((a * a + r * r + h * h) / near * second - first) : 0,
                (a * a - r * r - h * h) / near * second + first, 0});
  }
  return sum;
}

/// Wb/(A m), by Maxwell's formula for two rings.
double potential_of_rings(const Wires& rings, double r, double z, double radius) {
  double sum = 0;
  for (std::size_t i = 0; i < rings.x.size() && r > 0; ++i) {
    const double a = rings.x[i];
    const double h = z - rings.y[i];
    const double near = std::max((a - r) * (a - r) + h * h, radius * radius);
    const double far = near + 4 * a * r;
    const auto [first, second] = complete_integrals(near / far);
    sum += rings.current[i] * std::sqrt(far) * ((1 + near / far) / 2 * first - second);
  }
  return r > 0 ? line_factor * sum / r : 0;
}

Vector field_of(const Coil& coil, const Wires& wires, double x, double y) {
  return (coil.geometry == Geometry::solenoid ? field_of_rings : field_of_lines)(wires, x, y);
}

double dot(const Vector& a, const Vector& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

std::vector<FieldTerm> sum_fields(const Coil& coil, std::size_t circuits) {
  const std::vector<Wires> wires = wires_of(coil, circuits);
  std::vector<FieldTerm> terms(circuits, FieldTerm(coil.sites.size()));
#pragma omp parallel for
  for (std::size_t site = 0; site < coil.sites.size(); ++site) {
    for (std::size_t circuit = 0; circuit < circuits; ++circuit) {
      terms[circuit][site] = field_of(coil, wires[circuit], coil.sites[site].x, coil.sites[site].y);
    }
  }
  return terms;
}

std::vector<std::vector<double>> sum_fluxes(const Coil& coil, std::size_t circuits,
                                            std::span<const double> radii) {
  const std::vector<Wires> wires = wires_of(coil, circuits);
  const auto potential =
      coil.geometry == Geometry::solenoid ? potential_of_rings : potential_of_lines;
  std::vector fluxes(circuits, std::vector<double>(coil.sites.size()));
#pragma omp parallel for
  for (std::size_t s = 0; s < coil.sites.size(); ++s) {
    const Site& site = coil.sites[s];
    for (std::size_t circuit = 0; circuit < circuits; ++circuit) {
      fluxes[circuit][s] = site.length * potential(wires[circuit], site.x, site.y, radii[s]);
    }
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
  return field_of(coil, wires_of(coil, 1)[0], x, y);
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
