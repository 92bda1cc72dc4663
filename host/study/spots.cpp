#include "host/study/spots.hpp"

#include <map>
#include <set>

#include "host/coil/contacts.hpp"
#include "host/run/hot_spot_warning.hpp"

namespace rohf::study {
namespace {

/// m, from a turn to the nearest that a heater lies on.
double distance_to_heaters(const RunPlan& run, const Turn& turn) {
  double least = run.heaters.empty() ? 0 : HUGE_VAL;
  for (const Heater& heater : run.heaters) {
    for (const std::size_t other : heater.turns)
      least = std::min(least, std::abs(run.coil.turns[other].middle() - turn.middle()));
  }
  return least;
}

}  // namespace

std::vector<std::size_t> likely_worst_turns(const RunPlan& run) {
  constexpr std::size_t most = 24;
  const Coil& coil = run.coil;
  const auto touching = find_turn_contacts(coil);
  std::map<Make, std::vector<std::size_t>> by_make;
  std::vector<double> fields, distances, contacts;
  for (std::size_t t = 0; t < coil.turns.size(); ++t) {
    by_make[make_of(run, coil.turns[t])].push_back(t);
    fields.push_back(turn_field(coil, coil.turns[t], run.discharge->current));
    distances.push_back(distance_to_heaters(run, coil.turns[t]));
    double& contact = contacts.emplace_back();
    for (const auto& [other, shape] : touching[t]) contact += shape;
  }
  std::set<std::size_t> chosen;
  const auto choose = [&](const auto& score) {
    for (const auto& alike : by_make) {
      const std::vector<std::size_t>& turns = alike.second;
      // Of a magnet's mirror images, which differ by their rounding, the first stands for all.
      const double best =
          score(turns, std::ranges::max(turns, {}, [&](std::size_t t) { return score(turns, t); }));
      if (chosen.size() == most) return;
      chosen.insert(*std::ranges::find_if(
          turns, [&](std::size_t t) { return score(turns, t) >= best - 1e-4 * std::abs(best); }));
    }
  };
  std::map<const void*, double> least_contacts;
  for (const auto& [make, turns] : by_make)
    least_contacts[&turns] =
        contacts[std::ranges::min(turns, {}, [&](std::size_t t) { return contacts[t]; })];
  // A turn at the end of a block has only one face to give its heat to.
  const auto is_lonely = [&](const auto& turns, std::size_t t) {
    return contacts[t] <= 1.3 * least_contacts[&turns];
  };
  choose([&](const auto&, std::size_t t) { return fields[t]; });
  choose([&](const auto&, std::size_t t) { return -fields[t]; });
  if (!run.heaters.empty()) choose([&](const auto&, std::size_t t) { return distances[t]; });
  choose([&](const auto& turns, std::size_t t) { return is_lonely(turns, t) ? fields[t] : -1; });
  choose([&](const auto& turns, std::size_t t) { return is_lonely(turns, t) ? -fields[t] : -1e9; });
  return {chosen.begin(), chosen.end()};
}

}  // namespace rohf::study
