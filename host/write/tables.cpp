#include "host/write/tables.hpp"

#include "host/run/cycles.hpp"
#include "host/run/misfit.hpp"
#include "host/write/field_errors.hpp"
#include "host/write/run_files.hpp"

namespace rohf {
namespace {

using Kind = DataTable::Kind;

DataTable loss_map(const Results& results) {
  const Coil& coil = results.run.coil;
  DataTable table{coil.sites.size()};
  const auto add = [&](const char* name, auto member, Kind kind) {
    table.add(
        name, [&coil, member](std::size_t s) { return static_cast<double>(coil.sites[s].*member); },
        kind);
  };
  table.add_text("block", [&](std::size_t s) { return coil.blocks[coil.sites[s].block].name; });
  add("conductor", &Site::conductor, Kind::whole);
  add("strand", &Site::strand, Kind::whole);
  add("x", &Site::x, Kind::real);
  add("y", &Site::y, Kind::real);
  for (const LossColumn& loss : file_columns()) {
    table.add(std::string(loss.name()),
              [&results, loss](std::size_t s) { return loss.of(results.loss.of_site(s)); });
    if (!loss.kind && coil.geometry == Geometry::points) add("z", &Site::z, Kind::real);
  }
  if (results.margins.load_line.empty()) return table;
  table.add("load_line_margin", [&](std::size_t s) { return results.margins.load_line[s]; });
  table.add("temperature_margin", [&](std::size_t s) { return results.margins.temperature[s]; });
  return table;
}

/// A column that a release has added stands after all that there were before it.
DataTable time_series(const Series& series) {
  DataTable table{series.rows()};
  const auto add = [&](std::size_t first, std::size_t end) {
    for (std::size_t c = first; c < end; ++c)
      table.add(series.names[c], [&series, c](std::size_t row) { return series.at(row, c); });
  };
  for (const char* name : {"time", "current", "voltage"})
    add(series.index(name), series.index(name) + 1);
  const std::size_t later = series.names.size() - series.later_columns;
  for (const LossColumn& loss : file_columns()) {
    const std::string name = fmt::format("p_{}", loss.name());
    table.add(name,
              [powers = series_column(series, name)](std::size_t row) { return powers[row]; });
    if (!loss.kind) add(series.index("current") + 1, later);  // the driver's own
  }
  add(later, series.names.size());
  return table;
}

DataTable turn_table(const RunPlan& run, const DischargeResults& discharge) {
  const std::vector<Turn>& turns = run.coil.turns;
  std::vector<double> voltages(turns.size(), NAN);
  for (std::size_t i = 1; i < discharge.voltages.to_ground.size(); ++i)
    voltages[run.discharge->winding_order[i - 1]] = discharge.voltages.to_ground[i];
  DataTable table{turns.size()};
  table.add_text("block", [&](std::size_t t) { return run.coil.blocks[turns[t].block].name; });
  table.add(
      "conductor", [&](std::size_t t) { return static_cast<double>(turns[t].conductor); },
      Kind::whole);
  table.add("x", [&](std::size_t t) { return turns[t].x; });
  table.add("y", [&](std::size_t t) { return turns[t].y; });
  table.add(
      "quench_time", [&](std::size_t t) { return discharge.quench_times[t].value_or(NAN); },
      Kind::real_or_blank);
  table.add("temperature", [&](std::size_t t) {
    double hottest = 0;
    for (const std::size_t site : turns[t].sites)
      hottest = std::max(hottest, discharge.frames.back().sites[site]);
    return hottest;
  });
  table.add(
      "voltage_to_ground", [voltages](std::size_t t) { return voltages[t]; }, Kind::real_or_blank);
  table.add(
      "voltage_turn_to_turn",
      [&](std::size_t t) {
        return discharge.voltages.turn_to_turn.value > 0 ? discharge.voltages.by_turn[t] : NAN;
      },
      Kind::real_or_blank);
  return table;
}

DataTable cycle_table(const Results& results) {
  const auto cycles = std::make_shared<const std::vector<Cycle>>(cycles_of(results));
  DataTable table{cycles->size()};
  table.add(
      "cycle", [](std::size_t c) { return static_cast<double>(c + 1); }, Kind::whole);
  const auto add = [&](const LossColumn& loss) {
    table.add(std::string(loss.name()),
              [=](std::size_t c) { return loss.of((*cycles)[c].energy); });
  };
  for (const Quantity loss : loss_kinds) add({loss});
  table.add("total", [=](std::size_t c) { return (*cycles)[c].loss(); });
  table.add(
      "mean_temperature", [=](std::size_t c) { return (*cycles)[c].mean_temperature; },
      Kind::real_or_blank);
  table.add(
      "hottest", [=](std::size_t c) { return (*cycles)[c].hottest; }, Kind::real_or_blank);
  if (results.metal) table.add("metal", [=](std::size_t c) { return (*cycles)[c].metal; });
  return table;
}

}  // namespace

std::vector<std::pair<std::string_view, DataTable>> tables_of(const Results& results) {
  std::vector<std::pair<std::string_view, DataTable>> tables;
  tables.emplace_back(map_file, loss_map(results));
  tables.emplace_back(series_file, time_series(results.series));
  if (results.discharge)
    tables.emplace_back(turns_file, turn_table(results.run, *results.discharge));
  if (results.run.aperture) tables.emplace_back(harmonics_file, harmonics_table(results));
  if (!results.run.cycles().empty()) tables.emplace_back(cycles_file, cycle_table(results));
  return tables;
}

}  // namespace rohf
