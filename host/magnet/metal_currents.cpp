// A mode is a resistance and an inductance, in a flux that is linear over a step. So its amplitude
// nears a steady one exponentially, and the step is exact: Bath has the same weight for its heat.

#include "host/magnet/metal_currents.hpp"

#include <numeric>

#include "host/coil/materials.hpp"

namespace rohf {
namespace {

/// K: that of the nearest strand, in the middle of the coil's length.
double temperature_near(const MagnetPlan& plan, Place place) {
  const Coil& coil = plan.coil;
  const std::size_t site =
      std::ranges::min_element(
          coil.sites, {}, [&](const Site& own) { return std::norm(Place(own.x, own.y) - place); }) -
      coil.sites.begin();
  return plan.initial_temperature(site * coil.slices + coil.slices / 2);
}

}  // namespace

MetalCurrents::MetalCurrents(const MagnetPlan& plan, const std::vector<Body>& bodies,
                             const Harmonics* harmonics)
    : plan_(plan), bodies_(bodies) {
  for (const Body& body : bodies) {
    const std::size_t modes = body.modes.size();
    first_modes_.push_back(first_modes_.back() + modes);
    first_products_.push_back(first_products_.back() + modes * modes);
    std::ranges::copy(body.modes.inductances, std::back_inserter(inductances_));
    initial_temperatures_.push_back(temperature_near(plan, body.filaments[0].stroke.middle));
    const bool takes_heat = plan.heats && plan.metal[body.part].material != Metal::unknown;
    contacts_.push_back(takes_heat ? find_metal_contacts(plan, *body.shape)
                                   : std::vector<MetalContact>());
    of_modes_.resize(inductances_.size());
    for (std::size_t i = 0; i < body.filaments.size() && harmonics != nullptr; ++i) {
      Multipoles own{};
      harmonics->add_line(body.filaments[i].stroke.middle, 1, own);
      for (std::size_t k = 0; k < modes; ++k)
        add_scaled(of_modes_[of_modes_.size() - modes + k], body.modes.currents[i * modes + k],
                   own);
    }
  }
  paces_.resize(inductances_.size());
  reset();
}

void MetalCurrents::reset() {
  tried_modes_ = modes_ = Columns<OfMode>(inductances_.size());
  state_ = Columns<OfBody>(bodies_.size());
  for (std::size_t b = 0; b < bodies_.size(); ++b)
    state_(OfBody::temperature, b) = state_(OfBody::hottest, b) = initial_temperatures_[b];
  tried_ = state_;
  products_.assign(first_products_.back(), 0);
}

/// In a cooled coil, a body that touches no turn stands in the bath.
bool MetalCurrents::warms(std::size_t body) const {
  return plan_.heats && part_of(body).material != Metal::unknown &&
         (plan_.cooling.empty() || !contacts_[body].empty());
}

double MetalCurrents::warmed(std::size_t body, double heat) const {
  constexpr double largest_change = 0.03;  // of the temperature, at one capacity
  constexpr double coldest = 0.1, hottest = 1e4;
  double temperature = state_(OfBody::temperature, body);
  for (heat /= bodies_[body].volume;
       warms(body) && temperature > coldest && temperature < hottest;) {
    const auto capacity = [&](double change) {
      return part_of(body).capacity_at(temperature + change / 2);
    };
    const double most = std::copysign(largest_change * temperature, heat);
    if (!(heat / capacity(most) / most > 1))
      return temperature + heat / capacity(heat / capacity(0));
    heat -= most * capacity(most);
    temperature += most;
  }
  return temperature;
}

void MetalCurrents::begin(double dt, double current) {
  dt_ = dt;
  tried_ = state_;
  for (std::size_t b = 0; b < bodies_.size(); ++b) {
    const double middle = contacts_[b].empty() ? warmed(b, state_(OfBody::power, b) * dt / 2)
                                               : state_(OfBody::temperature, b);
    const double resistivity =
        part_of(b).resistivity_at(middle, bodies_[b].field * std::abs(current));
    for (std::size_t k = first_modes_[b]; k < first_modes_[b + 1]; ++k) {
      const double z = resistivity * dt / inductances_[k];
      const double weight = implicitness(z);
      paces_[k] = {resistivity, weight, std::sqrt(z < 1e-3 ? 1.0 / 12 : (weight - 0.5) / z)};
    }
  }
}

std::array<double, 2> MetalCurrents::course_of(std::size_t mode) const {
  const double change = tried_modes_(OfMode::amplitude, mode) - modes_(OfMode::amplitude, mode);
  return {modes_(OfMode::amplitude, mode) + paces_[mode].weight * change,
          paces_[mode].spread * change};
}

void MetalCurrents::trial(std::span<const double> fluxes, std::span<double> amplitudes,
                          std::span<double> stiffness) {
  for (std::size_t b = 0; b < bodies_.size(); ++b) {
    double power = 0;
    for (std::size_t k = first_modes_[b]; k < first_modes_[b + 1]; ++k) {
      const double drag = paces_[k].resistivity * dt_, before = modes_(OfMode::amplitude, k);
      stiffness[k] = dt_ > 0 ? 1 / (inductances_[k] + paces_[k].weight * drag) : 0;
      amplitudes[k] = tried_modes_(OfMode::amplitude, k) =
          before - stiffness[k] * (fluxes[k] - modes_(OfMode::flux, k) + drag * before);
      tried_modes_(OfMode::flux, k) = fluxes[k];
      const auto [mean, spread] = course_of(k);
      power += paces_[k].resistivity * (mean * mean + spread * spread);
    }
    tried_(OfBody::power, b) = power;
  }
}

/// By backward Euler for the body: it takes the step's loss first, and its own capacity then stands
/// in series with its contacts.
std::vector<Bath::Touch> MetalCurrents::touches(const Bath& bath) const {
  std::vector<Bath::Touch> touches;
  for (std::size_t b = 0; b < bodies_.size(); ++b) {
    if (contacts_[b].empty()) continue;
    const double start = state_(OfBody::temperature, b);
    const double alone = warmed(b, tried_(OfBody::power, b) * dt_);
    double whole = 0;
    for (const auto& [turn, shape] : contacts_[b]) {
      const Insulator insulation = plan_.coil.cable_of(plan_.coil.turns[turn])->insulation;
      touches.push_back(
          {turn, shape * insulator_conductivity(insulation, (start + bath.temperature(turn)) / 2),
           alone});
      whole += touches.back().conductance;
    }
    const double capacity = bodies_[b].volume * part_of(b).capacity_at((start + alone) / 2);
    for (Bath::Touch& touch : std::span(touches).last(contacts_[b].size()))
      touch.conductance /= 1 + dt_ * whole / capacity;
  }
  return touches;
}

void MetalCurrents::warm(std::span<const double> given) {
  auto flow = given.begin();
  for (std::size_t b = 0; b < bodies_.size(); ++b) {
    const auto end = flow + std::ssize(contacts_[b]);
    tried_(OfBody::temperature, b) =
        warmed(b, dt_ * (tried_(OfBody::power, b) - std::accumulate(flow, end, 0.0)));
    flow = end;
  }
}

void MetalCurrents::commit() {
  std::vector<std::array<double, 2>> courses;
  for (std::size_t b = 0; b < bodies_.size() && dt_ > 0; ++b) {
    courses.clear();
    for (std::size_t k = first_modes_[b]; k < first_modes_[b + 1]; ++k) {
      courses.push_back(course_of(k));
      tried_(OfBody::hurry, b) +=
          std::pow(tried_modes_(OfMode::amplitude, k) - modes_(OfMode::amplitude, k), 2) /
          (dt_ * paces_[k].resistivity);
    }
    const double drag = dt_ * paces_[first_modes_[b]].resistivity;
    double* product = &products_[first_products_[b]];
    for (const auto& one : courses) {
      for (const auto& other : courses)
        *product++ += drag * (one[0] * other[0] + one[1] * other[1]);
    }
    tried_(OfBody::energy, b) += dt_ * tried_(OfBody::power, b);
    tried_(OfBody::hottest, b) =
        std::max(tried_(OfBody::hottest, b), tried_(OfBody::temperature, b));
  }
  modes_ = tried_modes_;
  state_ = tried_;
}

double MetalCurrents::power() const {
  double sum = 0;
  for (std::size_t b = 0; b < bodies_.size(); ++b) sum += tried_(OfBody::power, b);
  return sum;
}

double MetalCurrents::energy() const {
  double sum = 0;
  for (std::size_t b = 0; b < bodies_.size(); ++b) sum += state_(OfBody::energy, b);
  return sum;
}

double MetalCurrents::stored_energy() const {
  double sum = 0;
  for (std::size_t k = 0; k < inductances_.size(); ++k)
    sum += inductances_[k] * std::pow(tried_modes_(OfMode::amplitude, k), 2) / 2;
  return sum;
}

Multipoles MetalCurrents::multipoles() const {
  Multipoles sum{};
  for (std::size_t k = 0; k < of_modes_.size(); ++k)
    add_scaled(sum, tried_modes_(OfMode::amplitude, k), of_modes_[k]);
  return sum;
}

MetalCurrents::Account MetalCurrents::account(std::size_t body) const {
  Account account{state_(OfBody::energy, body), state_(OfBody::hottest, body), HUGE_VAL};
  if (const double hurry = state_(OfBody::hurry, body); hurry > 0) {
    // The hurry over the energy is the square of the angular frequency over the resistivity.
    account.skin_depth = std::sqrt(2 / (kernels::mu0 * std::sqrt(hurry / account.energy)));
  }
  const Body& own = bodies_[body];
  const std::size_t modes = own.modes.size();
  for (std::size_t i = 0; i < own.filaments.size(); ++i) {
    const double* currents = &own.modes.currents[i * modes];
    double sum = 0;
    for (std::size_t k = 0; k < modes; ++k)
      sum += currents[k] * std::inner_product(currents, currents + modes,
                                              &products_[first_products_[body] + k * modes], 0.0);
    account.densities.push_back(sum / std::pow(own.filaments[i].area, 2));
  }
  return account;
}

std::vector<Carried> MetalCurrents::carried() {
  return {{"modes", &modes_.values}, {"bodies", &state_.values}, {"products", &products_}};
}

}  // namespace rohf
