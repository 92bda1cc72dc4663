#include "host/magnet/heaters.hpp"

#include <algorithm>
#include <numeric>

#include "host/coil/materials.hpp"

namespace rohf {

Heaters::Heaters(const MagnetPlan& plan, HeaterStrips& strips)
    : plan_(plan),
      layout_(plan),
      strips_(strips),
      bath_(std::ranges::min(plan.temperature.waveform.values)) {}

void Heaters::reset() {
  const std::vector cold(plan_.heaters.size(), bath_);
  committed_ = {{},
                cold,
                cold,
                std::vector<double>(cold.size()),
                std::vector<double>(plan_.coil.turns.size() * strips_a_turn())};
  for (const Heater& heater : plan_.heaters) committed_.voltages.push_back(heater.voltage);
  tried_ = committed_;
  strips_.write_nodes(std::vector(strips_.nodes(), bath_));
}

void Heaters::prepare(std::span<const double> turn_temperatures,
                      std::vector<double>& inputs) const {
  for (const auto column : {&State::voltages, &State::steel, &State::hottest, &State::spent})
    std::ranges::copy(committed_.*column, std::back_inserter(inputs));
  const std::size_t first = inputs.size();
  inputs.resize(first + layout_.all_stacks, bath_);
  for (const auto& own : layout_.stacks) {
    for (const HeaterLayout::Stack& stack : own) {
      if (stack.turn && turn_temperatures[*stack.turn] > 0)
        inputs[first + stack.index] = turn_temperatures[*stack.turn];
    }
  }
}

void Heaters::finish(double dt, std::span<const double> outputs) {
  for (const auto column : {&State::voltages, &State::steel, &State::hottest, &State::spent}) {
    std::ranges::copy(outputs.first(layout_.strips.size()), (tried_.*column).begin());
    outputs = outputs.subspan(layout_.strips.size());
  }
  for (const auto& own : layout_.stacks) {
    for (const HeaterLayout::Stack& stack : own) {
      if (stack.turn)
        tried_.delivered[stack.slot] = committed_.delivered[stack.slot] + dt * outputs[stack.index];
    }
  }
}

double Heaters::stored() const {
  double energy = 0;
  for (std::size_t strip = 0; strip < layout_.strips.size(); ++strip)
    energy += plan_.heaters[strip].capacitance * std::pow(committed_.voltages[strip], 2) / 2;
  return energy;
}

double Heaters::across(std::size_t strip) const {
  const kernels::Strip& heater = layout_.strips[strip];
  const double own = steel_resistivity(committed_.steel[strip]) * heater.bare / heater.area;
  return committed_.voltages[strip] * own / (own + heater.resistance);
}

double Heaters::spent() const {
  return std::accumulate(committed_.spent.begin(), committed_.spent.end(), 0.0);
}

double Heaters::delivered(std::size_t strip, std::size_t turn) const {
  const auto stack = std::ranges::find(layout_.stacks[strip], turn, &HeaterLayout::Stack::turn);
  if (stack == layout_.stacks[strip].end()) return 0;
  // A dead strip passes on the heat of its hotter turns, which is not its own.
  const kernels::Strip& heater = layout_.strips[strip];
  const double a_metre = steel_resistivity(committed_.hottest[strip]) / heater.area;
  return std::min(committed_.delivered[stack->slot],
                  committed_.spent[strip] * a_metre / (a_metre * heater.bare + heater.resistance));
}

double Heaters::delivered(std::size_t turn) const {
  double sum = 0;
  for (std::size_t strip = 0; strip < layout_.strips.size(); ++strip) sum += delivered(strip, turn);
  return sum;
}

template <class Visit>
void Heaters::for_each_node(const Visit& visit) const {
  for (const auto& own : layout_.stacks) {
    for (const HeaterLayout::Stack& stack : own) {
      for (std::size_t depth = 0; depth < stack.layers.size(); ++depth)
        visit(depth * layout_.all_stacks + stack.index);
    }
  }
}

void Heaters::resume() {
  std::vector all(strips_.nodes(), bath_);
  auto node = nodes_.begin();
  for_each_node([&](std::size_t place) { all[place] = *node++; });
  strips_.write_nodes(all);
}

std::vector<Carried> Heaters::carried() {
  const std::vector<double> all = strips_.read_nodes();
  nodes_.clear();
  for_each_node([&](std::size_t place) { nodes_.push_back(all[place]); });
  return {{"voltages", &committed_.voltages},
          {"steel", &committed_.steel},
          {"hottest", &committed_.hottest},
          {"spent", &committed_.spent},
          {"layers", &nodes_},
          {.name = "delivered", .place = &committed_.delivered, .may_lack = true}};
}

}  // namespace rohf
