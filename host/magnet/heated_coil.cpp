#include "host/magnet/heated_coil.hpp"

#include <algorithm>
#include <map>

#include "host/coil/contacts.hpp"
#include "host/coil/heat_capacity.hpp"

namespace rohf {
namespace {

using kernels::OfTrial;
using kernels::OfUnit;
constexpr std::size_t lanes = kernels::turn_lanes;
constexpr auto trial_width = static_cast<std::size_t>(OfTrial::count);

/// A turn's sums over the slices: those of OfTrial, with points of the coil for its two strands,
/// and then these.
enum Further : std::size_t { squared_changes = trial_width, changing_slice, turn_width };

template <class Number>
Number& entry(Number* row, OfTrial column) {
  return row[static_cast<std::size_t>(column)];
}

std::size_t first_slice_of(const Coil& coil, int rank, int ranks) {
  return (coil.slices * rank + ranks - 1) / ranks;
}

}  // namespace

HeatedCoil::HeatedCoil(const Case& run, const Inductance& inductance, const Options& options,
                       const Ranks& ranks)
    : run_(run),
      inductance_(inductance),
      ranks_(ranks),
      first_slice_(first_slice_of(run.coil, ranks.rank(), ranks.size())),
      slices_(first_slice_of(run.coil, ranks.rank() + 1, ranks.size()) - first_slice_),
      places_(run.coil.turns.size()),
      across_(run.coil.sites.size()) {
  if (run.losses.interstrand) cables_.emplace(run.coil, inductance.terms());
  if (slices_ == 0) return;
  HeatedEngine::Setup setup{
      .strands = run.strands, .heats = run.discharge->heats, .turns = run.coil.turns.size()};
  lay_out(setup);
  fill_points(setup);
  if (setup.heats) link_turns(setup);
  engine_ = std::make_unique<HeatedEngine>(setup, options);
}

/// Turns of one strand, cable and size go into tiles together, each with its slices in a row.
void HeatedCoil::lay_out(HeatedEngine::Setup& setup) {
  const Coil& coil = run_.coil;
  std::map<std::tuple<std::size_t, std::optional<std::size_t>, std::size_t>,
           std::vector<std::size_t>>
      kinds;
  for (std::size_t t = 0; t < coil.turns.size(); ++t) {
    const Turn& turn = coil.turns[t];
    kinds[{run_.strand_of_block[turn.block], coil.blocks[turn.block].cable, turn.sites.size()}]
        .push_back(t);
    for (std::size_t k = 0; k < turn.sites.size(); ++k) across_[turn.sites[k]] = k;
  }
  std::size_t points = 0;
  for (const auto& [kind, turns] : kinds) {
    const auto [strand, cable, strands] = kind;
    const std::size_t first_unit = setup.tiles.size() * lanes;
    for (std::size_t i = 0; i < turns.size(); ++i)
      places_[turns[i]] = {first_unit + i * slices_, first_unit, points};
    const std::size_t tiles = (turns.size() * slices_ + lanes - 1) / lanes;
    for (std::size_t tile = 0; tile < tiles; ++tile, points += strands * lanes) {
      setup.tiles.push_back({static_cast<kernels::Index>(points), static_cast<int>(strands),
                             static_cast<int>(setup.materials.size())});
    }
    setup.regions.push_back({strand, tiles * strands * lanes});
    setup.materials.push_back(setup.heats ? tabulate_heat(run_.strands[strand],
                                                          coil.cable_of(coil.turns[turns[0]]),
                                                          strands, setup.tables)
                                          : kernels::HeatMaterial());
  }
  if (points > INT32_MAX)
    throw InputError(
        "a rank of a discharge takes at most 2e9 points: use more ranks, or fewer slices");
  setup.shares.resize(points);

  const std::size_t units = setup.tiles.size() * lanes;
  setup.of_units.resize(static_cast<std::size_t>(OfUnit::count) * units);
  for (std::size_t t = 0; t < coil.turns.size(); ++t) {
    const Turn& turn = coil.turns[t];
    const auto fill = [&](OfUnit column, double value) {
      std::fill_n(&setup.of_units[static_cast<std::size_t>(column) * units + places_[t].unit],
                  slices_, value);
    };
    fill(OfUnit::length, coil.length_of(turn) / static_cast<double>(coil.slices));
    fill(OfUnit::section, static_cast<double>(inductance_.section_of(t)));
    fill(OfUnit::turn, static_cast<double>(t));
    if (setup.heats) {
      fill(OfUnit::copper_path,
           copper_path(coil, turn,
                       std::get<CopperMatrix>(run_.strand_of(turn.sites[0]).matrix).area));
    }
  }
}

std::size_t HeatedCoil::local_point(std::size_t site, std::size_t slice) const {
  const std::size_t turn = run_.coil.sites[site].turn;
  const Place& place = places_[turn];
  const std::size_t unit = place.unit + slice - first_slice_ - place.first_unit;
  return place.first_point +
         (unit / lanes * run_.coil.turns[turn].sites.size() + across_[site]) * lanes + unit % lanes;
}

std::int64_t HeatedCoil::local_index(std::size_t point) const {
  const std::size_t slice = point % run_.coil.slices;
  if (slice < first_slice_ || slice >= first_slice_ + slices_) return -1;
  return static_cast<std::int64_t>(local_point(point / run_.coil.slices, slice));
}

template <class Visit>
void HeatedCoil::for_each_point(const Visit& visit) const {
  for (std::size_t site = 0; site < run_.coil.sites.size(); ++site) {
    for (std::size_t slice = first_slice_; slice < first_slice_ + slices_; ++slice)
      visit(site, slice, local_point(site, slice));
  }
}

void HeatedCoil::fill_points(HeatedEngine::Setup& setup) const {
  const Coil& coil = run_.coil;
  const std::vector<FieldTerm>& terms = inductance_.terms();
  const std::size_t points = setup.shares.size();
  setup.sections.resize(points);
  setup.contacts.resize(points);
  setup.temperatures.assign(
      points, run_.temperature.waveform.values[0]);  // for those that only fill a tile
  setup.field.resize(2 * terms.size() * points);
  for_each_point([&](std::size_t site, std::size_t slice, std::size_t point) {
    setup.sections[point] =
        static_cast<std::int32_t>(inductance_.section_of(coil.sites[site].turn));
    setup.shares[point] = coil.sites[site].current;
    setup.temperatures[point] = run_.temperature.waveform.value(
        0, run_.temperature.column(coil, site * coil.slices + slice));
    for (std::size_t layer = 0; layer < 2 * terms.size(); ++layer)
      setup.field[layer * points + point] = terms[layer / 2][site][layer % 2];
  });
}

void HeatedCoil::link_turns(HeatedEngine::Setup& setup) const {
  const std::vector<std::vector<Contact>> contacts = find_contacts(run_.coil);
  const std::size_t links =
      std::ranges::max_element(contacts, {}, &std::vector<Contact>::size)->size();
  const std::size_t points = setup.shares.size();
  setup.shapes.resize(links * points);
  for (std::size_t i = 0; i < links * points; ++i)
    setup.others.push_back(static_cast<std::int32_t>(i % points));
  for_each_point([&](std::size_t site, std::size_t slice, std::size_t point) {
    for (std::size_t link = 0; link < contacts[site].size(); ++link) {
      const auto [other, shape] = contacts[site][link];
      setup.others[link * points + point] = static_cast<std::int32_t>(local_point(other, slice));
      setup.shapes[link * points + point] = shape;
      setup.contacts[point] += shape;
    }
  });
}

void HeatedCoil::make_normal(const std::vector<bool>& turns) {
  if (!engine_) return;
  std::vector<double> flags(engine_->engine().points());
  for_each_point([&](std::size_t site, std::size_t, std::size_t point) {
    flags[point] = turns[run_.coil.sites[site].turn] ? 1 : 0;
  });
  engine_->write(kernels::OfPoint::made_normal, 0, flags);
}

void HeatedCoil::predict(double dt) {
  if (engine_) engine_->predict(dt);
}

void HeatedCoil::commit() {
  if (engine_) engine_->commit();
  if (!cables_) return;
  cables_->commit();
  cables_->resistances() = tried_resistances_;
}

std::vector<double> HeatedCoil::by_turn(const std::vector<double>& own) const {
  const Coil& coil = run_.coil;
  std::vector<double> sums(ranks_.leads() ? coil.turns.size() * turn_width : 0);
  std::size_t first_slice = 0;
  const auto add = [&](const std::vector<double>& rows) {
    const std::size_t slices = rows.size() / (trial_width * coil.turns.size());
    for (std::size_t i = 0; i < coil.turns.size() * slices; ++i) {
      const double* row = &rows[i * trial_width];
      double* sum = &sums[i / slices * turn_width];
      const std::size_t slice = first_slice + i % slices;
      for (std::size_t c = 0; c < static_cast<std::size_t>(OfTrial::peak_load); ++c)
        sum[c] += row[c];
      for (const auto& [highest, strand] : {std::pair{OfTrial::peak_load, OfTrial::peak_strand},
                                            {OfTrial::hottest, OfTrial::hottest_strand}}) {
        if (!(entry(row, highest) > entry(sum, highest))) continue;
        const std::size_t site =
            coil.turns[i / slices].sites[static_cast<std::size_t>(entry(row, strand))];
        entry(sum, highest) = entry(row, highest);
        entry(sum, strand) = static_cast<double>(site * coil.slices + slice);
      }
      const double change =
          std::isnan(entry(row, OfTrial::change)) ? 1 : entry(row, OfTrial::change);
      sum[squared_changes] += change * change;
      if (change > entry(sum, OfTrial::change)) {
        entry(sum, OfTrial::change) = change;
        sum[changing_slice] = static_cast<double>(slice);
      }
    }
    first_slice += slices;
  };
  if (ranks_.size() == 1) {
    add(own);
    return sums;
  }
  for (const std::string& bytes : ranks_.gather(to_bytes(own))) add(from_bytes<double>(bytes));
  return from_bytes<double>(ranks_.broadcast(to_bytes(sums)));
}

CoilResponse HeatedCoil::trial(double dt, const BySection& start, const BySection& end) {
  const Coil& coil = run_.coil;
  HeatedEngine::Step step{dt,
                          end,
                          {(start[0] + end[0]) / 2, (start[1] + end[1]) / 2},
                          inductance_.weights(end),
                          std::vector<double>(coil.turns.size())};
  CoilResponse response;
  double common = 0;
  double differential = 0;
  if (cables_) {
    response.power[Quantity::p_interstrand] = cables_->trial(dt, step.weights[0]);
    response.stored_energy = cables_->stored_energy();
    common = cables_->linkage(step.weights[1]);
    differential = cables_->linkage(step.weights[2]);
    for (std::size_t t = 0; t < coil.turns.size(); ++t) {
      step.cable_powers[t] = cables_->power_of(t) / static_cast<double>(coil.turns[t].sites.size());
    }
  }
  std::vector<double> own(coil.turns.size() * slices_ * trial_width);
  ranks_.together([&] {
    if (!engine_) return;
    const std::vector<double>& columns = engine_->trial(step);
    const std::size_t units = columns.size() / trial_width;
    auto to = own.begin();
    for (const Place& place : places_) {
      for (std::size_t unit = place.unit; unit < place.unit + slices_; ++unit) {
        for (std::size_t c = 0; c < trial_width; ++c) *to++ = columns[c * units + unit];
      }
    }
  });

  const std::vector<double> sums = by_turn(own);
  tried_resistances_.resize(coil.turns.size());
  for (std::size_t t = 0; t < coil.turns.size(); ++t) {
    const double* sum = &sums[t * turn_width];
    const std::size_t section = inductance_.section_of(t);
    response.own_voltage[section] += entry(sum, OfTrial::voltage);
    response.resistance[section] += response.turn_resistances.emplace_back(
        coil.resistive_share * entry(sum, OfTrial::resistance));
    tried_resistances_[t] = entry(sum, OfTrial::resistance) / coil.length_of(coil.turns[t]);
    response.stored_energy += entry(sum, OfTrial::stored_energy);
    common += entry(sum, OfTrial::common_flux);
    differential += entry(sum, OfTrial::differential_flux);
    for (int kind = 0; kind < kernels::point_kinds; ++kind)
      response.power.values[kind] += entry(sum + kind, OfTrial::first_power);
    if (response.turn_loads.emplace_back(entry(sum, OfTrial::peak_load)) > response.peak_load) {
      response.peak_load = entry(sum, OfTrial::peak_load);
      response.peak_point = static_cast<std::size_t>(entry(sum, OfTrial::peak_strand));
    }
    if (entry(sum, OfTrial::hottest) > response.hottest) {
      response.hottest = entry(sum, OfTrial::hottest);
      response.hottest_point = static_cast<std::size_t>(entry(sum, OfTrial::hottest_strand));
    }
    response.typical_change += sum[squared_changes];
    if (entry(sum, OfTrial::change) > response.largest_change) {
      response.largest_change = entry(sum, OfTrial::change);
      response.changing_point =
          coil.turns[t].sites[0] * coil.slices + static_cast<std::size_t>(sum[changing_slice]);
    }
  }
  response.power[Quantity::p_joule] *= coil.resistive_share;
  response.moment_flux = inductance_.shared(common, differential);
  response.typical_change =
      std::sqrt(response.typical_change / static_cast<double>(coil.turns.size() * coil.slices));
  return response;
}

}  // namespace rohf
