#include <algorithm>

#include "host/read/case_file.hpp"

namespace rohf {
namespace {

/// What a mechanism needs that the case lacks, and whether any part of the coil has it.
struct Lack {
  std::string what;
  bool is_partial = false;
};

Lack lack_of_magnetization(const RunPlan& run) {
  std::vector<std::string> names;
  for (std::size_t s = 0; s < run.strands.size(); ++s) {
    if (!run.strands[s].has_magnetization()) names.push_back(cite(run.strand_names[s]));
  }
  if (names.empty()) return {};
  return {
      fmt::format("the keys 'diameter' and 'magnetization' in the strand {}", join(names, " and ")),
      names.size() < run.strands.size()};
}

Lack lack_of_cables(const Coil& coil) {
  if (coil.geometry == Geometry::points) return {"turns, which a table of points does not have"};
  std::vector<std::string> names;
  for (const Block& block : coil.blocks) {
    if (!block.cable || !coil.cables[*block.cable].couples_strands()) names.push_back(block.name);
  }
  if (names.empty()) return {};
  const bool is_partial = names.size() < coil.blocks.size();
  return {"a cable in coil.cables with a transposition_pitch and a crossing_resistance" +
              (is_partial ? ", for the blocks " + join(names) : ""),
          is_partial};
}

}  // namespace

void parse_losses(const Yaml& yaml, RunPlan& run, Notes& notes) {
  std::vector<std::string> names;
  for (const Yaml& item : yaml.one_or_more()) names.push_back(lower(item.text()));
  const bool takes_all = names == std::vector<std::string>{"all"};
  run.losses = yaml.blame([&] { return parse_losses(join(names, ",")); });
  run.names_losses = true;

  const auto settle = [&](Mechanism mechanism, bool& is_computed, const Lack& lack) {
    if (!is_computed || lack.what.empty()) return;
    if (!takes_all) yaml.fail(fmt::format("lists {}, which needs {}", name(mechanism), lack.what));
    notes.warn(fmt::format("`losses: all` leaves out {}the {} loss, which needs {}.",
                           lack.is_partial ? "a part of " : "", name(mechanism), lack.what));
    is_computed = lack.is_partial;
  };
  settle(Mechanism::magnetization, run.losses.magnetization, lack_of_magnetization(run));
  settle(Mechanism::interstrand, run.losses.interstrand, lack_of_cables(run.coil));
}

}  // namespace rohf
