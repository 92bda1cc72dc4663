#include <algorithm>
#include <cmath>

#include "host/base/strand_keys.hpp"
#include "host/engine/datasheet.hpp"
#include "host/engine/model_builder.hpp"

namespace rohf {
namespace {

void check_knots(std::string_view quantity, const std::vector<double>& knots, const Range& range,
                 std::size_t fewest_knots = 2) {
  constexpr std::size_t most_knots = 1000;
  if (knots.size() < fewest_knots || knots.size() > most_knots) {
    throw InputError(fmt::format("a table needs {} to {} {}, and has {}", fewest_knots, most_knots,
                                 quantity, knots.size()));
  }
  for (std::size_t i = 0; i < knots.size(); ++i) {
    range.require(fmt::format("entry {} of the table's {}", i + 1, quantity), knots[i]);
    if (i > 0 && knots[i] < knots[i - 1] + 1e-4) {
      throw InputError(
          fmt::format("the table's {} must increase by 1e-4 or more, but {} follows {}", quantity,
                      knots[i], knots[i - 1]));
    }
  }
}

struct PartCheck {
  template <class Law>
  static void check_limits(const Law& law) {
    ranges::material_temperature.require("critical_temperature", law.critical_temperature);
    ranges::upper_critical_field.require("upper_critical_field", law.upper_critical_field);
  }
  void operator()(const Bottura& law) const {
    check_limits(law);
    ranges::exponent.require("alpha", law.alpha);
    ranges::exponent.require("beta", law.beta);
    ranges::exponent.require("gamma", law.gamma);
  }
  void operator()(const Cudi& law) const {
    check_limits(law);
    ranges::cudi_intercept.require("c1", law.c1);
    ranges::cudi_slope.require("c2", law.c2);
  }
  void operator()(const Summers& law) const { check_limits(law); }
  void operator()(const Bordini& law) const {
    check_limits(law);
    ranges::exponent.require("alpha", law.alpha);
  }
  void operator()(const SurfaceTable& table) const {
    check_knots("fields", table.fields, ranges::self_field);
    check_knots("temperatures", table.temperatures, {0, 1e3, "K"}, 1);
    if (table.values.size() != table.fields.size() * table.temperatures.size()) {
      throw InputError(fmt::format("the table has {} values for {} fields and {} temperatures",
                                   table.values.size(), table.fields.size(),
                                   table.temperatures.size()));
    }
    for (const double value : table.values) Range{0, 1e30}.require("a value of the table", value);
  }
  void operator()(const ConstantSurface& /*law*/) const {}
  void operator()(const CopperMatrix& matrix) const {
    ranges::area.require("the matrix's area", matrix.area);
    ranges::rrr.require("the matrix's rrr", matrix.rrr);
  }
  void operator()(const ConstantMatrix& matrix) const {
    ranges::resistance.require("the matrix's resistance", matrix.resistance);
  }
};

void check_scale(std::string_view name, const FieldScale& scale) {
  if (scale.fields.size() != scale.values.size()) {
    throw InputError(fmt::format("{} has {} values for {} fields", name, scale.values.size(),
                                 scale.fields.size()));
  }
  if (!scale.fields.empty()) check_knots("fields", scale.fields, ranges::self_field);
  for (const double value : scale.values) {
    ranges::field_scale.require(fmt::format("a value of {}", name), value);
  }
}

void check_magnetization(const Strand& strand, const MagnetizationChain& chain) {
  Range{1, max_cells}.require("the number of the magnetization's cells",
                              static_cast<double>(chain.cells.size()));
  double weight = 0;
  for (std::size_t k = 0; k < chain.cells.size(); ++k) {
    for (const auto& [name, member, range] : magnetization_cell_keys) {
      const double value = chain.cells[k].*member;
      if (member == &MagnetizationCell::saturation && value == HUGE_VAL) continue;
      range.require(fmt::format("the {} of the magnetization's cell {}", name, k + 1), value);
    }
    weight += chain.cells[k].weight;
  }
  if (weight < 1e-12) throw InputError("the magnetization's cells have no weight");
  check_scale("coercivity_scale", chain.coercivity_scale);
  check_scale("saturation_scale", chain.saturation_scale);
  if (chain.pace == MagnetizationPace::copper &&
      !std::holds_alternative<CopperMatrix>(strand.matrix)) {
    throw InputError("the pace 'copper' needs a matrix that is given by its area and rrr");
  }
}

void check_magnetization(const Strand& strand, const Datasheet& sheet) {
  const auto* copper = std::get_if<CopperMatrix>(&strand.matrix);
  if (copper == nullptr) {
    throw InputError("a magnetization from a datasheet needs a matrix with an area and an rrr");
  }
  const double zone =
      sheet.filament_zone_diameter != 0 ? sheet.filament_zone_diameter : strand.diameter;
  // The filaments lie in the zone, and have some matrix between them.
  const double all_filaments = strand.diameter * std::sqrt(1 - copper->area / area_of(strand));
  Range{1.001 * all_filaments, strand.diameter, "m"}.require("filament_zone_diameter", zone);
  Range{ranges::filament_diameter.lowest, 1.001 * all_filaments, "m"}.require(
      "filament_diameter", sheet.filament_diameter);
  ranges::twist_pitch.require("twist_pitch", sheet.twist_pitch);
  ranges::resistivity_factor.require("resistivity_factor", sheet.resistivity_factor);
  ranges::hysteresis_cells.require("hysteresis_cells", sheet.hysteresis_cells);
}

void check_magnetization(const Strand& /*strand*/, std::monostate /*none*/) {}

}  // namespace

void check(const Strand& strand) {
  if (strand.cells.empty() || strand.cells.size() > max_cells) {
    throw InputError(
        fmt::format("a strand needs 1 to {} cells, and has {}", max_cells, strand.cells.size()));
  }
  for (std::size_t k = 0; k < strand.cells.size(); ++k) {
    const Cell& cell = strand.cells[k];
    ranges::coercivity.require(fmt::format("the coercivity of cell {}", k + 1), cell.coercivity);
    ranges::weight.require(fmt::format("the weight of cell {}", k + 1), cell.weight);
    ranges::time_constant.require(fmt::format("the time_constant of cell {}", k + 1),
                                  cell.time_constant);
  }
  ranges::critical_current.require("critical_current", strand.critical_current);
  ranges::material_temperature.require("base_temperature", strand.base_temperature);
  ranges::self_field.require("self_field", strand.self_field);
  ranges::n_value.require("n_value", strand.n_value);
  std::visit(PartCheck(), strand.critical_surface);
  std::visit(PartCheck(), strand.matrix);
  if (!base_is_superconducting(strand)) {
    throw InputError(
        fmt::format("self_field {} T and base_temperature {} K lie outside the critical surface",
                    strand.self_field, strand.base_temperature));
  }
  if (strand.diameter == 0 && !strand.has_magnetization()) return;
  ranges::diameter.require("diameter", strand.diameter);
  if (const auto* copper = std::get_if<CopperMatrix>(&strand.matrix);
      copper != nullptr && copper->area > 0.9999 * area_of(strand)) {
    throw InputError(fmt::format("diameter {} m leaves no room beside the matrix's area of {} m2",
                                 strand.diameter, copper->area));
  }
  std::visit([&](const auto& part) { check_magnetization(strand, part); }, strand.magnetization);
}

}  // namespace rohf
