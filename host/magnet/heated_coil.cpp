#include "host/magnet/heated_coil.hpp"

#include <algorithm>

#include "host/magnet/rank_sums.hpp"

namespace rohf {
namespace {

using kernels::OfTrial;
using kernels::ToTurn;

/// How far a step's temperatures may lie from the straight line through the steps before it.
constexpr double typical_change = 2e-3;    // of the units' mean temperatures, as a root mean square
constexpr double largest_change = 1.5e-2;  // of any one of those
/// A turn that quenches bends its temperature sharply, but a brief step can misplace that moment by
/// no more than its own length. So the bounds widen for steps under `brief_step`, s.
constexpr double brief_step = 2e-3;
double leniency(double dt) { return dt > 0 ? std::clamp(std::sqrt(brief_step / dt), 1.0, 8.0) : 1; }
/// How far a cell's temperature may rise in a step, as a share of it.
constexpr double largest_rise = 0.06;

/// The strands are stepped at the predicted temperatures, and again at those that this gives, until
/// that moves them by this share of a step's error.
constexpr double settled = 0.4;
constexpr int most_passes = 6;

CoilPlace place_of(const Coil& coil, std::size_t turn, std::size_t place) {
  const std::size_t site = coil.turns[turn].sites[place / coil.slices];
  return {site, coil.position(site * coil.slices + place % coil.slices)[2]};
}

}  // namespace

HeatedCoil::HeatedCoil(const MagnetPlan& plan, const Sections& sections,
                       const Inductance& inductance, const Options& options, const Ranks& ranks)
    : plan_(plan),
      sections_(sections),
      inductance_(inductance),
      ranks_(ranks),
      layout_(plan, ranks),
      made_normal_(plan.coil.turns.size()),
      tried_resistances_(plan.coil.turns.size()) {
  if (plan.losses.interstrand) cables_.emplace(plan.coil, inductance.terms());
  if (plan.cell_length > 0) mesh_.emplace(plan);
  if (plan.aperture) {
    of_sections_ = harmonics_.emplace(plan).of_currents(sections.size(), [&](std::size_t site) {
      return sections.of_turn[plan.coil.sites[site].turn];
    });
  }
  if (layout_.own_slices() == 0) return;
  const HeatedEngine::Setup setup = layout_.setup(sections, inductance, mesh());
  engine_ = std::make_unique<HeatedEngine>(setup, options);
  if (mesh_) {
    lengthwise_ = std::make_unique<Lengthwise>(
        plan, *mesh_, TurnTables(plan, sections, inductance, setup, options), *engine_->cells());
  }
  if (!harmonics_ || !plan.losses.magnetization) return;
  std::vector<std::int32_t> sites(layout_.points(), -1);
  layout_.for_each_point([&](std::size_t site, std::size_t, std::size_t point) {
    sites[point] = static_cast<std::int32_t>(site);
  });
  moment_sums_.emplace(engine_->engine(), sites, harmonics_->of_points());
}

HeatedEngine::Step HeatedCoil::step_of(double dt, Currents start, Currents end) {
  const std::vector<Turn>& turns = plan_.coil.turns;
  HeatedEngine::Step step{
      dt, {end.begin(), end.end()}, inductance_.field_weights(end), Columns<ToTurn>(turns.size())};
  if (cables_) cables_->trial(dt, step.weights);
  std::ranges::copy(inductance_.slope_weights(end, 0), std::back_inserter(step.weights));
  for (std::size_t t = 0; t < turns.size(); ++t) {
    const std::size_t section = sections_.of_turn[t];
    step.to_turns(ToTurn::current, t) = end[section];
    step.to_turns(ToTurn::mean_current, t) = (start[section] + end[section]) / 2;
    if (cables_)
      step.to_turns(ToTurn::cable_power, t) =
          cables_->power_of(t) / static_cast<double>(turns[t].sites.size());
  }
  return step;
}

CoilResponse HeatedCoil::start(Currents currents) {
  if (engine_) engine_->reset();
  if (lengthwise_) lengthwise_->reset();
  if (cables_) cables_->reset();
  std::ranges::fill(made_normal_, 0);
  return trial(0, currents, currents, {});
}

CoilResponse HeatedCoil::trial(double dt, Currents start, Currents end,
                               std::optional<double> clock) {
  HeatedEngine::Step step = step_of(dt, start, end);
  ranks_.together([&] {
    if (engine_) engine_->predict(dt);
    if (lengthwise_) step.strip_powers = lengthwise_->prepare(start, clock, dt);
  });
  CoilResponse response = respond(step, pass(step));
  const double error = response.heat_error;
  const CoilPlace changing = response.changing_at;
  const double enough = std::min(settled * leniency(dt), 1.0);
  for (int passes = 1; response.unsettled > enough && passes < most_passes; ++passes)
    response = respond(step, pass(step));
  response.heat_error = error;
  response.changing_at = changing;
  return response;
}

std::vector<double> HeatedCoil::pass(const HeatedEngine::Step& step) {
  const std::size_t turns = plan_.coil.turns.size();
  const int columns = kernels::trial_columns(static_cast<int>(sections_.size()));
  std::vector<double> sums;
  ranks_.together([&] {
    if (engine_) sums = engine_->pass(step);
    if (lengthwise_)
      std::ranges::copy(lengthwise_->finish(std::span(sums).subspan(columns * turns)),
                        std::back_inserter(sums));
    if (engine_ && !mesh_ && ranks_.size() > 1) sums = engine_->by_slice();
  });
  if (ranks_.size() == 1) return sums;
  if (!mesh_) sums = fold_over_ranks(ranks_, sums, columns, turns);
  return from_bytes<double>(ranks_.broadcast(to_bytes(sums)));
}

CoilResponse HeatedCoil::respond(const HeatedEngine::Step& step, const std::vector<double>& all) {
  const Coil& coil = plan_.coil;
  Columns<OfTrial> sums(coil.turns.size(),
                        kernels::trial_columns(static_cast<int>(sections_.size())));
  std::copy_n(all.begin(), sums.values.size(), sums.values.begin());
  CoilResponse response{.own_voltage = std::vector<double>(sections_.size()),
                        .resistance = response.own_voltage};
  double squares = 0;
  double change = -1;
  for (std::size_t t = 0; t < coil.turns.size(); ++t) {
    response.own_voltage[sections_.of_turn[t]] += sums(OfTrial::voltage, t);
    response.stored_energy += sums(OfTrial::stored_energy, t);
    response.turn_resistances.push_back(sums(OfTrial::resistance, t));
    response.turn_quenched.push_back(sums(OfTrial::peak_load, t) > 1);
    for (int kind = 0; kind < kernels::point_kinds; ++kind)
      response.power.values[kind] += sums(OfTrial::first_power, t, kind);
    if (sums(OfTrial::peak_load, t) > response.peak_load) {
      const std::size_t place = sums.place(OfTrial::peak_load, t);
      response.peak_load = sums(OfTrial::peak_load, t);
      response.peak_point =
          coil.turns[t].sites[place / coil.slices] * coil.slices + place % coil.slices;
    }
    if (sums(OfTrial::hottest, t) > response.hottest) {
      response.hottest = sums(OfTrial::hottest, t);
      response.hottest_at = place_of(coil, t, sums.place(OfTrial::hottest, t));
    }
    squares += sums(OfTrial::squared_change, t);
    if (sums(OfTrial::change, t) > change) {
      change = sums(OfTrial::change, t);
      response.changing_at = place_of(coil, t, sums.place(OfTrial::change, t));
    }
  }
  const double typical = std::sqrt(squares / static_cast<double>(coil.turns.size() * coil.slices));
  response.heat_error = response.unsettled =
      plan_.accuracy * std::max(typical / typical_change, change / largest_change) /
      leniency(step.dt);
  if (mesh_) add_cells(step, std::span(all).subspan(sums.values.size()), response);
  for (std::size_t t = 0; t < coil.turns.size(); ++t) {
    double& resistance = response.turn_resistances[t];
    tried_resistances_[t] = resistance / coil.length_of(coil.turns[t]);
    resistance = coil.for_conductor(resistance);
    response.resistance[sections_.of_turn[t]] += resistance;
  }
  response.power[Quantity::p_joule] = coil.for_conductor(response.power[Quantity::p_joule]);
  add_moments(step.currents, sums, response);
  return response;
}

void HeatedCoil::add_cells(const HeatedEngine::Step& step, std::span<const double> all,
                           CoilResponse& response) const {
  using kernels::OfStretch;
  const std::vector<Turn>& turns = plan_.coil.turns;
  Columns<OfStretch> sums(turns.size());
  std::copy_n(all.begin(), sums.values.size(), sums.values.begin());
  double rise = 0;
  response.hottest = 0;
  for (std::size_t t = 0; t < turns.size(); ++t) {
    const auto place = [&](OfStretch peak) {
      return CoilPlace{turns[t].sites[turns[t].sites.size() / 2],
                       mesh_->middle(sums.place(peak, t))};
    };
    response.turn_resistances[t] = sums(OfStretch::resistance, t);
    response.turn_quenched[t] = all[sums.values.size() + t] != 0;
    response.power[Quantity::p_joule] +=
        sums(OfStretch::resistance, t) * std::pow(step.to_turns(ToTurn::mean_current, t), 2);
    if (sums(OfStretch::hottest, t) > response.hottest) {
      response.hottest = sums(OfStretch::hottest, t);
      response.hottest_at = place(OfStretch::hottest);
    }
    if (sums(OfStretch::rise, t) > rise) {
      rise = sums(OfStretch::rise, t);
      response.changing_at = place(OfStretch::rise);
    }
  }
  response.heat_error = plan_.accuracy * std::pow(rise / largest_rise, 2);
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
  if (lengthwise_) lengthwise_->commit();
  if (!cables_) return;
  cables_->commit();
  cables_->resistances() = tried_resistances_;
}

void HeatedCoil::make_normal(std::span<const std::size_t> turns, const std::optional<Spot>& spot) {
  for (const std::size_t turn : turns) {
    if (lengthwise_) lengthwise_->make_normal(turn, spot);
    if (!mesh_) made_normal_[turn] = 1;
  }
  write_normal_flags();
}

void HeatedCoil::write_normal_flags() {
  if (!engine_ || mesh_) return;
  std::vector<double> flags(layout_.points());
  layout_.for_each_point([&](std::size_t site, std::size_t, std::size_t point) {
    flags[point] = made_normal_[plan_.coil.sites[site].turn];
  });
  engine_->write(kernels::OfPoint::made_normal, 0, flags);
}

FieldErrors HeatedCoil::field_errors(Currents currents) {
  FieldErrors errors;
  for (std::size_t s = 0; s < currents.size(); ++s)
    add_scaled(errors.currents, currents[s], of_sections_[s]);
  if (cables_) errors.interstrand = cables_->multipoles(*harmonics_);
  errors.magnetization =
      add_over_ranks(ranks_, {moment_sums_ ? moment_sums_->of_trial() : Multipoles()})[0];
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
  std::vector<Carried> all{{"made_normal", &made_normal_}};
  if (cables_)
    all.insert(all.end(),
               {{"cables", &cables_->state()}, {"cable_resistances", &cables_->resistances()}});
  if (lengthwise_) carry(all, "lengthwise", lengthwise_->carried());
  return all;
}

void HeatedCoil::resume() {
  write_normal_flags();
  if (engine_) engine_->refresh();
  if (lengthwise_) lengthwise_->resume();
}

}  // namespace rohf
