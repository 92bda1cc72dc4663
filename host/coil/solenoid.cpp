#include "host/coil/solenoid.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>

#include "host/base/range.hpp"
#include "host/coil/biot_savart.hpp"
#include "host/coil/turns.hpp"

namespace rohf {
namespace {

/// A drawing's sizes are rounded, and a winding is pressed.
constexpr double squeeze = 0.01;

void wind_coil(const SolenoidPlan& plan, Coil& coil) {
  const Cable& cable = coil.cables[plan.cable];
  Site site{.block = static_cast<std::uint32_t>(coil.blocks.size()),
            .conductor = coil.sites.empty() ? 0 : coil.sites.back().conductor};
  coil.blocks.push_back({std::to_string(coil.blocks.size() + 1), 0, plan.cable});
  const auto middle = [](std::size_t i, std::size_t count) {
    return (static_cast<double>(i) + 0.5) / static_cast<double>(count);
  };
  const Place half(cable.outer_width() / 2, cable.outer_thickness() / 2);
  const std::size_t first = coil.sites.size();
  for (std::size_t layer = 0; layer < plan.layers; ++layer) {
    const double r = std::lerp(plan.inner_radius, plan.outer_radius, middle(layer, plan.layers));
    for (std::size_t turn = 0; turn < plan.turns; ++turn) {
      const std::size_t level = layer % 2 == 0 ? turn : plan.turns - 1 - turn;
      const double z = std::lerp(plan.bottom, plan.top, middle(level, plan.turns));
      ++site.conductor;
      lay_strands(cable, Place(r, z) - half, 1, site, coil.sites);
    }
  }
  for (std::size_t s = first; s < coil.sites.size(); ++s) {
    coil.sites[s].current *= plan.sign;
    coil.sites[s].length = 2 * std::numbers::pi * coil.sites[s].x;
    coil.sites[s].strand = static_cast<std::int64_t>(s + 1);
  }
}

}  // namespace

bool SolenoidPlan::overlaps(const SolenoidPlan& other) const {
  constexpr double rounding = 1e-9;
  return std::min(outer_radius, other.outer_radius) >
             std::max(inner_radius, other.inner_radius) + rounding &&
         std::min(top, other.top) > std::max(bottom, other.bottom) + rounding;
}

void SolenoidPlan::require_room(const Cable& own) const {
  const auto require = [](std::size_t count, std::string_view what, double size, double room,
                          std::string_view side) {
    const double needed = static_cast<double>(count) * size;
    if (needed <= (1 + squeeze) * room) return;
    throw InputError(fmt::format(
        "it does not fit: {} {} of {:.4g} mm with their insulation need {:.5g} mm, and its {} is "
        "{:.5g} mm",
        count, what, 1e3 * size, 1e3 * needed, side, 1e3 * room));
  };
  require(layers, "layers", own.outer_width(), outer_radius - inner_radius, "radial build");
  require(turns, "turns", own.thick_edge + 2 * own.azimuthal_insulation, top - bottom, "height");
}

Coil wind_solenoids(std::span<const SolenoidPlan> plans, std::vector<Cable> cables) {
  Coil coil{.geometry = Geometry::solenoid, .cables = std::move(cables)};
  for (const SolenoidPlan& plan : plans) wind_coil(plan, coil);
  find_turns(coil);
  for (Turn& turn : coil.turns) turn.along_x = 1, turn.along_y = 0;
  coil.usual_order.resize(coil.turns.size());
  std::iota(coil.usual_order.begin(), coil.usual_order.end(), 0);
  return coil;
}

double central_field(const Coil& solenoid) {
  const auto [lowest, highest] = std::ranges::minmax(solenoid.sites, {}, &Site::y);
  return field_at(solenoid, 0, std::midpoint(lowest.y, highest.y))[1];
}

std::vector<std::size_t> surface_turns(const Coil& solenoid, std::span<const std::size_t> turns,
                                       bool is_outer) {
  const auto depth = [&](std::size_t t) { return (is_outer ? -1 : 1) * solenoid.turns[t].x; };
  std::vector<double> least(solenoid.blocks.size(), HUGE_VAL);
  for (const std::size_t t : turns) {
    double& own = least[solenoid.turns[t].block];
    own = std::min(own, depth(t));
  }
  std::vector<std::size_t> surface;
  for (const std::size_t t : turns) {
    const Cable* cable = solenoid.cable_of(solenoid.turns[t]);
    if (depth(t) < least[solenoid.turns[t].block] + (cable != nullptr ? cable->width / 2 : 1e-4))
      surface.push_back(t);
  }
  return surface;
}

}  // namespace rohf
