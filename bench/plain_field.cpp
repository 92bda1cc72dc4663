#include "bench/plain_field.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace rohf::plain {
namespace {

using std::numbers::pi;
constexpr double mu0 = 4e-7 * pi;

}  // namespace

FieldModel::FieldModel(const Strand& strand)
    : strand_(strand),
      transport_(strand),
      cells_(magnetization_cells(strand)),
      area_(pi / 4 * strand.diameter * strand.diameter) {
  const auto& sheet = std::get<Datasheet>(strand.magnetization);
  const double share = 1 - std::get<CopperMatrix>(strand.matrix).area / area_;
  const double per_jc = strand.critical_current / (share * area_) /
                        transport_.jc(strand.self_field, strand.base_temperature);
  const auto own_field = [&](double width) {
    double low = 0;
    for (double high = 100; high - low > 1e-15 * high;) {
      const double middle = (low + high) / 2;
      const double jc = per_jc * transport_.jc(middle, strand.base_temperature);
      (middle < 0.3 * mu0 * jc * width / pi ? low : high) = middle;
    }
    return low;
  };
  const double zone =
      sheet.filament_zone_diameter > 0 ? sheet.filament_zone_diameter : strand.diameter;
  filament_field_ = own_field(sheet.filament_diameter);
  zone_field_ = own_field(share * strand.diameter * strand.diameter / zone);
}

double FieldModel::scale(double own_field, double field, double temperature) const {
  return transport_.jc(std::hypot(field, own_field), temperature) /
         transport_.jc(own_field, strand_.base_temperature);
}

FieldResult FieldModel::move(std::span<Across> state, double slowness, Across field,
                             double temperature) const {
  const double friction = scale(filament_field_, std::abs(field + state[0]), temperature);
  const double saturation = scale(zone_field_, std::abs(field + state[0]), temperature);
  FieldResult result{};
  const auto flux_density = [&](Across inside, bool keep) {
    Across sum = 0;
    for (std::size_t k = 0; k < cells_.size(); ++k) {
      const MagnetizationCell& cell = cells_[k];
      const double tc = cell.coupling_time * slowness;
      const double te = cell.eddy_time * slowness;
      const Across pull = inside - state[1 + k];
      const double length = std::sqrt(std::norm(pull));
      const double s = std::min(length, cell.coercivity * friction);
      const double c = std::min((length - s) * tc / (1 + tc + te), cell.saturation * saturation);
      const double d = (length - s - c) / (1 + te);
      const Across moved = state[1 + k] + (length > 0 ? d / length * pull : 0);
      sum += cell.weight * moved;
      if (!keep) continue;
      state[1 + k] = moved;
      const double coupling = tc > 0 ? c * c / tc : 0;
      result.p_coupling += cell.weight * coupling;
      result.p_filament += cell.weight * ((s + c) * d - coupling);
      result.p_matrix += cell.weight * te * d * d;
    }
    return sum;
  };
  // Each round cuts the residual to a third or less.
  Across inside = field - state[0];
  for (Across residual = 1; std::norm(residual) > 1e-28 * (1 + std::norm(field));) {
    residual = inside + flux_density(inside, false) - 2.0 * field;
    inside -= 2.0 / 3 * residual;
  }
  state[0] = flux_density(inside, true) - field;
  result.moment = 2 * area_ / mu0 * state[0];
  return result;
}

void FieldModel::initialize(std::span<Across> state, Across field, double temperature) const {
  state[0] = 0;
  for (int round = 0; round < 16; ++round) {  // as the scales depend on the result
    std::ranges::fill(state.subspan(1), 0);
    move(state, 0, field, temperature);
  }
}

FieldResult FieldModel::step(std::span<Across> state, double dt, Across field,
                             double temperature) const {
  const double pace = resistance(strand_.matrix, strand_.base_temperature, 0) /
                      resistance(strand_.matrix, temperature, std::abs(field));
  const FieldResult energy = move(state, pace / dt, field, temperature);
  const double rate = area_ / mu0 / dt;
  return {energy.p_filament * rate, energy.p_coupling * rate, energy.p_matrix * rate,
          energy.moment};
}

}  // namespace rohf::plain
