#include "host/coil/biot_savart.hpp"

#include <cmath>
#include <numeric>

namespace rohf {
namespace {

constexpr double line_factor = 2e-7;  // mu0/(2 pi)

/// Of a unit current along +z, seen from an offset (dx, dy).
Vector line_field(double dx, double dy) {
  const double factor = line_factor / (dx * dx + dy * dy);
  return {-dy * factor, dx * factor, 0};
}

/// (Br, Bz) of a unit current in a ring of radius a, at radius r and height h above it.
Vector ring_field(double a, double r, double h) {
  const double far = (a + r) * (a + r) + h * h;
  const double near = (a - r) * (a - r) + h * h;
  const double modulus = std::sqrt(4 * a * r / far);
  const double first = std::comp_ellint_1(modulus);
  const double second = std::comp_ellint_2(modulus);
  const double factor = line_factor / std::sqrt(far);
  return {r > 0 ? factor * h / r * ((a * a + r * r + h * h) / near * second - first) : 0,
          factor * ((a * a - r * r - h * h) / near * second + first), 0};
}

}  // namespace

std::vector<Vector> circuit_fields_at(const Coil& coil, std::size_t circuits, double yoke_radius,
                                      double x, double y) {
  constexpr double same_place = 1e-6;  // m
  std::vector<Vector> fields(circuits);
  for (const Site& source : coil.sites) {
    Vector& sum = fields[coil.blocks[source.block].circuit];
    if (yoke_radius > 0) {
      const double mirror = yoke_radius * yoke_radius / (source.x * source.x + source.y * source.y);
      add_scaled(sum, source.current, line_field(x - mirror * source.x, y - mirror * source.y));
    }
    const double dx = x - source.x;
    const double dy = y - source.y;
    if (std::abs(dx) + std::abs(dy) < same_place) continue;
    add_scaled(
        sum, source.current,
        coil.geometry == Geometry::solenoid ? ring_field(source.x, x, dy) : line_field(dx, dy));
  }
  return fields;
}

std::vector<FieldTerm> circuit_fields(const Coil& coil, std::size_t circuits, double yoke_radius) {
  std::vector<FieldTerm> terms(circuits, FieldTerm(coil.sites.size()));
#pragma omp parallel for
  for (std::size_t site = 0; site < coil.sites.size(); ++site) {
    const std::vector<Vector> fields =
        circuit_fields_at(coil, circuits, yoke_radius, coil.sites[site].x, coil.sites[site].y);
    for (std::size_t circuit = 0; circuit < circuits; ++circuit) {
      terms[circuit][site] = fields[circuit];
    }
  }
  return terms;
}

std::vector<FieldTerm> share_field(const Coil& coil, const FieldTerm& total,
                                   std::vector<FieldTerm> in_air) {
  std::vector<double> turns(in_air.size());
  double agreement = 0;
  for (std::size_t site = 0; site < total.size(); ++site) {
    turns[coil.circuit(site)] += std::abs(coil.sites[site].current);
    for (const FieldTerm& term : in_air) {
      agreement +=
          std::inner_product(total[site].begin(), total[site].end(), term[site].begin(), 0.0);
    }
  }
  const double all_turns = std::accumulate(turns.begin(), turns.end(), 0.0);
  // Programs differ in which way a solenoid's positive current runs.
  const double sense = agreement < 0 ? -1 : 1;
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
