// A turn of capacity C, with a steady power and a conductance g to the bath, nears its last
// temperature as exp(-z t/dt), where z = g dt/C. Its mean over the step is then that at the start
// plus
//
//     theta = 1/(1 - exp(-z)) - 1/z
//
// times its rise. So an implicit step with that weight has the exact time constant and the exact
// settled temperature, however long it is.

#include "host/magnet/bath.hpp"

#include <numeric>

#include "host/coil/contacts.hpp"
#include "host/coil/materials.hpp"

namespace rohf {
namespace {

using kernels::OfTrial;
using kernels::ToTurn;

}  // namespace

double implicitness(double z) { return z < 1e-4 ? 0.5 + z / 12 : -1 / std::expm1(-z) - 1 / z; }

Bath::Bath(const MagnetPlan& plan) : plan_(plan) {
  const Coil& coil = plan.coil;
  for (const Turn& turn : coil.turns) {
    double sum = 0;
    for (const std::size_t site : turn.sites) {
      for (std::size_t slice = 0; slice < coil.slices; ++slice)
        sum += plan.initial_temperature(site * coil.slices + slice);
    }
    baths_.push_back(sum / static_cast<double>(turn.sites.size() * coil.slices));
    whole_length_ += lengths_.emplace_back(coil.length_of(turn));
  }
  reset();
  if (plan.cell_length > 0) return;  // whose steps follow fronts, and so are short
  const auto touching = find_turn_contacts(coil);
  for (std::size_t turn = 0; turn < touching.size(); ++turn) {
    for (const auto& [other, shape] : touching[turn]) {
      if (other < turn)
        contacts_.push_back({turn, other, shape * (lengths_[turn] + lengths_[other]) / 2});
    }
  }
}

void Bath::reset() {
  committed_ = Columns<Has>(baths_.size());
  std::ranges::copy(baths_, &committed_(Has::temperature, 0));
  tried_ = committed_;
}

double Bath::conductance(std::size_t turn) const {
  if (plan_.cooling.empty()) return 0;
  const Cooling& cooling = plan_.cooling[turn];
  if (cooling.wetted == 0) return cooling.conductance;
  const Cable& cable = *plan_.coil.cable_of(plan_.coil.turns[turn]);
  if (cable.insulation == Insulator::none) return cooling.wetted * cooling.coefficient;
  const double conductivity = insulator_conductivity(
      cable.insulation, (baths_[turn] + committed_(Has::temperature, turn)) / 2);
  return cooling.wetted / (1 / cooling.coefficient + cable.radial_insulation / conductivity);
}

/// The kernels know only a flow to the bath. Metal adds its conductance to that, and makes up for
/// being warmer by an inflow.
void Bath::prepare(double dt, bool is_first, std::vector<Touch> touches,
                   Columns<ToTurn>& to_turns) {
  touches_ = std::move(touches);
  drains_.assign(baths_.size(), 0);
  std::fill_n(&to_turns(ToTurn::inflow, 0), baths_.size(), 0);
  for (const auto& [t, through, temperature] : touches_) {
    drains_[t] += through;
    to_turns(ToTurn::inflow, t) += through * (temperature - baths_[t]) / (strands(t) * lengths_[t]);
  }
  for (std::size_t t = 0; t < baths_.size(); ++t) {
    const double own = conductance(t) + drains_[t] / lengths_[t];
    drains_[t] = own * lengths_[t];
    const double capacity = committed_(Has::capacity, t);
    to_turns(ToTurn::conductance, t) = own / strands(t);
    to_turns(ToTurn::implicitness, t) =
        implicitness(capacity > 0 ? own * lengths_[t] * dt / capacity : 0);
  }
  if (dt > 0 && !contacts_.empty()) add_long_flows(dt, is_first ? committed_ : tried_, to_turns);
}

/// The strands' links are explicit, so in a step of many of their time constants they can only even
/// two turns out, and carry no steady flow. What they hold back goes through a network of whole
/// turns, by backward Euler.
void Bath::add_long_flows(double dt, const Columns<Has>& latest, Columns<ToTurn>& to_turns) const {
  const std::size_t turns = baths_.size();
  const std::span temperatures(committed_.values.data(), turns);
  std::vector<double> conductivities(turns);
  for (std::size_t t = 0; t < turns; ++t) {
    if (const Cable* cable = plan_.coil.cable_of(plan_.coil.turns[t]); cable != nullptr)
      conductivities[t] = insulator_conductivity(cable->insulation, temperatures[t]);
  }
  std::vector<Link> whole = contacts_;
  std::vector<Link> held_back = contacts_;
  for (std::size_t i = 0; i < whole.size(); ++i) {
    auto& [a, b, conductance] = whole[i];
    conductance *= (conductivities[a] + conductivities[b]) / 2;
    const double z = dt * (committed_(Has::evening_rate, a) + committed_(Has::evening_rate, b));
    held_back[i].conductance = conductance * (1 - kernels::mean_difference(1.0, 0.0, z));
  }
  std::vector<double> sources = inflows(whole, temperatures);
  std::vector<double> holding(turns);
  for (std::size_t t = 0; t < turns; ++t) {
    const double to_bath = to_turns(ToTurn::conductance, t) * strands(t) * lengths_[t];
    sources[t] += latest(Has::power, t) + to_turns(ToTurn::inflow, t) * strands(t) * lengths_[t] -
                  to_bath * (temperatures[t] - baths_[t]);
    holding[t] = committed_(Has::capacity, t) / dt + to_bath * to_turns(ToTurn::implicitness, t);
  }
  std::vector<double> ends = solve_network(held_back, holding, sources);
  std::ranges::transform(ends, temperatures, ends.begin(), std::plus());
  const std::vector<double> flows = inflows(held_back, ends);
  for (std::size_t t = 0; t < turns; ++t)
    to_turns(ToTurn::inflow, t) += flows[t] / (strands(t) * lengths_[t]);
}

void Bath::take(const Columns<ToTurn>& to_turns, const Columns<OfTrial>& sums,
                CoilResponse::Heat& heat) {
  for (std::size_t t = 0; t < baths_.size(); ++t) {
    tried_(Has::temperature, t) = sums(OfTrial::warmth, t) / (strands(t) * lengths_[t]);
    tried_(Has::capacity, t) = sums(OfTrial::capacity, t);
    tried_(Has::evening_rate, t) = sums(OfTrial::evening, t) / (strands(t) * lengths_[t]);
    tried_(Has::power, t) =
        sums(OfTrial::heating, t) * lengths_[t] / static_cast<double>(plan_.coil.slices);
    heat.made += tried_(Has::power, t);
    heat.absorbed += sums(OfTrial::absorbed, t);
    heat.mean_temperature += lengths_[t] / whole_length_ *
                             std::lerp(committed_(Has::temperature, t), tried_(Has::temperature, t),
                                       to_turns(ToTurn::implicitness, t));
    heat.turn_hottest.push_back(sums(OfTrial::hottest, t));
  }
  share_out(sums.column(OfTrial::cooling), heat);
}

void Bath::take(const Columns<kernels::OfStretch>& sums, CoilResponse::Heat& heat) {
  for (std::size_t t = 0; t < baths_.size(); ++t) {
    tried_(Has::temperature, t) = sums(kernels::OfStretch::warmth, t) / lengths_[t];
    heat.mean_temperature +=
        lengths_[t] / whole_length_ *
        std::midpoint(committed_(Has::temperature, t), tried_(Has::temperature, t));
  }
  share_out(sums.column(kernels::OfStretch::cooling), heat);
}

void Bath::share_out(std::span<const double> cooling, CoilResponse::Heat& heat) {
  heat.to_bath = std::accumulate(cooling.begin(), cooling.end(), 0.0);
  taken_.clear();
  for (const auto& [t, through, temperature] : touches_) {
    const double drained = cooling[t] * through / drains_[t];
    heat.to_bath -= drained;
    heat.made += taken_.emplace_back(through * (temperature - baths_[t]) - drained);
  }
  if (plan_.cooling.empty()) heat.to_bath = 0;  // and not its rounding
}

}  // namespace rohf
