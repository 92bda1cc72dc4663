#include <algorithm>

#include "host/engine/model_builder.hpp"
#include "host/engine/range.hpp"

namespace rohf {
namespace {

void check_knots(std::string_view quantity, const std::vector<double>& knots, const Range& range) {
  constexpr std::size_t most_knots = 1000;
  if (knots.size() < 2 || knots.size() > most_knots) {
    throw InputError(fmt::format("a critical-surface table needs 2 to {} {}, and has {}",
                                 most_knots, quantity, knots.size()));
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
    check_knots("temperatures", table.temperatures, {0, 1e3, "K"});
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
}

}  // namespace rohf
