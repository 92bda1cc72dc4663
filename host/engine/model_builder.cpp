#include "host/engine/model_builder.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "host/base/range.hpp"
#include "host/base/root.hpp"
#include "host/engine/datasheet.hpp"

namespace rohf {
namespace {

using kernels::Law;

/// Fills in the law's constants, apart from its norm.
template <class T>
struct SurfaceBuilder {
  kernels::Surface<T>& surface;
  std::vector<T>& table;

  template <class Constants>
  void set(Law law, const Constants& constants, double field_exponent = 0,
           double margin_exponent = 0, double temperature_exponent = 0) const {
    surface.law = law;
    surface.critical_temperature = T(constants.critical_temperature);
    surface.per_critical_temperature = T(1 / constants.critical_temperature);
    surface.upper_critical_field = T(constants.upper_critical_field);
    surface.field_exponent = T(field_exponent);
    surface.margin_exponent = T(margin_exponent);
    surface.temperature_exponent = T(temperature_exponent);
  }
  void operator()(const Bottura& law) const {
    set(Law::bottura, law, law.alpha - 1, law.beta, law.gamma - law.alpha - law.beta);
  }
  void operator()(const Summers& law) const { set(Law::summers, law, -0.5, 2); }
  void operator()(const Bordini& law) const { set(Law::bordini, law, -0.5, 2, law.alpha); }
  void operator()(const Cudi& law) const {
    set(Law::cudi, law);
    surface.intercept = T(law.c1);
    surface.slope = T(law.c2);
  }
  void operator()(const SurfaceTable& law) const {
    surface.law = Law::table;
    surface.fields = static_cast<int>(law.fields.size());
    const double largest = *std::max_element(law.values.begin(), law.values.end());
    // A single row is given twice, and so holds at every temperature.
    const int copies = law.temperatures.size() == 1 ? 2 : 1;
    surface.temperatures = copies * static_cast<int>(law.temperatures.size());
    for (const double field : law.fields) table.push_back(T(field));
    for (int copy = 0; copy < copies; ++copy) {
      for (const double temperature : law.temperatures) table.push_back(T(temperature + copy));
    }
    for (int copy = 0; copy < copies; ++copy) {
      for (const double value : law.values) table.push_back(T(largest > 0 ? value / largest : 0));
    }
    surface.table = table.data();
  }
  void operator()(const ConstantSurface& /*law*/) const { surface.law = Law::constant; }
};

/// Fills in a strand's law, with Jc in units of `unit`.
template <class T>
void build_surface(const Strand& strand, double unit, kernels::Surface<T>& surface,
                   std::vector<T>& table) {
  std::visit(SurfaceBuilder<T>{surface, table}, strand.critical_surface);
  surface.norm = T(1 / unit);
  surface.log_norm = T(-std::log2(unit));
}

double jc_at(const Strand& strand, double unit, double field, double temperature) {
  kernels::Surface<double> surface{};
  std::vector<double> table;
  build_surface(strand, unit, surface, table);
  return relative_jc(surface, thermal_part(surface, temperature), field);
}

double nominal_jc(const Strand& strand) {
  return jc_at(strand, 1, strand.self_field, strand.base_temperature);
}

template <class T>
kernels::Conduction<T> build_conduction(const Strand& strand) {
  const auto* copper = std::get_if<CopperMatrix>(&strand.matrix);
  const double residual = copper != nullptr ? kernels::ice_point_resistivity / copper->rrr : 0;
  const double factor =
      copper != nullptr ? 1 / copper->area : std::get<ConstantMatrix>(strand.matrix).resistance;
  const double least_resistance = copper != nullptr ? residual * factor : factor;
  // Leaving out the matrix changes E by the fraction n R/Rm.
  constexpr double negligible = sizeof(T) == 8 ? 0x1p-40 : 0x1p-20;
  const bool whole = strand.n_value == std::floor(strand.n_value);
  return {.enabled = strand.joule_loss,
          .copper = copper != nullptr,
          .n_value = T(strand.n_value),
          .whole_power = whole ? static_cast<int>(strand.n_value) - 1 : -1,
          .critical_resistance = T(kernels::critical_electric_field / strand.critical_current),
          .sharing_onset = T(least_resistance / strand.n_value * negligible),
          .residual_resistivity = T(residual),
          .matrix_factor = T(factor)};
}

template <class T>
kernels::Scale<T> build_scale(const FieldScale& scale, std::vector<T>& table) {
  const auto start = static_cast<int>(table.size());
  table.insert(table.end(), scale.fields.begin(), scale.fields.end());
  table.insert(table.end(), scale.values.begin(), scale.values.end());
  return {0, 1, static_cast<int>(scale.fields.size()), start};
}

template <class T>
kernels::FieldChain<T> build_field_chain(const Strand& strand, double fill, std::vector<T>& table) {
  using Cell = kernels::FieldCell<T>;
  const std::vector<MagnetizationCell> cells = magnetization_cells(strand);
  kernels::FieldChain<T> chain{static_cast<int>(cells.size()), static_cast<int>(table.size())};
  bool is_scaled = false;
  std::pair<T, T> last_times{-1, -1};
  for (const auto& [weight, coercivity, saturation, coupling_time, matrix_time] : cells) {
    const bool saturates = std::isfinite(saturation);
    const std::pair times{T(coupling_time), T(matrix_time)};
    const Cell cell{T(weight),
                    T(coercivity),
                    T(saturates ? saturation : 0),
                    saturates ? T(0) : Cell::never_saturates,
                    times.first,
                    T(coupling_time > 0 ? 1 / std::max(coupling_time, 1e-15) : 0),
                    times.second,
                    T(std::exchange(last_times, times) != times)};
    const auto numbers = std::bit_cast<std::array<T, sizeof(Cell) / sizeof(T)>>(cell);
    table.insert(table.end(), numbers.begin(), numbers.end());
    is_scaled = is_scaled || cell.coercivity > 0 || cell.saturation > 0;
  }
  if (const auto* given = std::get_if<MagnetizationChain>(&strand.magnetization)) {
    chain.scaling = is_scaled ? kernels::Scaling::tabulated : kernels::Scaling::none;
    chain.friction = build_scale(given->coercivity_scale, table);
    chain.saturation = build_scale(given->saturation_scale, table);
    chain.copper_pace = given->pace == MagnetizationPace::copper;
  } else {
    const auto softened_by = [&](double field) {
      return kernels::Scale<T>{T(field * field),
                               T(1 / relative_jc(strand, field, strand.base_temperature))};
    };
    const OwnFields own = own_fields(strand);
    chain.scaling = kernels::Scaling::datasheet;
    chain.friction = softened_by(own.filament);
    chain.saturation = softened_by(own.zone);
    chain.copper_pace = true;
  }
  if (chain.copper_pace) {
    chain.base_resistivity = T(
        copper_resistivity(strand.base_temperature, 0, std::get<CopperMatrix>(strand.matrix).rrr));
  }
  chain.area_per_mu0 = T(area_of(strand) / kernels::mu0);
  const double openness = (1 - fill) / (1 + fill);
  chain.openness = T(openness);
  chain.crowding = T(1 / openness);
  chain.plain_step = T(2 / (1 + 2 * openness));
  chain.most_iterations = static_cast<int>(48 * (1 + fill) / openness);
  return chain;
}

/// The strand's own field (T) when it carries its critical current.
double critical_self_field(const Strand& strand, double field, double temperature) {
  ranges::field.require("the field", field);
  ranges::temperature.require("the temperature", temperature);
  check(strand);
  if (strand.self_field_model == SelfFieldModel::in_field) return 0;
  if (strand.self_field_model != SelfFieldModel::local) return strand.self_field;
  return fixed_point([&](double own) {
    return strand.self_field *
           std::max(relative_jc(strand, std::abs(field) + own, temperature), 0.01);
  });
}

}  // namespace

bool base_is_superconducting(const Strand& strand) { return nominal_jc(strand) > 0; }

double relative_jc(const Strand& strand, double total_field, double temperature) {
  return jc_at(strand, nominal_jc(strand), total_field, temperature);
}

StateRows state_rows(const Strand& strand, const Losses& losses) {
  StateRows rows{1, 0};
  if (losses.transport) {
    rows.transport =
        static_cast<int>(strand.cells.size()) * (strand.memory == MemoryRule::lumped ? 2 : 1);
  }
  if (losses.magnetization) {
    rows.magnetization = kernels::FieldChain<double>{count_magnetization_cells(strand)}.rows();
  }
  return rows;
}

template <class T>
kernels::StoredModel<T> build_model(const Strand& strand, const Losses& losses, double fill) {
  using enum SelfFieldModel;
  kernels::StoredModel<T> stored{};
  kernels::Model<T>& model = stored.model;
  model.self_field = T(strand.self_field_model == in_field ? 0 : strand.self_field);
  model.friction_is_relative = strand.self_field_model == proportional;
  model.self_field_follows = model.friction_is_relative || strand.self_field_model == local;
  model.per_critical_current = T(1 / strand.critical_current);
  build_surface(strand, nominal_jc(strand), model.surface, stored.table);
  model.base = thermal_part(model.surface, T(strand.base_temperature));
  model.conduction = build_conduction<T>(strand);
  model.conduction.enabled = model.conduction.enabled && losses.transport;
  // Without the transport losses, one cell of no weight stands for the chain.
  model.chain.memory = losses.transport ? strand.memory : MemoryRule::reversible;
  for (const Cell& cell : losses.transport ? strand.cells : std::vector<Cell>(1)) {
    model.chain.coercivity[model.chain.cells] = T(cell.coercivity);
    model.chain.inductance[model.chain.cells++] = T(kernels::base_inductance * cell.weight);
    stored.time_constants.push_back(cell.time_constant);
  }
  if (losses.magnetization && strand.has_magnetization()) {
    model.magnetization = build_field_chain(strand, fill, stored.table);
  }
  model.surface.table = stored.table.data();
  return stored;
}

template kernels::StoredModel<double> build_model(const Strand&, const Losses&, double);
template kernels::StoredModel<float> build_model(const Strand&, const Losses&, double);

double critical_current(const Strand& strand, double field, double temperature) {
  const double own = critical_self_field(strand, field, temperature);
  return strand.critical_current * relative_jc(strand, own + std::abs(field), temperature);
}

double matrix_resistance(const Strand& strand, double field, double temperature) {
  const double own = critical_self_field(strand, field, temperature);
  const auto* copper = std::get_if<CopperMatrix>(&strand.matrix);
  if (copper == nullptr) return std::get<ConstantMatrix>(strand.matrix).resistance;
  return copper_resistivity(temperature, own + std::abs(field), copper->rrr) / copper->area;
}

double copper_resistivity(double temperature, double field, double rrr) {
  ranges::field.require("the field", field);
  ranges::temperature.require("the temperature", temperature);
  ranges::rrr.require("the rrr", rrr);
  return kernels::copper_resistivity(kernels::ice_point_resistivity / rrr, temperature,
                                     std::abs(field));
}

}  // namespace rohf
