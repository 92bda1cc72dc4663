#include "host/write/impedance_files.hpp"

#include "host/formats/data_table.hpp"
#include "host/formats/json.hpp"
#include "host/write/chart.hpp"
#include "host/write/page.hpp"
#include "host/write/publish.hpp"
#include "host/write/run_files.hpp"

namespace rohf {
namespace {

DataTable impedance_table(std::span<const Impedance> points) {
  DataTable table{points.size()};
  table.add("frequency", [=](std::size_t i) { return points[i].frequency; });
  table.add("inductance", [=](std::size_t i) { return points[i].inductance; });
  table.add("resistance", [=](std::size_t i) { return points[i].resistance(); });
  for (const Quantity kind : loss_kinds)
    table.add(fmt::format("resistance_{}", row_of(kind).energy_name()),
              [=](std::size_t i) { return points[i].winding[kind]; });
  table.add("resistance_metal", [=](std::size_t i) { return points[i].metal; });
  return table;
}

std::string impedance_page(const RunPlan& run, ImpedanceSweep sweep) {
  std::ranges::sort(sweep.points, {}, &Impedance::frequency);
  const DataTable table = impedance_table(sweep.points);
  Chart inductance{"Inductance", "frequency (Hz)", "inductance (H)", {}, true};
  Chart resistance{
      "Resistance, by its cause", "frequency (Hz)", "resistance (\u03a9)", {}, true, true};
  std::vector<std::vector<std::string>> rows(1 + table.rows);
  for (std::size_t c = 0; c < table.columns.size(); ++c) {
    const DataTable::Column& column = table.columns[c];
    Curve curve{c == 2 ? "all" : column.name.substr(column.name.find('_') + 1),
                {},
                {},
                Curve::Style::marked};
    for (std::size_t i = 0; i < table.rows; ++i) {
      curve.x.push_back(sweep.points[i].frequency);
      curve.y.push_back(column.number(i));
    }
    if (std::ranges::max(curve.y) == 0 && c > 2) continue;
    rows[0].push_back(c == 2 ? column.name : curve.label);
    for (std::size_t i = 0; i < table.rows; ++i)
      rows[i + 1].push_back(engineering(curve.y[i], c == 0 ? "Hz" : c == 1 ? "H" : "\u03a9"));
    if (c > 0) (c == 1 ? inductance : resistance).curves.push_back(curve);
  }
  std::string body =
      html_paragraph(fmt::format("A settled sine of {:g} A on a steady {:g} A, at {:.3g} K, {} "
                                 "screening. The capacitance to ground is left out.",
                                 sweep.sine.amplitude, sweep.sine.current,
                                 run.initial_temperature(0), run.screens ? "with" : "without"));
  for (const std::string& warning : sweep.warnings) body += html_paragraph(warning, "warning");
  return html_page("Impedance: " + run.title(),
                   body + html_charts(to_svg(inductance) + to_svg(resistance)) + html_table(rows));
}

}  // namespace

void publish_impedance(const RunPlan& run, const ImpedanceSweep& sweep, const Path& folder) {
  const DataTable table = impedance_table(sweep.points);
  Json summary{{"format_version", results_version},
               {"version", version()},
               {"amplitude", sweep.sine.amplitude},
               {"current", sweep.sine.current},
               {"warnings", sweep.warnings}};
  for (const DataTable::Column& column : table.columns) {
    for (std::size_t i = 0; i < table.rows; ++i)
      summary["impedance"][column.name].push_back(column.number(i));
  }
  const FolderLock lock(folder);
  for (const std::string_view file : {impedance_file, summary_file, page_file})
    require_apart(folder / file, run.notes);
  Staging staging;
  write_csv(table, staging.add(folder / impedance_file));
  staging.add(folder / summary_file, to_text(summary));
  staging.add(folder / page_file, impedance_page(run, sweep));
  staging.publish();
}

}  // namespace rohf
