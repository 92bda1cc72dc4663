#include "host/magnet/heated_coil.hpp"

#include <algorithm>

#include "host/magnet/rank_sums.hpp"

namespace rohf {
namespace {

using kernels::OfTrial;
using kernels::ToTurn;

/// The strands are stepped at the predicted temperatures, and again at those that this gives, until
/// that moves them by this share of a step's error.
constexpr double settled = 0.4;
constexpr int most_passes = 6;
/// Where the field is found too; the initial state has no guess at that.
constexpr int most_field_passes = 10, most_initial_passes = 40;

}  // namespace

HeatedCoil::HeatedCoil(const MagnetPlan& plan, const Sections& sections,
                       const Inductance& inductance, const Options& options, const Ranks& ranks)
    : plan_(plan),
      sections_(sections),
      inductance_(inductance),
      ranks_(ranks),
      layout_(plan, ranks),
      tried_resistances_(plan.coil.turns.size()) {
  if (plan.losses.interstrand) cables_.emplace(plan.coil, inductance.terms());
  if (plan.cell_length > 0) mesh_.emplace(plan);
  if (plan.has_bath()) bath_.emplace(plan);
  if (plan.aperture) {
    of_sections_ = harmonics_.emplace(plan).of_currents(sections.size(), [&](std::size_t site) {
      return sections.of_turn[plan.coil.sites[site].turn];
    });
  }
  if (plan.acts_back()) {
    field_.emplace(plan, sections, inductance, ranks, cables_ ? &*cables_ : nullptr,
                   harmonics_ ? &*harmonics_ : nullptr);
  }
  std::unique_ptr<Lengthwise> cells;
  if (layout_.own_slices() > 0) {
    HeatedEngine::Setup setup = layout_.setup(sections, inductance, mesh());
    if (field_) setup.pieces = field_->setup(layout_);
    engine_ = std::make_unique<HeatedEngine>(setup, options);
    if (mesh_) cells = std::make_unique<Lengthwise>(plan, *mesh_, *engine_->cells());
  }
  if (field_) field_->attach(engine_ ? engine_->pieces() : nullptr);
  heat_ = mesh_ ? heat_in_cells(plan, sections.size(), *mesh_, std::move(cells))
                : heat_in_points(plan, sections.size(), layout_, engine_.get(), ranks);
}

HeatedEngine::Step HeatedCoil::step_of(double dt, Currents start, Currents end) {
  const std::vector<Turn>& turns = plan_.coil.turns;
  HeatedEngine::Step step{
      dt, {end.begin(), end.end()}, inductance_.field_weights(end), Columns<ToTurn>(turns.size())};
  if (field_)
    field_->begin(dt, start, end);
  else if (cables_)
    cables_->trial(dt, step.weights);
  std::ranges::copy(inductance_.slope_weights(end, 0), std::back_inserter(step.weights));
  for (std::size_t t = 0; t < turns.size(); ++t) {
    const std::size_t section = sections_.of_turn[t];
    step.to_turns(ToTurn::current, t) = end[section];
    step.to_turns(ToTurn::mean_current, t) = (start[section] + end[section]) / 2;
  }
  return step;
}

void HeatedCoil::prepare_pass(bool is_first, HeatedEngine::Step& step) {
  const std::vector<Turn>& turns = plan_.coil.turns;
  for (std::size_t t = 0; t < turns.size() && cables_; ++t)
    step.to_turns(ToTurn::cable_power, t) =
        cables_->power_of(t) / static_cast<double>(turns[t].sites.size());
  if (bath_)
    bath_->prepare(step.dt, is_first,
                   field_ ? field_->metal().touches(*bath_) : std::vector<Bath::Touch>(),
                   step.to_turns);
}

CoilResponse HeatedCoil::start(Currents currents) {
  if (engine_) engine_->reset();
  heat_->reset();
  if (cables_) cables_->reset();
  if (bath_) bath_->reset();
  if (field_) field_->reset();
  return trial(0, currents, currents, {});
}

CoilResponse HeatedCoil::trial(double dt, Currents start, Currents end,
                               std::optional<double> clock) {
  HeatedEngine::Step step = step_of(dt, start, end);
  step.clock = clock.value_or(-HUGE_VAL);
  ranks_.together([&] {
    if (engine_) engine_->predict(dt);
    heat_->prepare(step);
  });
  const auto next_pass = [&](bool is_first) {
    if (field_ && !is_first) field_->correct();
    prepare_pass(is_first, step);
    CoilResponse own = respond(step, pass(step));
    if (field_) own.field_miss = field_->judge();
    return own;
  };
  CoilResponse response = next_pass(true);
  const double error = response.heat_error;
  const CoilPlace changing = response.changing_at;
  const double enough = std::min(settled * leniency(dt), 1.0);
  const int most = !field_ ? most_passes : dt > 0 ? most_field_passes : most_initial_passes;
  for (int passes = 1; (response.unsettled > enough || response.field_miss > 1) && passes < most;
       ++passes)
    response = next_pass(false);
  if (field_) field_->complete(end, response);
  if (field_ && bath_) field_->metal().warm(bath_->taken());
  response.heat_error = error;
  response.changing_at = changing;
  return response;
}

std::vector<double> HeatedCoil::pass(const HeatedEngine::Step& step) {
  std::vector<double> sums;
  ranks_.together([&] {
    if (engine_) sums = heat_->complete(engine_->pass(step));
  });
  if (ranks_.size() == 1) return sums;
  return from_bytes<double>(ranks_.broadcast(to_bytes(heat_->gather(std::move(sums)))));
}

CoilResponse HeatedCoil::respond(const HeatedEngine::Step& step, const std::vector<double>& all) {
  const Coil& coil = plan_.coil;
  Columns<OfTrial> sums(coil.turns.size(),
                        kernels::trial_columns(static_cast<int>(sections_.size())));
  std::copy_n(all.begin(), sums.values.size(), sums.values.begin());
  CoilResponse response{.own_voltage = std::vector<double>(sections_.size()),
                        .resistance = response.own_voltage};
  for (std::size_t t = 0; t < coil.turns.size(); ++t) {
    response.own_voltage[sections_.of_turn[t]] += sums(OfTrial::voltage, t);
    response.stored_energy += sums(OfTrial::stored_energy, t);
    for (int kind = 0; kind < kernels::point_kinds; ++kind)
      response.power.values[kind] += sums(OfTrial::first_power, t, kind);
    if (sums(OfTrial::peak_load, t) > response.peak_load) {
      const std::size_t place = sums.place(OfTrial::peak_load, t);
      response.peak_load = sums(OfTrial::peak_load, t);
      response.peak_point =
          coil.turns[t].sites[place / coil.slices] * coil.slices + place % coil.slices;
    }
  }
  heat_->respond(step, sums, std::span(all).subspan(sums.values.size()), bath_ ? &*bath_ : nullptr,
                 response);
  for (std::size_t t = 0; t < coil.turns.size(); ++t) {
    double& resistance = response.turn_resistances[t].resistance;
    tried_resistances_[t] = resistance / coil.length_of(coil.turns[t]);
    resistance = coil.for_conductor(resistance);
    response.resistance[sections_.of_turn[t]] += resistance;
  }
  response.power[Quantity::p_joule] = coil.for_conductor(response.power[Quantity::p_joule]);
  add_moments(step.currents, sums, response);
  return response;
}

void HeatedCoil::add_moments(Currents currents, const Columns<OfTrial>& sums,
                             CoilResponse& response) const {
  const std::size_t slopes = sections_.size();
  const auto total = [&](std::size_t further) {
    double sum = 0;
    for (std::size_t t = 0; t < sums.rows; ++t) sum += sums(OfTrial::first_flux, t, further);
    return sum;
  };
  std::vector<double> fluxes(slopes);
  std::vector<double> matrix(slopes * slopes);
  for (std::size_t a = 0, pair = slopes; a < slopes; ++a) {
    fluxes[a] = total(a);
    for (std::size_t b = a; b < slopes; ++b)
      matrix[a * slopes + b] = matrix[b * slopes + a] = total(pair++);
  }
  if (cables_) {
    std::vector<std::vector<double>> weights(slopes);
    for (std::size_t slope = 0; slope < slopes; ++slope)
      weights[slope] = inductance_.slope_weights(currents, slope);
    cables_->add_linkages(weights, fluxes, matrix);
    response.power[Quantity::p_interstrand] = cables_->power();
    response.stored_energy += cables_->stored_energy();
  }
  response.moment_flux = inductance_.by_section(fluxes);
  response.moment_slope = inductance_.matrix_by_section(matrix);
}

void HeatedCoil::commit() {
  if (engine_) engine_->commit();
  heat_->commit();
  if (bath_) bath_->commit();
  if (field_) field_->commit();
  if (!cables_) return;
  cables_->commit();
  cables_->resistances() = tried_resistances_;
}

FieldErrors HeatedCoil::field_errors(Currents currents) {
  FieldErrors errors;
  for (std::size_t s = 0; s < currents.size(); ++s)
    add_scaled(errors.currents, currents[s], of_sections_[s]);
  if (field_) errors.metal = field_->metal().multipoles();
  if (cables_) errors.interstrand = cables_->multipoles(*harmonics_);
  if (!plan_.losses.magnetization) return errors;
  const std::vector<double> moments = engine_ ? engine_->moments() : std::vector<double>();
  std::vector<std::array<double, 2>> own;  // [site][slice]
  layout_.for_each_point([&](std::size_t, std::size_t, std::size_t point) {
    own.push_back({moments[point], moments[layout_.points() + point]});
  });
  const auto sums = add_over_ranks(ranks_, own, plan_.coil.sites.size());
  const auto slices = static_cast<double>(plan_.coil.slices);
  for (std::size_t site = 0; site < sums.size(); ++site)
    harmonics_->add_site(site, sums[site][0] / slices, sums[site][1] / slices,
                         errors.magnetization);
  return errors;
}

std::vector<double> HeatedCoil::hottest_by_site() const {
  std::vector<double> hottest(plan_.coil.sites.size());
  std::vector<double> own(layout_.points());
  if (engine_) engine_->read(kernels::OfPoint::temperature, 0, own);
  layout_.for_each_point([&](std::size_t site, std::size_t, std::size_t point) {
    hottest[site] = std::max(hottest[site], own[point]);
  });
  for (const std::string& bytes : ranks_.gather(to_bytes(hottest)))
    std::ranges::transform(hottest, from_bytes<double>(bytes), hottest.begin(), std::ranges::max);
  return hottest;
}

std::vector<Carried> HeatedCoil::carried() {
  std::vector<Carried> all = heat_->carried();
  if (cables_)
    all.insert(all.end(),
               {{"cables", &cables_->state()}, {"cable_resistances", &cables_->resistances()}});
  if (bath_) carry(all, "bath", bath_->carried());
  if (field_) carry(all, "field", field_->carried());
  return all;
}

}  // namespace rohf
