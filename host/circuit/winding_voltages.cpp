#include "host/circuit/winding_voltages.hpp"

#include <map>
#include <numeric>

namespace rohf {
namespace {

constexpr std::size_t wanted_rows = 200;
constexpr std::size_t peak_width = 4;

double highest_of(std::span<const double> voltages) {
  double highest = 0;
  for (const double voltage : voltages) highest = std::max(highest, std::abs(voltage));
  return highest;
}

}  // namespace

double InsulationVoltages::peak_to_ground() const { return highest_of(to_ground); }

WindingVoltages::WindingVoltages(const Protection& protection, const MagnetPlan& plan)
    : protection_(protection), plan_(plan) {
  if (protection.winding_order.empty()) return;
  pairs_ = find_touching_pairs(plan.coil);
  by_turn_.resize(plan.coil.turns.size());
  row_.resize(1 + by_turn_.size());
  rows_ = row_;
  peak_rows_.resize(kinds * row_.size());
  peaks_.resize(kinds * peak_width);
}

WindingVoltages::Highest WindingVoltages::add(const Magnet& magnet, std::span<const double> drops,
                                              std::span<const double> currents) {
  if (row_.empty()) return {};
  const double whole = std::accumulate(drops.begin(), drops.end(), 0.0);
  const Ground ground_at = protection_.ground;
  std::vector potentials{ground_at == Ground::middle      ? whole / 2
                         : ground_at == Ground::last_lead ? whole
                                                          : 0};
  std::vector<Profile> profiles(drops.size());
  row_[0] = magnet.time();
  for (const std::size_t turn : protection_.winding_order) {
    const auto [resistance, from, to] = magnet.turn_resistances()[turn];
    const double resistive = resistance * currents[turn], inductive = drops[turn] - resistive;
    const double entering = potentials.back(), leaving = entering - drops[turn];
    const bool runs_forward = plan_.coil.sites[plan_.coil.turns[turn].sites[0]].current > 0;
    profiles[turn] = runs_forward ? Profile{entering, inductive, resistive, from, to}
                                  : Profile{leaving, -inductive, -resistive, from, to};
    row_[1 + turn] = potentials.emplace_back(leaving);
  }
  const Highest highest{highest_of(potentials), compare_turns(profiles),
                        compare_heaters(profiles, magnet.heater_voltages())};
  if (to_ground_.empty() || highest.to_ground > highest_of(to_ground_)) {
    to_ground_ = std::move(potentials);
    ground_time_ = magnet.time();
  }
  note(ground, highest.to_ground, 0, 0, 0);
  keep_row();
  return highest;
}

double WindingVoltages::compare_turns(std::span<const Profile> profiles) {
  double highest = 0;
  for (const auto& [a, b, is_edge_on] : pairs_) {
    const Profile &first = profiles[a], &second = profiles[b];
    std::pair<double, double> worst{0, 0};  // the voltage, and where
    for (const double along : {0.0, 1.0, first.from, first.to, second.from, second.to})
      worst = std::max(worst, {std::abs(first.at(along) - second.at(along)), along});
    const auto [voltage, along] = worst;
    for (const std::size_t turn : {a, b}) by_turn_[turn] = std::max(by_turn_[turn], voltage);
    note(any_pair, voltage, a, b, along);
    if (is_edge_on) note(edge_on, voltage, a, b, along);
    if (!is_edge_on && plan_.coil.turns[a].block == plan_.coil.turns[b].block)
      note(in_block, voltage, a, b, along);
    highest = std::max(highest, voltage);
  }
  return highest;
}

/// A strip's middle is taken to be grounded, and its ends to have whichever sign does more harm.
double WindingVoltages::compare_heaters(std::span<const Profile> profiles,
                                        std::span<const double> strips) {
  double highest = 0;
  for (std::size_t strip = 0; strip < strips.size(); ++strip) {
    for (const std::size_t turn : plan_.heaters[strip].turns) {
      const Profile& own = profiles[turn];
      for (const double along : {0.0, 1.0, own.from, own.to}) {
        const double voltage = std::abs(own.at(along)) + std::abs(strips[strip] * (along - 0.5));
        note(heater, voltage, turn, strip, along);
        highest = std::max(highest, voltage);
      }
    }
  }
  return highest;
}

void WindingVoltages::note(Kind kind, double value, std::size_t turn, std::size_t other,
                           double along) {
  double* const peak = &peaks_[kind * peak_width];
  if (value <= peak[0]) return;
  std::ranges::copy(std::array{value, static_cast<double>(turn), static_cast<double>(other), along},
                    peak);
  if (double* const row = &peak_rows_[kind * row_.size()]; row[0] != row_[0])
    std::ranges::copy(row_, row);
}

void WindingVoltages::keep_row() {
  stride_ = std::max(stride_, 1.0);
  if (rows_.empty() || std::fmod(++steps_, stride_) == 0)
    rows_.insert(rows_.end(), row_.begin(), row_.end());
  const std::size_t count = rows_.size() / row_.size();
  if (count <= 2 * wanted_rows) return;
  for (std::size_t row = 1; 2 * row < count; ++row)
    std::copy_n(&rows_[2 * row * row_.size()], row_.size(), &rows_[row * row_.size()]);
  rows_.resize((count + 1) / 2 * row_.size());
  stride_ *= 2;
}

InsulationVoltages WindingVoltages::results() const {
  if (row_.empty()) return {};
  const auto peak_of = [&](Kind kind) {
    const double* own = &peaks_[kind * peak_width];
    return VoltagePeak{own[0], peak_rows_[kind * row_.size()], static_cast<std::size_t>(own[1]),
                       static_cast<std::size_t>(own[2]), own[3]};
  };
  return {peak_of(any_pair), peak_of(edge_on), peak_of(in_block), peak_of(heater),
          by_turn_,          to_ground_,       ground_time_,      rows_.empty() ? 0 : rows_[0]};
}

Waveform WindingVoltages::potentials() const {
  if (rows_.empty()) return {};
  const std::size_t count = rows_.size() / row_.size();
  std::map<double, const double*> chosen;
  const auto choose = [&](const double* row) { chosen.emplace(row[0], row + 1); };
  for (std::size_t i = 0; i < wanted_rows; ++i)
    choose(&rows_[i * count / wanted_rows * row_.size()]);
  for (std::size_t kind = 0; kind < kinds; ++kind) choose(&peak_rows_[kind * row_.size()]);
  choose(row_.data());
  Waveform all{.width = by_turn_.size()};
  for (const auto& [time, values] : chosen) {
    all.times.push_back(time);
    all.values.insert(all.values.end(), values, values + all.width);
  }
  return all;
}

std::vector<Carried> WindingVoltages::carried() {
  return {{"ground_voltages", &to_ground_, true},
          {"ground_time", &ground_time_},
          {"potentials", &rows_, true},
          {.name = "last_potentials", .place = &row_, .may_lack = true},
          {.name = "peak_potentials", .place = &peak_rows_, .may_lack = true},
          {.name = "voltage_peaks", .place = &peaks_, .may_lack = true},
          {.name = "turn_voltages", .place = &by_turn_, .may_lack = true},
          {.name = "potential_steps", .place = &steps_, .may_lack = true},
          {.name = "potential_stride", .place = &stride_, .may_lack = true}};
}

}  // namespace rohf
