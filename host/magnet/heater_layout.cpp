#include "host/magnet/heater_layout.hpp"

#include "host/coil/materials.hpp"

namespace rohf {
namespace {

using kernels::heat_intervals;

template <class Law>
void tabulate(const Law& law, std::vector<double>& tables) {
  tables.resize(tables.size() + kernels::law_size);
  const std::span own = std::span(tables).last(kernels::law_size);
  double integral = 0;
  for (int i = 0; i < heat_intervals; ++i) {
    const double low = std::pow(static_cast<double>(i) / kernels::intervals_per_root, 2);
    const double high = std::pow(static_cast<double>(i + 1) / kernels::intervals_per_root, 2);
    const double value = own[heat_intervals + i] = law((low + high) / 2);
    own[i] = integral - value * low;
    integral += value * (high - low);
  }
}

/// Each Insulator's are at its number, and the steel's in place of `none`.
std::vector<double> heater_laws() {
  std::vector<double> tables;
  tabulate(steel_capacity, tables);
  tabulate(steel_resistivity, tables);
  for (const Insulator own : {Insulator::g10, Insulator::kapton}) {
    tabulate([=](double t) { return insulator_capacity(own, t); }, tables);
    tabulate([=](double t) { return insulator_conductivity(own, t); }, tables);
  }
  return tables;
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

std::vector<HeaterLayout::Stack> stacks_of(const MagnetPlan& plan, const Heater& heater) {
  std::vector<HeaterLayout::Stack> stacks;
  double overhang = heater.width;
  for (const std::size_t turn : heater.turns) {
    const Turn& own = plan.coil.turns[turn];
    const Cable* cable = plan.coil.cable_of(own);
    std::vector<Layer> layers = heater.foil;
    if (cable != nullptr && cable->insulation != Insulator::none && cable->radial_insulation > 0)
      layers.push_back({cable->insulation, cable->radial_insulation});
    stacks.push_back({thinly_cut(layers),
                      cable != nullptr ? cable->outer_thickness() : plan.strand_of(own).diameter,
                      turn});
    overhang -= stacks.back().width;
  }
  // What the strip overhangs of its turns loses heat as well, to cold parts of the coil.
  if (overhang > 0) stacks.push_back({stacks[0].layers, overhang, {}});
  if (!heater.backing.empty()) stacks.push_back({thinly_cut(heater.backing), heater.width, {}});
  return stacks;
}

}  // namespace

HeaterLayout::HeaterLayout(const MagnetPlan& plan) {
  constexpr std::size_t lanes = kernels::member_lanes;
  std::vector<std::size_t> counts(plan.coil.turns.size());
  for (const Heater& heater : plan.heaters) {
    std::size_t index = all_stacks;
    for (Stack& stack : stacks.emplace_back(stacks_of(plan, heater))) {
      stack.index = index++;
      if (stack.turn) stack.slot = counts[*stack.turn]++;
    }
    const std::size_t padded = (stacks.back().size() + lanes - 1) / lanes * lanes;
    strips.push_back({static_cast<int>(all_stacks), static_cast<int>(padded), heater.at,
                      heater.capacitance, heater.resistance, heater.width * heater.thickness,
                      heater.bare_until(HUGE_VAL)});
    all_stacks += padded;
  }
  strips_a_turn = std::ranges::max(counts);
  for (std::vector<Stack>& own : stacks) {
    for (Stack& stack : own) stack.slot += stack.turn.value_or(0) * strips_a_turn;
  }
}

HeaterStrips::Setup HeaterLayout::setup() const {
  using kernels::OfLayer;
  if (strips.empty()) return {};
  static const std::vector<double> laws = heater_laws();
  std::size_t depth = 0;
  for (const std::vector<Stack>& own : stacks) {
    for (const Stack& stack : own) depth = std::max(depth, stack.layers.size());
  }
  std::vector<double> widths(all_stacks);
  Columns<OfLayer> of_layers((depth + 1) * all_stacks);
  for (const std::vector<Stack>& own : stacks) {
    for (const Stack& stack : own) {
      widths[stack.index] = stack.width;
      std::size_t at = stack.index;
      for (const auto& [material, thickness] : stack.layers) {
        of_layers(OfLayer::half_thickness, at) = thickness / 2;
        of_layers(OfLayer::per_thickness, at) = 1 / thickness;
        of_layers(OfLayer::laws, at) = static_cast<int>(material) * 2 * kernels::law_size;
        at += all_stacks;
      }
    }
  }
  return {strips, laws, widths, of_layers.values, static_cast<int>(depth)};
}

}  // namespace rohf
