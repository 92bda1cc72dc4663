#include "host/field/field_map.hpp"

#include <numeric>
#include "host/coil/biot_savart.hpp"
#include "host/coil/inductance.hpp"
#include "host/engine/datasheet.hpp"
#include "kernels/heat_job.hpp"

namespace rohf {
namespace {

/// The sources that share some strokes: a piece, or a body.
struct Group {
  std::size_t first = 0, sources = 0;
  std::vector<Stroke> strokes{};
  std::vector<double> currents{};  ///< A for each unit of a source, as [stroke][source]
};

/// An even magnetisation is a current on each edge.
Group group_of(const Piece& piece, std::size_t first, bool is_round) {
  Group group{first, 2};
  const double per_volume = (is_round ? 1 : -1) / piece.volume;  // r and z are left-handed
  Place from = piece.corners.back();
  for (const Place to : piece.corners) {
    group.strokes.push_back({(from + to) / 2.0, to - from});
    group.currents.insert(group.currents.end(),
                          {(to - from).real() * per_volume, (to - from).imag() * per_volume});
    from = to;
  }
  return group;
}

Group group_of(const Body& body) {
  Group group{body.first, body.modes.size(), {}, body.modes.currents};
  for (const Filament& filament : body.filaments) group.strokes.push_back(filament.stroke);
  return group;
}

/// The strands within a yoke, with its centre as their origin and a circuit for each section.
Coil within(const MagnetPlan& plan, const Sections& sections, std::size_t yoke) {
  Coil coil = split_into(plan.coil, sections);
  std::erase_if(coil.sites, [&](const Site& site) {
    return yoke_around(plan.yokes, {site.x, site.y}) != yoke;
  });
  const Place centre = plan.yokes[yoke].centre;
  for (Site& site : coil.sites) site.x -= centre.real(), site.y -= centre.imag();
  coil.yoke_radius = plan.yokes[yoke].radius;
  return coil;
}

/// `sense` is that of the coil's field, which the metal's currents follow.
void find_modes(const Coil& coil, const Mutuals& mutuals, Place centre, double sense, bool fine,
                Body& body) {
  body.filaments = cut_into_filaments(*body.shape, fine);
  std::vector<Place> places;
  places.reserve(body.filaments.size());
  for (const Filament& filament : body.filaments) places.push_back(filament.stroke.middle - centre);
  std::vector<std::vector<double>> fluxes = potentials_at(coil, coil.blocks.size(), places);
  const FieldTerm fields = fields_at(coil, places);
  for (std::size_t i = 0; i < places.size(); ++i) {
    const double length = mutuals.length_at(places[i]);
    for (std::vector<double>& own : fluxes) own[i] *= sense * length;
    body.volume += body.filaments[i].area * length;
    body.field += body.filaments[i].area * length * std::pow(magnitude(fields[i]), 2);
  }
  body.field = std::sqrt(body.field / body.volume);
  body.modes = Modes::of(body.filaments, mutuals, fine ? 24 : 3, fluxes);
  const std::size_t modes = body.modes.size();
  body.linkages.resize(fluxes.size() * modes);
  for (std::size_t pair = 0; pair < body.linkages.size(); ++pair) {
    for (std::size_t i = 0; i < places.size(); ++i)
      body.linkages[pair] +=
          fluxes[pair / modes][i] * body.modes.currents[i * modes + pair % modes];
  }
}

void add_rows(std::size_t count, std::size_t from, std::size_t to, FieldMap& map) {
  constexpr std::size_t lanes = kernels::member_lanes;
  const std::size_t first = from / lanes * lanes;
  const std::size_t length = to > from ? (to - first + lanes - 1) / lanes * lanes : 0;
  for (std::size_t row = 0; row < count; ++row) {
    map.first_columns.push_back(static_cast<std::int32_t>(first));
    map.row_starts.push_back(map.row_starts.back() + static_cast<std::int64_t>(length));
  }
}

/// Fills in what two groups feel of each other. `sums` is room to work in.
void couple(const Group& a, const Group& b, const Mutuals& mutuals, std::vector<double>& sums,
            FieldMap& map) {
  sums.assign((a.sources + 1) * b.sources, 0);
  const std::span linked = std::span(sums).last(b.sources);
  for (std::size_t i = 0; i < a.strokes.size(); ++i) {
    std::ranges::fill(linked, 0);
    for (std::size_t j = 0; j < b.strokes.size(); ++j) {
      const double mutual = mutuals.between(a.strokes[i], b.strokes[j]);
      for (std::size_t l = 0; l < b.sources; ++l)
        linked[l] += mutual * b.currents[j * b.sources + l];
    }
    for (std::size_t k = 0; k < a.sources; ++k) {
      for (std::size_t l = 0; l < b.sources; ++l)
        sums[k * b.sources + l] += a.currents[i * a.sources + k] * linked[l];
    }
  }
  const auto entry = [&](std::size_t row, std::size_t column) -> float& {
    return map.entries[map.row_starts[row] + column - map.first_columns[row]];
  };
  for (std::size_t k = 0; k < a.sources; ++k) {
    for (std::size_t l = 0; l < b.sources; ++l)
      entry(a.first + k, b.first + l) = entry(b.first + l, a.first + k) =
          static_cast<float>(sums[k * b.sources + l]);
  }
}

std::vector<Body> bodies_within(const MagnetPlan& plan, const Sections& sections,
                                std::size_t yoke) {
  std::vector<Body> bodies;
  for (std::size_t part = 0; part < plan.metal.size(); ++part) {
    for (const Shape& shape : plan.metal[part].bodies) {
      if (yoke_around(plan.yokes, surface_of(shape)[0]) == yoke) bodies.push_back({part, &shape});
    }
  }
  if (bodies.empty()) return bodies;
  const Coil coil = within(plan, sections, yoke);
  const Mutuals mutuals(plan.coil, plan.yokes[yoke]);
  const double sense = plan.coil.map_currents.empty()
                           ? 1
                           : sense_of(plan.coil.fields[0], circuit_fields(plan.coil, 1));
#pragma omp parallel for schedule(dynamic)
  for (Body& body : bodies)
    find_modes(coil, mutuals, plan.yokes[yoke].centre, sense,
               plan.metal[body.part].bodies.size() == 1, body);
  return bodies;
}

/// A m2/T: the most by which each piece's moment can fall as its field rises, were it alone.
std::vector<double> stiffest_of(const MagnetPlan& plan, std::span<const Piece> pieces) {
  std::vector<double> stiffest;
  for (const Piece& piece : pieces) {
    double volume = plan.losses.interstrand ? piece.volume : 0;
    for (const std::size_t site : piece.sites) {
      if (plan.losses.magnetization)
        volume += 2 * area_of(plan.strand_of(site)) * plan.coil.sites[site].length;
    }
    stiffest.push_back(volume / kernels::mu0);
  }
  return stiffest;
}

/// Strands that do not screen one another can cancel more than the whole inductance of a wedge
/// between them, and its currents would then run away. So such a body gets as much more inductance
/// as keeps a part of it. That leaves its loss in a slow change as it is.
void keep_inductance(const FieldMap& map, std::span<const double> stiffest, Body& body) {
  constexpr double most_cancelled = 0.6;
  constexpr int iterations = 12;  // of the power method
  std::vector<double>& inductances = body.modes.inductances;
  std::vector<double> amplitudes(inductances.size(), 1);
  double cancelled = 0;
  for (int iteration = 0; iteration < iterations; ++iteration) {
    std::vector<double> fluxes(amplitudes.size());
    for (std::size_t i = 0; i < 2 * map.pieces.size(); ++i) {
      const std::size_t row = map.piece_sources[i / 2] + i % 2;
      double field = 0;
      for (std::size_t k = 0; k < fluxes.size(); ++k)
        field += map.at(row, body.first + k) * amplitudes[k];
      for (std::size_t k = 0; k < fluxes.size(); ++k)
        fluxes[k] += map.at(row, body.first + k) * stiffest[i / 2] * field;
    }
    double energy = 0;
    for (std::size_t k = 0; k < fluxes.size(); ++k)
      energy += inductances[k] * amplitudes[k] * amplitudes[k];
    cancelled = std::inner_product(fluxes.begin(), fluxes.end(), amplitudes.begin(), 0.0) / energy;
    if (!(cancelled > 0)) return;
    for (std::size_t k = 0; k < fluxes.size(); ++k)
      amplitudes[k] = fluxes[k] / (inductances[k] * cancelled);
  }
  for (double& own : inductances) own *= std::max(1.0, cancelled / most_cancelled);
}

}  // namespace

FieldMap::FieldMap(const MagnetPlan& plan, const Sections& sections)
    : pieces(cut_into_pieces(plan)), piece_sources(pieces.size()), row_starts{0} {
  for (std::size_t yoke = 0; yoke < plan.yokes.size(); ++yoke) {
    const Mutuals mutuals(plan.coil, plan.yokes[yoke]);
    const std::size_t first = sources;
    std::vector<Group> groups;
    for (std::size_t p = 0; p < pieces.size(); ++p) {
      if (yoke_around(plan.yokes, pieces[p].middle) != yoke) continue;
      groups.push_back(group_of(pieces[p], piece_sources[p] = sources, mutuals.is_round()));
      sources += 2;
    }
    const std::size_t own_pieces = groups.size(), first_mode = sources;
    for (Body& body : bodies_within(plan, sections, yoke)) {
      body.first = sources;
      sources += body.modes.size();
      groups.push_back(group_of(body));
      bodies.push_back(std::move(body));
    }
    add_rows(first_mode - first, plan.screens ? first : first_mode, sources, *this);
    add_rows(sources - first_mode, first, sources, *this);
    entries.resize(row_starts.back());
#pragma omp parallel for schedule(dynamic)
    for (std::size_t a = plan.screens ? 0 : own_pieces; a < groups.size(); ++a) {
      std::vector<double> room;
      for (std::size_t b = 0; b < a + (a < own_pieces ? 1 : 0); ++b)
        couple(groups[a], groups[b], mutuals, room, *this);
    }
  }
  if (plan.screens) return;
  const std::vector<double> stiffest = stiffest_of(plan, pieces);
  for (Body& body : bodies) keep_inductance(*this, stiffest, body);
}

}  // namespace rohf
