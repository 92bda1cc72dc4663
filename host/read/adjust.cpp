#include "host/read/adjust.hpp"

#include <numeric>

#include "host/base/strand_keys.hpp"
#include "host/read/block_names.hpp"
#include "host/read/coil_file.hpp"

namespace rohf {
namespace {

/// None, unless the strand gives them itself: a datasheet's follow from the rest of the strand.
std::span<MagnetizationCell> given_cells(Strand& strand) {
  auto* chain = std::get_if<MagnetizationChain>(&strand.magnetization);
  return chain != nullptr ? std::span(chain->cells) : std::span<MagnetizationCell>();
}

/// Every threshold of the two chains is in proportion to Jc.
void scale_critical_current(double factor, Strand& strand) {
  strand.critical_current *= factor;
  for (Cell& cell : strand.cells) cell.coercivity *= factor;
  for (MagnetizationCell& cell : given_cells(strand)) {
    cell.coercivity *= factor;
    cell.saturation *= factor;
  }
}

}  // namespace

std::vector<Adjustment> Adjustment::of_blocks(const Yaml& case_file, const Coil& coil) {
  std::vector<Adjustment> all(coil.blocks.size());
  if (!case_file.has("adjust")) return all;
  for (const Yaml& entry : case_file["adjust"].one_or_more()) {
    entry.allow({"blocks", "rrr", "critical_current_factor", "resistivity_factor",
                 "crossing_resistance", "adjacent_resistance"});
    std::vector<std::size_t> blocks(all.size());
    std::iota(blocks.begin(), blocks.end(), 0);
    if (entry.has("blocks")) blocks = choose_blocks(coil, entry["blocks"]);
    const auto take = [&](const char* key, const Range& range,
                          std::optional<Given> Adjustment::*member) {
      if (!entry.has(key)) return;
      const Given given{entry[key], entry[key].number(range)};
      for (const std::size_t block : blocks) all[block].*member = given;
    };
    take("rrr", ranges::rrr, &Adjustment::rrr_);
    take("critical_current_factor", {0.01, 10}, &Adjustment::critical_current_factor_);
    take("resistivity_factor", ranges::resistivity_factor, &Adjustment::resistivity_factor_);
    take("crossing_resistance", contact_resistance, &Adjustment::crossing_resistance_);
    take("adjacent_resistance", contact_resistance, &Adjustment::adjacent_resistance_);
  }
  return all;
}

std::string Adjustment::strand_suffix() const {
  std::string suffix;
  if (rrr_) suffix += fmt::format(", rrr {}", rrr_->value);
  if (critical_current_factor_)
    suffix += fmt::format(", critical_current_factor {}", critical_current_factor_->value);
  if (resistivity_factor_)
    suffix += fmt::format(", resistivity_factor {}", resistivity_factor_->value);
  return suffix;
}

void Adjustment::change_rrr(const Given& rrr, Strand& strand) {
  auto* copper = std::get_if<CopperMatrix>(&strand.matrix);
  if (copper == nullptr)
    rrr.place.fail("needs a strand with a copper matrix, and this one has a constant resistance");
  const auto gain_in = [&](double field) {
    return copper_resistivity(strand.base_temperature, field, copper->rrr) /
           copper_resistivity(strand.base_temperature, field, rrr.value);
  };
  // The times of eddy currents go with the conductivity, in the field for which each was given.
  for (Cell& cell : strand.cells) cell.time_constant *= gain_in(strand.self_field);
  for (MagnetizationCell& cell : given_cells(strand)) {
    cell.coupling_time *= gain_in(0);
    cell.eddy_time *= gain_in(0);
  }
  copper->rrr = rrr.value;
}

void Adjustment::apply(Strand& strand) const {
  if (rrr_) change_rrr(*rrr_, strand);
  if (critical_current_factor_) scale_critical_current(critical_current_factor_->value, strand);
  if (resistivity_factor_) {
    if (!strand.has_magnetization())
      resistivity_factor_->place.fail("needs a strand with the key 'magnetization'");
    if (auto* sheet = std::get_if<Datasheet>(&strand.magnetization))
      sheet->resistivity_factor = resistivity_factor_->value;
    for (MagnetizationCell& cell : given_cells(strand))
      cell.coupling_time /= resistivity_factor_->value;
  }
  for (const auto* given : {&rrr_, &critical_current_factor_, &resistivity_factor_}) {
    if (*given) (*given)->place.blame([&] { check(strand); });
  }
}

void Adjustment::apply(Coil& coil, std::size_t block) const {
  const std::optional<Given>& either =
      crossing_resistance_ ? crossing_resistance_ : adjacent_resistance_;
  if (!either) return;
  std::optional<std::size_t>& index = coil.blocks[block].cable;
  if (!index || coil.cables[*index].transposition_pitch == 0) {
    either->place.fail(fmt::format("needs a cable with a transposition_pitch, which block {} lacks",
                                   cite(coil.blocks[block].name)));
  }
  Cable cable = coil.cables[*index];
  if (crossing_resistance_) {
    if (cable.coupling_time)
      *cable.coupling_time *= cable.crossing_resistance / crossing_resistance_->value;
    cable.crossing_resistance = crossing_resistance_->value;
  }
  if (!cable.couples_strands()) either->place.fail("needs a crossing_resistance as well");
  if (adjacent_resistance_) cable.adjacent_resistance = adjacent_resistance_->value;
  index = std::ranges::find(coil.cables, cable) - coil.cables.begin();
  if (*index == coil.cables.size()) coil.cables.push_back(cable);
}

void Adjustment::judge(const Losses& losses, Notes& notes) const {
  const auto require = [&](const std::optional<Given>& given, Mechanism mechanism) {
    if (!given || losses.has(mechanism)) return;
    notes.warn(fmt::format("{} changes nothing, since the case's `losses` lack {}.",
                           given->place.name(), name(mechanism)));
  };
  require(resistivity_factor_, Mechanism::magnetization);
  require(crossing_resistance_, Mechanism::interstrand);
  require(adjacent_resistance_, Mechanism::interstrand);
}

}  // namespace rohf
