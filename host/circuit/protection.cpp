#include "host/circuit/protection.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace rohf {

std::vector<std::vector<std::size_t>> Protection::bridged_turns() const {
  std::vector<std::vector<std::size_t>> all;
  all.reserve(cliqs.size() + shunts.size());
  for (const Cliq& unit : cliqs) all.push_back(unit.turns);
  for (const Shunt& shunt : shunts) all.push_back(shunt.turns);
  return all;
}

CliqCuts::CliqCuts(const Protection& protection, std::size_t turns) {
  const std::vector<std::vector<std::size_t>> units = protection.bridged_turns();
  std::vector over(turns, std::vector<bool>(units.size()));
  for (std::size_t unit = 0; unit < units.size(); ++unit) {
    for (const std::size_t turn : units[unit]) over[turn][unit] = true;
  }
  const std::set kinds(over.begin(), over.end());  // those under no unit come first
  under.assign(kinds.begin(), kinds.end());
  for (const std::vector<bool>& own : over)
    sections.of_turn.push_back(std::ranges::find(under, own) - under.begin());
  for (std::size_t s = 0; s < under.size(); ++s)
    sections.names.push_back("section_" + std::to_string(s + 1));
}

bool CliqCuts::can_be_wound() const {
  // A set of sections can start the winding if, less one of them, it can, and that one lies under
  // every unit which the others have begun and not finished.
  const std::size_t count = under.size();
  const std::size_t all = (std::size_t{1} << count) - 1;
  std::vector<std::size_t> of_units(under[0].size());
  for (std::size_t i = 0; i < count * of_units.size(); ++i) {
    if (under[i % count][i / count]) of_units[i / count] |= std::size_t{1} << i % count;
  }
  std::vector<bool> starts(all + 1);
  starts[0] = true;
  for (std::size_t placed = 0; placed < all; ++placed) {
    if (!starts[placed]) continue;
    std::size_t next = all & ~placed;
    for (const std::size_t unit : of_units) {
      if ((unit & placed) != 0 && (unit & ~placed) != 0) next &= unit;
    }
    for (; next != 0; next &= next - 1) starts[placed | (next & -next)] = true;
  }
  return starts[all];
}

}  // namespace rohf
