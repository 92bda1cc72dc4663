#include "host/steam/steam_keys.hpp"

#include <algorithm>

namespace rohf {
namespace {

/// A key that changes nothing that rohf computes: at any value, or at its neutral one.
struct Harmless {
  std::string_view ending;
  std::string_view neutral{};
};

constexpr Harmless harmless[] = {
    // Names, and what the map tells as well.
    {"Conductors.version"},
    {"Conductors.case"},
    {"Conductors.state"},
    {"cable.n_strand_layers"},
    {"cable.n_strands_per_layers"},
    {"cable.strand_twist_pitch_angle"},
    {"strand.material_superconductor"},
    {"strand.number_of_filaments"},
    {"CoilWindings.polarities_in_group"},
    {"CoilWindings.n_half_turn_in_group"},
    {"multipole.alphaDEG_ht"},
    {"multipole.rotation_ht"},
    {"multipole.mirror_ht"},
    {"multipole.mirrorY_ht"},
    // Only other solvers need these.
    {"heat_exchange.heat_exchange_max_distance"},
    {"Circuit.monitoring"},
    {"Circuit.field_circuit"},
    {"physics.flag_ScaleDownSuperposedMagneticField"},
    {"physics.flag_separateInsulationHeatCapacity"},
    {"physics.tau_increaseRif"},
    {"physics.tau_increaseRis"},
    {"physics.maxVoltagePC"},
    {"physics.minCurrentDiode"},
    {"physics.flag_persistentCurrents"},
    {"magnet_inductance.overwrite_HalfTurnToInductanceBlock"},
    {"Quench_Heaters.quench_propagation"},
    {"Quench_Heaters.quench_prop_model"},
    {"cable.pitch_fraction"},
    // rohf does what these values ask.
    {"strand.T_ref_RRR_low", "4"},
    {"strand.rho_material_stabilizer", "CFUN_rhoCu"},
    {"strand.k_material_stabilizer", "CFUN_kCu"},
    {"strand.Cv_material_stabilizer", "CFUN_CvCu"},
    {"shunt.type", "NoShunt"},
    {"Quench_Heaters.NZPV_multiplier", "1"},
    {"CLIQ.sym_factor", "1"},
    {"CLIQ.L", "0"},
    {"CLIQ.I0", "0"},
    {"Energy_Extraction.L", "0"},
    {"Energy_Extraction.C", "0"},
    {"physics.flag_HeCooling", "0"},
    {"physics.fScaling_Pex", "1"},
    {"physics.fScaling_Pex_AlongHeight", "1"},
    {"physics.fScaling_MR", "1"},
    {"physics.fScaling_Mif", "1"},
    {"physics.fScaling_Mis", "1"},
    {"physics.fScaling_RhoSS", "1"},
    {"physics.flag_disableHeatExchangeBetweenCoilSections", "0"},
    {"physics.flag_StopIFCCsAfterQuench", "0"},
    {"physics.flag_StopISCCsAfterQuench", "0"},
    {"physics.flag_symmetricGroundingEE", "0"},
    {"physics.flag_removeUc", "0"}};

bool is_harmless(const Yaml& value, std::string_view path) {
  const auto is_at = [&](std::string_view neutral) {
    if (value.is_map() || value.is_list()) return false;
    return value.is_number() ? parse_number(value.text()) == parse_number(neutral)
                             : value.text() == neutral;
  };
  return std::ranges::any_of(harmless, [&](const Harmless& key) {
    return path.ends_with(key.ending) && (key.neutral.empty() || is_at(key.neutral));
  });
}

}  // namespace

std::optional<Yaml> SteamKeys::peek(Yaml yaml, Keys keys) {
  for (const std::string_view key : keys) {
    if (!yaml.is_map() || !yaml.has(key) || yaml[key].is_empty()) return std::nullopt;
    yaml = yaml[key];
  }
  return yaml;
}

std::optional<Yaml> SteamKeys::find(const Yaml& yaml, Keys keys) {
  std::optional<Yaml> value = peek(yaml, keys);
  if (value) used_.insert(value->name());
  return value;
}

Yaml SteamKeys::need(const Yaml& yaml, std::string_view key) {
  used_.insert(yaml[key].name());
  return yaml[key];
}

double SteamKeys::number(const Yaml& yaml, Keys keys, const Range& range, double otherwise) {
  const std::optional<Yaml> value = find(yaml, keys);
  return value ? value->number(range) : otherwise;
}

void SteamKeys::pass_over(const Yaml& yaml, Keys keys) {
  for (const std::string_view key : keys) find(yaml, {key});
}

void SteamKeys::remark(std::string sentence) {
  // It becomes a comment of one line.
  std::ranges::replace_if(
      sentence, [](unsigned char letter) { return std::iscntrl(letter) != 0; }, ' ');
  if (std::ranges::count(remarks_, sentence) == 0) remarks_.push_back(std::move(sentence));
}

// NOLINTNEXTLINE(misc-no-recursion): the reader limits the depth
void SteamKeys::list_unused(const Yaml& yaml, const std::string& path,
                            std::vector<std::string>& unused) const {
  if (yaml.is_empty() || used_.contains(yaml.name()) || is_harmless(yaml, path)) return;
  if (yaml.is_map()) {
    for (const auto& [key, value] : yaml.entries())
      list_unused(value, fmt::format("{}.{}", path, key), unused);
  } else if (yaml.is_list() && std::ranges::all_of(yaml.items(), [](const Yaml& item) {
               return item.is_map() || item.is_empty();
             })) {
    for (const Yaml& item : yaml.items()) list_unused(item, path, unused);
  } else {
    std::string entry =
        yaml.is_list() ? path : fmt::format("{} ({})", path, yaml.text().substr(0, 40));
    if (std::ranges::count(unused, entry) == 0) unused.push_back(std::move(entry));
  }
}

std::vector<std::string> SteamKeys::remarks(const Yaml& model) const {
  std::vector<std::string> unused;
  for (const char* section : {"Conductors", "CoilWindings", "Circuit", "Power_Supply",
                              "Quench_Protection", "Quench_Detection"}) {
    if (const auto yaml = peek(model, {section})) list_unused(*yaml, section, unused);
  }
  for (const char* section : {"physics", "magnet_inductance", "heat_exchange"}) {
    if (const auto yaml = peek(model, {"Options_LEDET", section}))
      list_unused(*yaml, fmt::format("Options_LEDET.{}", section), unused);
  }
  SteamKeys all = *this;
  if (!unused.empty())
    all.remark(fmt::format("Left out, since rohf has nothing for them: {}.", join(unused)));
  return all.remarks_;
}

}  // namespace rohf
