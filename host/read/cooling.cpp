#include <numeric>

#include "host/coil/contacts.hpp"
#include "host/read/block_names.hpp"
#include "host/read/case_file.hpp"

namespace rohf {
namespace {

std::vector<std::size_t> cooled_turns(const Yaml& yaml, const Coil& coil) {
  if (yaml.has("blocks") || yaml.has("conductors")) return parse_turns(yaml, coil);
  std::vector<std::size_t> all(coil.turns.size());
  std::iota(all.begin(), all.end(), 0);
  return all;
}

void wet(const Yaml& yaml, const Coil& coil, std::vector<Cooling>& cooling) {
  const double coefficient = yaml["coefficient"].number({1e-3, 1e6, "W/(m2 K)"});
  std::array<bool, 2> is_wetted{};
  for (const Yaml& side : yaml["wetted"].one_or_more())
    is_wetted[side.choice({"inner", "outer"})] = true;
  const std::vector<std::array<double, 2>> free = find_free_edges(coil);
  double all = 0;
  for (const std::size_t turn : cooled_turns(yaml, coil)) {
    if (coil.cable_of(coil.turns[turn]) == nullptr) {
      yaml["wetted"].fail(fmt::format("needs the outline of {}: give it a cable, or a conductance",
                                      coil.name_turns({&turn, 1})));
    }
    cooling[turn] = {0, coefficient,
                     (is_wetted[0] ? free[turn][0] : 0) + (is_wetted[1] ? free[turn][1] : 0)};
    all += cooling[turn].wetted;
  }
  if (all < 1e-6)
    yaml["wetted"].fail("names no surface that is free: other turns cover all of those edges");
}

}  // namespace

std::vector<Cooling> parse_cooling(const Yaml& yaml, const Coil& coil) {
  std::vector<Cooling> cooling(coil.turns.size());
  for (const Yaml& entry : yaml.one_or_more()) {
    entry.allow({"conductance", "coefficient", "wetted", "blocks", "conductors"});
    if (entry.one_of({"conductance", "coefficient"}) == "coefficient") {
      wet(entry, coil, cooling);
      continue;
    }
    if (entry.has("wetted"))
      entry["wetted"].fail("goes with a coefficient, and not with a conductance");
    const double conductance = entry["conductance"].number({0, 1e6, "W/(m K)"});
    for (const std::size_t turn : cooled_turns(entry, coil)) cooling[turn] = {conductance};
  }
  return cooling;
}

}  // namespace rohf
