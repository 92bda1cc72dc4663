#include "bench/plain.hpp"

#include <algorithm>
#include <cmath>

#include "rohf/error.hpp"

namespace rohf::plain {
namespace {

using std::pow;
constexpr double l0 = 1e-7;
constexpr double ec = 1e-4;

double law(const Bottura& p, double b, double t) {
  const double u = 1 - pow(t / p.critical_temperature, 1.7);
  const double x = b / (p.upper_critical_field * u);
  return u <= 0 || x >= 1 ? 0 : pow(x, p.alpha) * pow(1 - x, p.beta) * pow(u, p.gamma) / b;
}

double law(const Cudi& p, double b, double t) {
  if (b >= p.upper_critical_field) return 0;
  const double tc = p.critical_temperature * pow(1 - b / p.upper_critical_field, 0.59);
  return std::max(0.0, p.c1 + p.c2 * b) * std::max(0.0, 1 - t / tc);
}

double law(const Summers& p, double b, double temperature) {
  const double t = temperature / p.critical_temperature;
  const double bc2 =
      p.upper_critical_field * (1 - t * t) * (1 - 0.31 * t * t * (1 - 1.77 * std::log(t)));
  return t >= 1 || b >= bc2 ? 0 : pow((1 - b / bc2) * (1 - t * t), 2) / std::sqrt(b);
}

double law(const Bordini& p, double b, double temperature) {
  const double t = temperature / p.critical_temperature;
  const double u = 1 - pow(t, 1.52);
  const double x = b / (p.upper_critical_field * u);
  return t >= 1 || x >= 1 ? 0
                          : pow(u * (1 - t * t), p.alpha) * std::sqrt(x) * (1 - x) * (1 - x) / b;
}

double law(const ConstantSurface& /*p*/, double /*b*/, double /*t*/) { return 1; }
double law(const SurfaceTable& /*p*/, double /*b*/, double /*t*/) {
  throw InputError("the plain baseline has no table law");
}

}  // namespace

double resistance(const Matrix& matrix, double t, double b) {
  const auto* copper = std::get_if<CopperMatrix>(&matrix);
  if (copper == nullptr) return std::get<ConstantMatrix>(matrix).resistance;
  const double r0 = 1.553e-8 / copper->rrr;
  const double ri = 1.171e-17 * pow(t, 4.49) /
                    (1 + 1.171e-17 * 3.841e10 * pow(t, 3.35) * std::exp(-pow(50 / t, 6.428)));
  const double rn = r0 + ri + 0.4531 * ri * r0 / (ri + r0);
  if (b <= 0.01) return rn / copper->area;
  const double l = std::clamp(std::log10(1.553e-8 * b / rn), -0.23, 4.0);
  return rn * (1 + pow(10, -2.662 + l * (0.3168 + l * (0.6229 + l * (-0.1839 + l * 0.01827))))) /
         copper->area;
}

Model::Model(Strand strand, Root root)
    : strand_(std::move(strand)),
      root_(root),
      nominal_jc_(jc(strand_.self_field, strand_.base_temperature)) {}

double Model::jc(double field, double temperature) const {
  return std::visit(
      [&](const auto& constants) { return law(constants, std::max(field, 1e-3), temperature); },
      strand_.critical_surface);
}

double Model::self_field(double current) const {
  if (strand_.self_field_model == SelfFieldModel::constant) return strand_.self_field;
  if (strand_.self_field_model == SelfFieldModel::in_field) return 0;

  return strand_.self_field * std::max(std::abs(current) / strand_.critical_current, 0.01);
}

double Model::base_jc(double current) const {
  return strand_.self_field_model != SelfFieldModel::proportional
             ? nominal_jc_
             : jc(self_field(current), strand_.base_temperature);
}

double Model::electric_field(double current, double critical, double resistance) const {
  if (critical == 0 || current == 0) return resistance * current;
  const double n = strand_.n_value;
  double high = std::min(current, critical * pow(resistance * current / ec, 1 / n));
  if (root_ == Root::bisection) {
    for (double low = 0; high - low > 1e-14 * high;) {
      const double middle = (low + high) / 2;
      (ec * pow(middle / critical, n) > resistance * (current - middle) ? high : low) = middle;
    }
    return ec * pow(high / critical, n);
  }
  for (;;) {  // convex, so from above it falls straight to the root
    const double e = ec * pow(high / critical, n);
    const double step = (e - resistance * (current - high)) / (n * e / high + resistance);
    if (!(step > 1e-14 * high)) return e;
    high -= step;
  }
}

void Model::initialize(std::span<double> state, double current, double field,
                       double temperature) const {
  const double base = base_jc(current);
  const double f = base > 0 ? jc(self_field(current) + std::abs(field), temperature) / base : 0;
  for (std::size_t i = 0; i < width(); ++i) {
    state[i] = std::copysign(
        std::max(0.0, std::abs(current) - f * strand_.cells[i % strand_.cells.size()].coercivity),
        current);
  }
}

Result Model::step(std::span<double> state, double dt, double current, double field,
                   double temperature) const {
  const double total_field = self_field(current) + std::abs(field);
  const double density = jc(total_field, temperature);
  const double base = base_jc(current);
  const double f = base > 0 ? density / base : 0;

  Result result{};
  const std::size_t memory_offset = width() - strand_.cells.size();
  for (std::size_t k = 0; k < strand_.cells.size(); ++k) {
    const auto [xi, beta, eta] = strand_.cells[k];
    const double g = std::clamp(state[k + memory_offset], current - f * xi, current + f * xi);
    const double rate = (g - state[k]) / (dt + eta);
    if (memory_offset > 0) state[k + memory_offset] = g;
    state[k] += rate * dt;
    result.flux += l0 * beta * state[k];
    result.stored_energy += l0 * beta * state[k] * state[k] / 2;
    result.p_hysteresis += l0 * beta * rate * (current - g);
    result.p_eddy += l0 * beta * eta * rate * rate;
    result.voltage += l0 * beta * rate;
  }
  if (strand_.joule_loss) {
    const double e =
        electric_field(std::abs(current), strand_.critical_current * density / nominal_jc_,
                       resistance(strand_.matrix, temperature, total_field));
    result.voltage += std::copysign(e, current);
    result.p_joule = e * std::abs(current);
  }
  result.p_total = result.p_hysteresis + result.p_eddy + result.p_joule;
  return result;
}

}  // namespace rohf::plain
