#include "host/magnet/heaters.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "host/coil/materials.hpp"
#include "host/magnet/cell_layout.hpp"
#include "kernels/physics/heat.hpp"

namespace rohf {
namespace {

/// A law and its integral over the temperature, on the grid of the kernels' tables.
class Integral {
public:
  template <class Law>
  explicit Integral(const Law& law) {
    double sum = 0;
    for (int i = 0; i < kernels::heat_intervals; ++i) {
      const double low = std::pow(static_cast<double>(i) / kernels::intervals_per_root, 2);
      const double high = std::pow(static_cast<double>(i + 1) / kernels::intervals_per_root, 2);
      const double value = law((low + high) / 2);
      lines_.push_back({sum - value * low, value});
      sum += value * (high - low);
    }
  }
  struct At {
    double integral, value;
  };
  [[nodiscard]] At at(double temperature) const {
    const auto [offset, value] =
        lines_[static_cast<std::size_t>(kernels::heat_interval(temperature))];
    return {offset + value * temperature, value};
  }

private:
  std::vector<Knot> lines_;
};

struct InsulatorLaws {
  Integral heat, conduction;
};

const InsulatorLaws& laws_of(Insulator insulator) {
  const auto make = [](Insulator own) {
    return InsulatorLaws{Integral([=](double t) { return insulator_capacity(own, t); }),
                         Integral([=](double t) { return insulator_conductivity(own, t); })};
  };
  static const std::array laws{make(Insulator::g10), make(Insulator::kapton)};
  return laws[insulator == Insulator::g10 ? 0 : 1];
}

const Integral& steel_heat() {
  static const Integral heat(steel_capacity);
  return heat;
}

/// Ohm, of the strip alone.
double resistance_of(const Heater& heater, double temperature) {
  return steel_resistivity(temperature) * heater.bare_until(HUGE_VAL) /
         (heater.width * heater.thickness);
}

std::vector<Layer> thinly_cut(std::span<const Layer> layers) {
  constexpr double cuts = 30;
  double whole = 0;
  for (const Layer& layer : layers) whole += layer.thickness;
  std::vector<Layer> thin;
  for (const Layer& layer : layers) {
    const double count = std::ceil(cuts * layer.thickness / whole);
    thin.insert(thin.end(), static_cast<std::size_t>(count),
                {layer.material, layer.thickness / count});
  }
  return thin;
}

/// The flow (W/m2) through a thin layer, and its derivatives by the two temperatures.
struct LayerFlow {
  double flow, by_near, by_far;

  LayerFlow(const Layer& layer, double near, double far) {
    const Integral& conduction = laws_of(layer.material).conduction;
    const Integral::At warm = conduction.at(near);
    const Integral::At cold = conduction.at(far);
    flow = (warm.integral - cold.integral) / layer.thickness;
    by_near = warm.value / layer.thickness;
    by_far = -cold.value / layer.thickness;
  }
};

/// What a node takes up (J/m2) in going from one temperature to another, and the derivative.
Integral::At taken_up(const Layer& layer, double before, double after) {
  const Integral& heat = laws_of(layer.material).heat;
  const Integral::At now = heat.at(after);
  return {(now.integral - heat.at(before).integral) * layer.thickness / 2,
          now.value * layer.thickness / 2};
}

/// Newton's method for a stack's nodes, eliminated from the far side: each node's change is its
/// offset plus its ratio times that of the node before. Returns the heat (J/m2) that the stack then
/// takes from the steel, and its derivative by the steel's temperature.
Integral::At eliminate(std::span<const Layer> layers, const double* before, const double* now,
                       double far, double dt, Knot* changes) {
  double offset = 0;
  double ratio = 0;
  Integral::At onward{};
  for (std::size_t i = layers.size(); i-- > 0;) {
    const LayerFlow out(layers[i], now[i], i + 1 < layers.size() ? now[i + 1] : far);
    const Integral::At own = taken_up(layers[i], before[i], now[i]);
    onward = {own.integral + dt * (out.flow + out.by_far * offset),
              own.value + dt * (out.by_near + out.by_far * ratio)};
    if (i == 0) break;
    const LayerFlow in(layers[i - 1], now[i - 1], now[i]);
    const Integral::At behind = taken_up(layers[i - 1], before[i], now[i]);
    const double holding = onward.value + behind.value - dt * in.by_far;
    offset = (dt * in.flow - onward.integral - behind.integral) / holding;
    ratio = dt * in.by_near / holding;
    changes[i] = {offset, ratio};
  }
  return onward;
}

}  // namespace

Heaters::Heaters(const MagnetPlan& plan)
    : plan_(plan), bath_(std::ranges::min(plan.temperature.waveform.values)) {
  const auto by_turn = heaters_by_turn(plan);
  for (const auto& own : by_turn) strips_a_turn_ = std::max(strips_a_turn_, own.size());
  std::size_t nodes = 0;
  for (std::size_t strip = 0; strip < plan.heaters.size(); ++strip) {
    const Heater& heater = plan.heaters[strip];
    std::vector<Stack>& stacks = stacks_.emplace_back();
    for (const std::size_t turn : heater.turns) {
      const Turn& own = plan.coil.turns[turn];
      const Cable* cable = plan.coil.cable_of(own);
      std::vector<Layer> layers = heater.foil;
      if (cable != nullptr && cable->insulation != Insulator::none && cable->radial_insulation > 0)
        layers.push_back({cable->insulation, cable->radial_insulation});
      const std::size_t slot =
          turn * strips_a_turn_ + (std::ranges::find(by_turn[turn], strip) - by_turn[turn].begin());
      stacks.push_back({thinly_cut(layers),
                        cable != nullptr ? cable->outer_thickness() : plan.strand_of(own).diameter,
                        nodes, turn, slot});
      nodes += stacks.back().layers.size();
    }
    // What the strip overhangs of its turns loses heat as well, to cold parts of the coil.
    double overhang = heater.width;
    for (const Stack& stack : stacks) overhang -= stack.width;
    if (overhang > 0)
      nodes += stacks.emplace_back(Stack{stacks[0].layers, overhang, nodes}).layers.size();
    if (heater.backing.empty()) continue;
    nodes +=
        stacks.emplace_back(Stack{thinly_cut(heater.backing), heater.width, nodes}).layers.size();
  }
  committed_.nodes.resize(nodes);
  reset();
}

void Heaters::reset() {
  const std::vector cold(plan_.heaters.size(), bath_);
  committed_ = {{},
                cold,
                cold,
                std::vector<double>(cold.size()),
                std::vector(committed_.nodes.size(), bath_),
                std::vector<double>(plan_.coil.turns.size() * strips_a_turn_)};
  for (const Heater& heater : plan_.heaters) committed_.voltages.push_back(heater.voltage);
  tried_ = committed_;
}

void Heaters::step_strip(std::size_t strip, double dt, std::span<const double> turn_temperatures,
                         std::vector<double>& heats) {
  const Heater& heater = plan_.heaters[strip];
  const std::vector<Stack>& stacks = stacks_[strip];
  const double area = heater.width * heater.thickness;
  const double bare = heater.bare_until(HUGE_VAL);
  double& steel = tried_.steel[strip];
  double& voltage = tried_.voltages[strip];

  // The capacitor decays exactly, at the resistance that the step starts with.
  const double own = resistance_of(heater, steel);
  const double decay = std::exp(-dt / ((own + heater.resistance) * heater.capacitance));
  const double spent = heater.capacitance * voltage * voltage * (1 - decay * decay) / 2;
  voltage *= decay;
  tried_.spent[strip] += spent;
  const double target =
      area * steel_heat().at(steel).integral + spent * own / (own + heater.resistance) / bare;

  const std::size_t first = stacks.front().first;
  const std::span nodes(&tried_.nodes[first],
                        stacks.back().first + stacks.back().layers.size() - first);
  const std::vector before(nodes.begin(), nodes.end());
  std::vector<Knot> changes(nodes.size());
  const auto far_side = [&](const Stack& stack) {
    return stack.turn ? turn_temperatures[*stack.turn] : bath_;
  };
  const auto moved = [](double temperature, double change) {
    return temperature + std::clamp(change, -temperature / 2, temperature);
  };
  for (int iteration = 0; iteration < 30; ++iteration) {
    const Integral::At heat = steel_heat().at(steel);
    double lacking = target - area * heat.integral;
    double holding = area * heat.value;
    for (const Stack& stack : stacks) {
      const std::size_t at = stack.first - first;
      const Integral::At taken =
          eliminate(stack.layers, &before[at], &nodes[at], far_side(stack), dt, &changes[at]);
      lacking -= stack.width * taken.integral;
      holding += stack.width * taken.value;
    }
    double largest = std::abs(lacking / holding) / steel;
    steel = moved(steel, lacking / holding);
    for (const Stack& stack : stacks) {
      const std::size_t at = stack.first - first;
      double change = steel - std::exchange(nodes[at], steel);
      for (std::size_t i = at + 1; i < at + stack.layers.size(); ++i) {
        change = moved(nodes[i], changes[i][0] + changes[i][1] * change) - nodes[i];
        largest = std::max(largest, std::abs(change) / nodes[i]);
        nodes[i] += change;
      }
    }
    if (largest < 1e-2) break;  // and what is left is of its square
  }
  tried_.hottest[strip] = std::max(tried_.hottest[strip], steel);
  for (const Stack& stack : stacks) {
    if (!stack.turn) continue;
    // A turn that has grown hotter than its heater is not cooled by it, which is the safe side.
    const LayerFlow last(stack.layers.back(), nodes[stack.first - first + stack.layers.size() - 1],
                         far_side(stack));
    heats[stack.slot] += dt * stack.width * std::max(last.flow, 0.0);
  }
}

std::vector<double> Heaters::trial(double clock, double dt,
                                   std::span<const double> turn_temperatures) {
  tried_ = committed_;
  std::vector<double> powers(plan_.coil.turns.size() * strips_a_turn_);
  for (std::size_t strip = 0; strip < stacks_.size(); ++strip) {
    const double end = clock + dt - plan_.heaters[strip].at;
    for (double age = std::max(end - dt, 0.0); age < end;) {
      // Backward Euler then errs by under a hundredth of the delay.
      const double next = std::min(end, age + std::max(2e-5, (age < 0.05 ? 0.01 : 0.02) * age));
      step_strip(strip, next - std::exchange(age, next), turn_temperatures, powers);
    }
  }
  std::ranges::transform(tried_.delivered, powers, tried_.delivered.begin(), std::plus());
  for (double& power : powers) power = dt > 0 ? power / dt : 0;
  return powers;
}

double Heaters::stored() const {
  double energy = 0;
  for (std::size_t strip = 0; strip < stacks_.size(); ++strip)
    energy += plan_.heaters[strip].capacitance * std::pow(committed_.voltages[strip], 2) / 2;
  return energy;
}

double Heaters::spent() const {
  return std::accumulate(committed_.spent.begin(), committed_.spent.end(), 0.0);
}

double Heaters::delivered(std::size_t strip, std::size_t turn) const {
  const auto stack = std::ranges::find(stacks_[strip], turn, &Stack::turn);
  if (stack == stacks_[strip].end()) return 0;
  // A dead strip passes on the heat of its hotter turns, which is not its own.
  const Heater& heater = plan_.heaters[strip];
  const double own = resistance_of(heater, committed_.hottest[strip]);
  return std::min(
      committed_.delivered[stack->slot],
      committed_.spent[strip] * own / (own + heater.resistance) / heater.bare_until(HUGE_VAL));
}

double Heaters::delivered(std::size_t turn) const {
  double sum = 0;
  for (std::size_t strip = 0; strip < stacks_.size(); ++strip) sum += delivered(strip, turn);
  return sum;
}

std::vector<Carried> Heaters::carried() {
  return {{"voltages", &committed_.voltages},
          {"steel", &committed_.steel},
          {"hottest", &committed_.hottest},
          {"spent", &committed_.spent},
          {"layers", &committed_.nodes},
          {.name = "delivered", .place = &committed_.delivered, .may_lack = true}};
}

}  // namespace rohf
