#include "host/engine/datasheet.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "host/base/range.hpp"
#include "host/base/root.hpp"
#include "host/engine/model_builder.hpp"

namespace rohf {
namespace {

using kernels::mu0;
using std::numbers::pi;

/// A cylinder's own field, over the field that penetrates it.
constexpr double own_share = 0.3;

struct Shares {
  double zone_diameter;   ///< Dz, m
  double zone;            ///< z, of the strand's area
  double superconductor;  ///< lambda, likewise
};

Shares shares_of(const Strand& strand) {
  const double given = std::get<Datasheet>(strand.magnetization).filament_zone_diameter;
  const double zone = given > 0 ? given : strand.diameter;
  return {zone, std::pow(zone / strand.diameter, 2),
          1 - std::get<CopperMatrix>(strand.matrix).area / area_of(strand)};
}

/// The thresholds at which cells of these weights follow the virgin curve of Bean's cylinders that
/// fill a share of the strand, and are fully penetrated at a field.
std::vector<double> bean_thresholds(double fill, double penetration,
                                    std::span<const MagnetizationCell> cells) {
  const auto screened = [&](double stuck) {  // y, where cells of that much weight have yet to slip
    const double core = std::sqrt(std::max(stuck, 0.0) / (2 * fill * (1 - stuck / 2)));
    const double magnetization = 2.0 / 3 * fill * penetration * (1 - core * core * core);
    return magnetization - stuck * (penetration * (1 - core) + magnetization / 2);
  };
  std::vector<double> thresholds;
  double stuck = 2 * fill / (1 + fill);
  for (const MagnetizationCell& cell : cells) {
    const double next = &cell == &cells.back() ? 0 : stuck - cell.weight;
    thresholds.push_back(std::max(0.0, (screened(next) - screened(stuck)) / cell.weight));
    stuck = next;
  }
  return thresholds;
}

std::vector<MagnetizationCell> derived_cells(const Strand& strand, const Datasheet& sheet) {
  const auto [zone_diameter, zone, superconductor] = shares_of(strand);
  const int count = sheet.hysteresis_cells;
  const auto stuck = [&, fill = superconductor](int slipped) {  // g
    const double u =
        2 * fill * std::pow(1 - std::pow(static_cast<double>(slipped) / count, 1.5), 2);
    return u / (1 + u / 2);
  };
  const double resistivity =
      copper_resistivity(strand.base_temperature, 0, std::get<CopperMatrix>(strand.matrix).rrr);
  const double coupling_time = (1 + zone) * mu0 / 2 * std::pow(sheet.twist_pitch / (2 * pi), 2) /
                               (sheet.resistivity_factor * resistivity);
  const double matrix_time =
      (1 - superconductor) * mu0 * strand.diameter * strand.diameter / (16 * resistivity);

  // The sheath, the matrix between the filaments, and then the filaments.
  std::vector<MagnetizationCell> cells{
      {(1 - zone) / (1 + zone), 0, 0, 0, matrix_time},
      {2 * zone / (1 + zone) - stuck(0), 0, 0, coupling_time, matrix_time}};
  for (int j = 1; j <= count; ++j) {
    cells.push_back({stuck(j - 1) - stuck(j), 0, 0, coupling_time, matrix_time});
  }

  const OwnFields own = own_fields(strand);
  const std::vector<double> coercivities =
      bean_thresholds(superconductor, own.filament / own_share, std::span(cells).subspan(2));
  const std::vector<double> saturations =
      bean_thresholds(zone, own.zone / own_share, std::span(cells).subspan(1));
  const double weakening = relative_jc(strand, own.zone, strand.base_temperature) /
                           relative_jc(strand, own.filament, strand.base_temperature);
  for (std::size_t k = 1; k < cells.size(); ++k) {
    if (k > 1) cells[k].coercivity = coercivities[k - 2];
    cells[k].saturation = std::max(0.0, saturations[k - 1] - cells[k].coercivity * weakening);
  }
  return cells;
}

}  // namespace

OwnFields own_fields(const Strand& strand) {
  const Shares shares = shares_of(strand);
  const double nominal_jc = strand.critical_current / (shares.superconductor * area_of(strand));
  const auto of_width = [&](double width) {
    return fixed_point([&](double field) {
      return own_share * mu0 * nominal_jc * relative_jc(strand, field, strand.base_temperature) *
             width / pi;
    });
  };
  return {of_width(std::get<Datasheet>(strand.magnetization).filament_diameter),
          of_width(shares.zone_diameter * shares.superconductor / shares.zone)};
}

MagnetizationChain with_bottura_at_low_fields(const Strand& strand) {
  const auto& law = std::get<Cudi>(strand.critical_surface);
  const auto current = [](const Strand& own, double field, double temperature) {
    return own.critical_current * relative_jc(own, field, temperature);
  };
  Strand twin = strand;
  twin.critical_surface = Bottura{law.critical_temperature, law.upper_critical_field};
  twin.self_field = 1;  // Bottura's Jc has no end at 0 T
  const double agreed = current(strand, 7, 4.2);
  if (!(agreed > 0))
    throw InputError(
        "the critical surface gives no current at 7 T and 4.2 K, where the two laws must agree");
  twin.critical_current *= agreed / current(twin, 7, 4.2);

  const double base = strand.base_temperature;
  const auto blended = [&](double field) {
    return std::lerp(current(twin, field, base), current(strand, field, base),
                     std::clamp((field - 5) / 2, 0.0, 1.0));
  };
  const auto scale = [&](double own) {
    FieldScale table{{0}, {1}};
    for (double field = own / 2; table.values.back() > 0 && field < ranges::self_field.highest;) {
      table.fields.push_back(field);
      table.values.push_back(blended(std::hypot(field, own)) / blended(own));
      field += std::min(field / 2, 1.5);
    }
    return table;
  };
  const OwnFields own = own_fields(twin);
  return {magnetization_cells(twin), MagnetizationPace::copper, scale(own.filament),
          scale(own.zone)};
}

int count_magnetization_cells(const Strand& strand) {
  if (const auto* sheet = std::get_if<Datasheet>(&strand.magnetization)) {
    return sheet->hysteresis_cells + 2;
  }
  const auto* chain = std::get_if<MagnetizationChain>(&strand.magnetization);
  return chain != nullptr ? static_cast<int>(chain->cells.size()) : 0;
}

std::vector<MagnetizationCell> magnetization_cells(const Strand& strand) {
  check(strand);
  if (!strand.has_magnetization()) return {};
  const auto* sheet = std::get_if<Datasheet>(&strand.magnetization);
  std::vector<MagnetizationCell> cells =
      sheet != nullptr ? derived_cells(strand, *sheet)
                       : std::get<MagnetizationChain>(strand.magnetization).cells;
  double sum = 0;
  for (const MagnetizationCell& cell : cells) sum += cell.weight;
  for (MagnetizationCell& cell : cells) cell.weight /= sum;
  return cells;
}

}  // namespace rohf
