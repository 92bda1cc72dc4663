#include "bench/members.hpp"

#include "host/study/run_study.hpp"

namespace rohf::bench {
namespace {

/// A dipole of 72 turns and 864 strands, with a spot and a dump.
constexpr std::string_view small_quench = R"(
  strand: lhc-mb-outer
  losses: [transport, magnetization]
  self_field_model: local
  coil:
    multipole: dipole
    length: 1
    cables:
      main: {strands: 12, width: 5e-3, thin_edge: 1.4e-3, thick_edge: 1.56e-3,
             radial_insulation: 1e-4, azimuthal_insulation: 1e-4, insulation: kapton}
    blocks: [{cable: main, turns: 18, radius: 0.03, phi: 0.2, alpha: 0}]
  drive:
    temperature: 1.9
    discharge:
      current: 5000
      duration: 0.1
      quench: {conductors: 18, position: 0.5, length: 0.01}
      detection: {voltage: 0.1, validation: 0.005}
      dump: {resistance: 0.05}
)";

}  // namespace

std::string time_members(std::size_t members, const Options& options, bool json) {
  const auto plan = std::make_shared<const study::Plan>(Yaml::parse(
      fmt::format("case:{}sample: {{count: {}, keys: {{adjust.rrr: {{uniform: [100, 300]}}}}}}",
                  small_quench, members),
      "the benchmark's study"));
  const auto rate = [&](const Options& own) {
    const std::optional<study::Findings> findings = study::run_members(plan, {own}, Ranks());
    if (!findings || !findings->passes())
      throw Error("a member of the benchmark's study has failed");
    return static_cast<double>(members) / findings->effort().seconds;
  };
  const double alone =
      rate({.backend = Backend::cpu, .precision = options.precision, .threads = 1});
  const Options chosen = resolve(options);
  const double all = rate(chosen);
  if (json) {
    return fmt::format(
        R"({{"members": {}, "backend": "{}", "threads": {}, "members_per_second": {}, "on_one_thread": {}}})"
        "\n",
        members, name(chosen.backend), chosen.threads, all, alone);
  }
  return fmt::format(
      "A study of {} small quenches: {:.3g} members a second on {} with {} threads, {:.2f} times "
      "one thread of the CPU\n",
      members, all, name(chosen.backend), chosen.threads, all / alone);
}

}  // namespace rohf::bench
