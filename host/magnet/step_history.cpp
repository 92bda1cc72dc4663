#include "host/magnet/step_history.hpp"

#include <algorithm>
#include <numeric>

#include "kernels/physics/model.hpp"

namespace rohf {
namespace {

/// How far a step's result may lie from the straight line through the steps before it.
namespace tolerance {
constexpr double current = 8e-4;  ///< of the current
constexpr double loss = 5e-4;     ///< of the loss so far
/// That starts from nothing, so it counts as at least this share of the energy in play.
constexpr double least_loss = 3e-3;
/// The chains' implicit steps damp of themselves: of the energy that the step turns into heat.
constexpr double damping = 5e-4;
/// No step needs to get less than this share of the energy in play right.
constexpr double least_damped = 5e-7;
/// Of the coil's resistance: while that changes by less in a step, its cells may change further.
constexpr double resistance = 0.04;
/// How many times as far, at most.
constexpr double cells_leeway = 8;
/// Of the loss so far, for the metal's power under an imposed current. Its own step is exact.
constexpr double metal = 1e-3;
/// A field this far from its sources' is left alone, since friction may allow no nearer one.
constexpr double field_miss = 5;
}  // namespace tolerance

/// Before any quench the energy in play is not the magnet's own, but what its loss suggests: this
/// many times that, since a dump loses about a three-hundredth of the energy in the coil.
constexpr double energy_over_loss = 300;
/// The loss to come is that of the present power over this share of the run, which is one of its
/// fewest steps.
constexpr double look_ahead = 0.01;
/// Of the magnet's energy: below this a loss is its rounding.
constexpr double faintest_loss = 1e-9;

double inner(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

double largest_of(std::span<const double> values) {
  return std::abs(std::ranges::max(values, {}, [](double value) { return std::abs(value); }));
}

double field_power(const CoilResponse& coil) {
  return coil.power.total() - coil.power[Quantity::p_joule] + coil.metal_power;
}

}  // namespace

void StepHistory::Verdict::note(double own, std::string_view what) {
  if (own <= error) return;
  error = std::isnan(own) ? HUGE_VAL : own;
  cause = what;
}

StepHistory::StepHistory(const MagnetPlan& plan, const Sections& sections,
                         const Inductance& inductance)
    : plan_(plan), inductance_(inductance), own_inductances_(sections.size()) {
  for (std::size_t s = 0; s < plan.coil.sites.size(); ++s) {
    const Site& site = plan.coil.sites[s];
    const Strand& strand = plan.strand_of(s);
    least_current_ =
        std::min(least_current_, 0.01 * strand.critical_current / std::abs(site.current));
    for (std::size_t k = 0; k < strand.cells.size() && plan.losses.transport; ++k) {
      own_inductances_[sections.of_turn[site.turn]] += kernels::base_inductance *
                                                       strand.cells[k].weight * site.current *
                                                       site.current * site.length;
    }
  }
}

void StepHistory::take_state(const TriedStep& step) {
  last_dt_ = step.dt;
  currents_ = step.currents;
  moment_flux_ = step.coil.moment_flux;
  resistance_ = step.coil.resistance;
  winding_energy_ = step.coil.stored_energy;
  field_power_ = field_power(step.coil);
  metal_power_ = step.coil.metal_power;
  current_scale_ = std::max(current_scale_, largest_of(currents_));
}

void StepHistory::start(const TriedStep& step) {
  current_rates_ = flux_rates_ = resistance_rates_ = std::vector<double>(step.currents.size());
  winding_slope_.assign(step.coil.moment_slope.size(), 0);
  end_resistance_ = step.coil.resistance;
  field_loss_ = joule_loss_ = 0;
  current_scale_ = largest_of(step.currents) > 0 ? 0 : least_current_;
  take_state(step);
}

void StepHistory::remember(const TriedStep& step) {
  const Winding winding = winding_of(step);
  end_resistance_ = resistance_after(step);
  resistance_rates_ = resistance_rates(step);
  winding_slope_ = winding.slope;
  for (std::size_t s = 0; s < currents_.size(); ++s) {
    current_rates_[s] = (step.currents[s] - currents_[s]) / step.dt;
    flux_rates_[s] = winding.flux_change[s] / step.dt;
  }
  field_loss_ += step.dt * field_power(step.coil);
  joule_loss_ += step.dt * step.coil.power[Quantity::p_joule];
  take_state(step);
}

std::vector<double> StepHistory::resistance_rates(const TriedStep& step) const {
  std::vector<double> rates(currents_.size());
  for (std::size_t s = 0; s < rates.size() && last_dt_ > 0; ++s)
    rates[s] = (step.coil.resistance[s] - resistance_[s]) / ((step.dt + last_dt_) / 2);
  return rates;
}

std::vector<double> StepHistory::resistance_after(const TriedStep& step) const {
  std::vector<double> resistance = resistance_rates(step);
  for (std::size_t s = 0; s < resistance.size(); ++s)
    resistance[s] = std::max(0.0, step.coil.resistance[s] + resistance[s] * step.dt / 2);
  return resistance;
}

StepHistory::Winding StepHistory::winding_of(const TriedStep& step) const {
  Winding winding{step.coil.moment_flux, step.coil.moment_slope, step.coil.resistance};
  for (std::size_t s = 0; s < currents_.size(); ++s) {
    const double own = step.coil.own_voltage[s] * step.dt;
    const double change = step.currents[s] - currents_[s];
    winding.flux_change[s] += own - moment_flux_[s];
    // The flux within the strands is small, and its secant does for its slope.
    if (change != 0)
      winding.slope[s * (currents_.size() + 1)] +=
          std::clamp(own / change, 0.0, own_inductances_[s]);
  }
  return winding;
}

Terminals StepHistory::terminals(double dt, std::span<const double> currents,
                                 const Winding& winding) const {
  Terminals terminals{inductance_.flux(currents), inductance_.slope(currents)};
  const std::vector<double> before = inductance_.flux(currents_);
  for (std::size_t i = 0; i < terminals.dv_di.size(); ++i)
    terminals.dv_di[i] = (terminals.dv_di[i] + winding.slope[i]) / dt;
  for (std::size_t s = 0; s < currents.size(); ++s) {
    terminals.voltage[s] = (terminals.voltage[s] - before[s] + winding.flux_change[s]) / dt +
                           winding.resistance[s] * (currents_[s] + currents[s]) / 2;
    terminals.dv_di[s * (currents.size() + 1)] += winding.resistance[s] / 2;
  }
  return terminals;
}

Terminals StepHistory::terminals(const TriedStep& step) const {
  return terminals(step.dt, step.currents, winding_of(step));
}

Terminals StepHistory::estimate(double dt, std::span<const double> currents) const {
  const std::size_t size = currents.size();
  std::vector<double> beyond(size);
  for (std::size_t s = 0; s < size; ++s)
    beyond[s] = currents[s] - currents_[s] - dt * current_rates_[s];
  Winding winding{{}, winding_slope_, {}};
  for (std::size_t s = 0; s < size; ++s) {
    winding.flux_change.push_back(dt * flux_rates_[s] +
                                  inner({&winding_slope_[s * size], size}, beyond));
    winding.resistance.push_back(
        std::max(0.0, resistance_[s] + resistance_rates_[s] * (dt + last_dt_) / 2));
  }
  return terminals(dt, currents, winding);
}

double StepHistory::current_tolerance() const {
  return tolerance::current / plan_.accuracy *
         std::max(largest_of(currents_), 0.2 * current_scale_);
}

double StepHistory::energy_scale() const {
  return inductance_.energy(std::vector(currents_.size(), current_scale_));
}

double StepHistory::stored_energy() const {
  return inductance_.energy(currents_) + inner(currents_, moment_flux_) + winding_energy_;
}

/// Among many cells, one is always about to quench. A step can misplace that moment by no more than
/// its own length, which matters only as far as the whole resistance changes in it.
double StepHistory::heat_error(const TriedStep& step) const {
  const double strict = step.coil.heat_error;
  const auto sum = [](const std::vector<double>& values) {
    return std::accumulate(values.begin(), values.end(), 0.0);
  };
  const double resistance = sum(step.coil.resistance);
  if (plan_.cell_length == 0 || !(resistance > 0) || last_dt_ == 0) return strict;
  const double change =
      step.dt * sum(resistance_rates(step)) / (tolerance::resistance * resistance);
  return std::max(strict / std::pow(tolerance::cells_leeway, 2),
                  std::min(strict, plan_.accuracy * change * change));
}

StepHistory::Verdict StepHistory::judge(const TriedStep& step) const {
  const double dt = step.dt;
  const CoilResponse& coil = step.coil;
  Verdict verdict;
  verdict.note(heat_error(step), "the temperature changes too abruptly");
  if (coil.unsettled > 1) verdict.note(4, "the temperatures do not settle");
  if (coil.field_miss > tolerance::field_miss) verdict.note(4, "the field does not settle");
  if (plan_.imposed_currents) {
    if (const double change = std::abs(coil.metal_power - metal_power_); change > 0) {
      const double loss = field_loss_ + (dt + look_ahead * plan_.horizon) *
                                            std::max(field_power(coil), field_power_);
      verdict.note(dt / 2 * change / (tolerance::metal * loss),
                   "the metal's loss changes too abruptly");
    }
    return verdict;
  }

  // With no step to extrapolate from, the whole change counts, against a wider bound.
  const double weight = last_dt_ > 0 ? dt / (dt + last_dt_) : 0.1;
  std::vector<double> mean(currents_.size());
  for (std::size_t s = 0; s < mean.size(); ++s) {
    mean[s] = (currents_[s] + step.currents[s]) / 2;
    verdict.note(weight * std::abs(step.currents[s] - currents_[s] - dt * current_rates_[s]) /
                     current_tolerance(),
                 "the current changes too abruptly");
  }

  const double power = field_power(coil);
  // A strand that turns normal gives up its moment at once, however short the step.
  const bool quenches = std::ranges::count(coil.turn_quenched, true) > 0;
  // Until then, a faint disturbance is judged by the loss that it is about to make.
  const double coming =
      field_loss_ + look_ahead * plan_.horizon * power + faintest_loss * energy_scale();
  const double scale =
      quenches ? energy_scale() : std::min(energy_scale(), energy_over_loss * coming);
  const double loss = field_loss_ + dt * power + tolerance::least_loss * scale;
  verdict.note(plan_.accuracy * dt / 2 * std::abs(power - field_power_) / (tolerance::loss * loss),
               "the loss changes too abruptly");

  const double stored = inner(step.currents, coil.moment_flux) + coil.stored_energy -
                        inner(currents_, moment_flux_) - winding_energy_;
  const std::vector<double> flux_change = winding_of(step).flux_change;
  // The step's own damping is of the order of this, and what lies beyond is such a jump.
  double swing = 0;
  for (std::size_t s = 0; s < mean.size(); ++s)
    swing += std::abs((step.currents[s] - currents_[s]) * flux_change[s]);
  const double damped = std::min(inner(mean, flux_change) - stored - dt * power, 4 * swing);
  const double released =
      std::abs(inductance_.energy(currents_) - inductance_.energy(step.currents));
  const double moved =
      std::max(dt * (coil.power.total() + coil.metal_power), scale / energy_scale() * released);
  verdict.note(
      plan_.accuracy * damped / (tolerance::damping * moved + tolerance::least_damped * scale),
      "the strands' magnetisation changes too abruptly");
  return verdict;
}

std::vector<Carried> StepHistory::carried() {
  std::vector<Carried> all{{"last_dt", &last_dt_},
                           {"currents", &currents_},
                           {"current_rates", &current_rates_},
                           {"moment_flux", &moment_flux_},
                           {"flux_rates", &flux_rates_},
                           {"winding_slope", &winding_slope_},
                           {"resistance", &resistance_},
                           {"resistance_rates", &resistance_rates_},
                           {"end_resistance", &end_resistance_},
                           {"winding_energy", &winding_energy_},
                           {"field_power", &field_power_},
                           {"field_loss", &field_loss_},
                           {"joule_loss", &joule_loss_},
                           {"current_scale", &current_scale_}};
  if (!plan_.metal.empty()) all.push_back({"metal_power", &metal_power_});
  return all;
}

}  // namespace rohf
