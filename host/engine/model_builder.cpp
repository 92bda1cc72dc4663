#include "host/engine/model_builder.hpp"

#include <algorithm>
#include <cmath>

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
    surface.temperatures = static_cast<int>(law.temperatures.size());
    const double largest = *std::max_element(law.values.begin(), law.values.end());
    for (const double field : law.fields) table.push_back(T(field));
    for (const double temperature : law.temperatures) table.push_back(T(temperature));
    for (const double value : law.values) table.push_back(T(largest > 0 ? value / largest : 0));
    surface.table = table.data();
  }
  void operator()(const ConstantSurface& /*law*/) const { surface.law = Law::constant; }
};

double log_base_jc(const Strand& strand) {
  kernels::Surface<double> surface{};
  std::vector<double> table;
  std::visit(SurfaceBuilder<double>{surface, table}, strand.critical_surface);
  return log_relative_jc(surface, thermal_part(surface, strand.base_temperature),
                         strand.self_field);
}

template <class T>
kernels::Conduction<T> build_conduction(const Strand& strand) {
  const auto* copper = std::get_if<CopperMatrix>(&strand.matrix);
  const double residual = copper != nullptr ? kernels::ice_point_resistivity / copper->rrr : 0;
  const double factor =
      copper != nullptr ? 1 / copper->area : std::get<ConstantMatrix>(strand.matrix).resistance;
  const double least_resistance = copper != nullptr ? residual * factor : factor;
  // Leaving out the matrix changes E by the fraction n R/Rm.
  constexpr double log_negligible = sizeof(T) == 8 ? -40 : -20;
  return {.enabled = strand.joule_loss,
          .copper = copper != nullptr,
          .n_value = T(strand.n_value),
          .log_critical_current = T(std::log2(strand.critical_current)),
          .log_critical_resistance =
              T(std::log2(kernels::critical_electric_field / strand.critical_current)),
          .log_sharing_onset = T(std::log2(least_resistance / strand.n_value) + log_negligible),
          .residual_resistivity = T(residual),
          .matrix_factor = T(factor)};
}

}  // namespace

bool base_is_superconducting(const Strand& strand) {
  return log_base_jc(strand) > kernels::log_zero;
}

template <class T>
kernels::StoredModel<T> build_model(const Strand& strand) {
  kernels::StoredModel<T> stored{};
  kernels::Model<T>& model = stored.model;
  model.self_field = T(strand.self_field);
  model.proportional_self_field = strand.self_field_model == SelfFieldModel::proportional;
  model.per_critical_current = T(1 / strand.critical_current);
  std::visit(SurfaceBuilder<T>{model.surface, stored.table}, strand.critical_surface);
  model.surface.log_norm = T(-log_base_jc(strand));
  model.base = thermal_part(model.surface, T(strand.base_temperature));
  model.conduction = build_conduction<T>(strand);
  model.chain.memory = strand.memory;
  for (const Cell& cell : strand.cells) {
    model.chain.coercivity[model.chain.cells] = T(cell.coercivity);
    model.chain.inductance[model.chain.cells++] = T(kernels::base_inductance * cell.weight);
    stored.time_constants.push_back(cell.time_constant);
  }
  return stored;
}

template kernels::StoredModel<double> build_model(const Strand&);
template kernels::StoredModel<float> build_model(const Strand&);

double critical_current(const Strand& strand, double field, double temperature) {
  check(strand);
  const auto stored = build_model<double>(strand);
  const kernels::Surface<double>& surface = stored.model.surface;
  return strand.critical_current *
         std::exp2(log_relative_jc(surface, thermal_part(surface, temperature),
                                   strand.self_field + std::abs(field)));
}

double matrix_resistance(const Strand& strand, double field, double temperature) {
  check(strand);
  return kernels::matrix_resistance<double, double>(build_model<double>(strand).model,
                                                    {strand.critical_current, field, temperature});
}

double copper_resistivity(double temperature, double field, double rrr) {
  return kernels::copper_resistivity(kernels::ice_point_resistivity / rrr, temperature,
                                     std::abs(field));
}

}  // namespace rohf
