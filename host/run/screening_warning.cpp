// A loss is the integral of M dB. Over the field's travel it gives the strands' mean magnetisation,
// and the field of that matters once it is a fair share of the applied field's swing.

#include "host/run/screening_warning.hpp"

#include "host/engine/datasheet.hpp"

namespace rohf {

namespace {

/// How closely the strands lie, as a share of what is usual in a winding, up to 1.
double packing_of(const RunPlan& run) {
  constexpr double usual_neighbours = 20;  // within three diameters
  std::vector<Place> places;
  places.reserve(run.coil.sites.size());
  for (const Site& site : run.coil.sites) places.emplace_back(site.x, site.y);
  double neighbours = 0;
  for_each_near_pair(places, 3 * std::ranges::max(run.strands, {}, &Strand::diameter).diameter,
                     [&](std::size_t, std::size_t) { neighbours += 2; });
  return std::min(1.0, neighbours / (usual_neighbours * static_cast<double>(places.size())));
}

}  // namespace

std::vector<std::string> screening_warnings(const Results& results) {
  constexpr double telling_share = 0.06;
  const RunPlan& run = results.run;
  const Coil& coil = run.coil;
  if (run.names_screening || coil.turns.empty() || coil.fields.empty() || run.history ||
      run.circuits.size() != 1 || !(run.losses.magnetization || run.losses.interstrand))
    return {};
  const std::string advice = " Add `screening: true`, or `screening: false` to do without.";
  if (run.discharge && !run.discharge->cliqs.empty()) {
    return {
        "A CLIQ unit swings the field so fast that the strands screen one another. Without that, "
        "some turns take too much loss, and quench too soon." +
        advice};
  }
  const std::vector<double> currents = results.series.column("current");
  double travel = 0;
  for (std::size_t row = 1; row < currents.size(); ++row)
    travel += std::abs(currents[row] - currents[row - 1]);
  const auto [lowest, highest] = std::ranges::minmax(currents);
  double loss = 0;
  double energy = 0;  // J/A2
  for (std::size_t s = 0; s < coil.sites.size(); ++s) {
    const Ledger own = results.loss.of_site(s);
    for (const Quantity kind : loss_kinds) {
      if (row_of(kind).mechanism != Mechanism::transport) loss += own[kind] * coil.sites[s].length;
    }
    energy += std::pow(magnitude(coil.fields[0][s]), 2) * area_of(run.strand_of(s)) *
              coil.sites[s].length / kernels::mu0;
  }
  const double share = loss / (energy * travel * (highest - lowest));
  if (!(share > telling_share) || !std::isfinite(share) || share * packing_of(run) <= telling_share)
    return {};
  return {fmt::format(
      "The strands' magnetisation is about {:.0f} % of the field's swing, so they screen one "
      "another. Without that the loss comes out too high.{}",
      100 * share, advice)};
}

}  // namespace rohf
