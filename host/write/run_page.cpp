#include <algorithm>
#include <numeric>

#include "host/run/misfit.hpp"
#include "host/write/chart.hpp"
#include "host/write/field_errors.hpp"
#include "host/write/loss_picture.hpp"
#include "host/write/normal_zones.hpp"
#include "host/write/page.hpp"
#include "host/write/run_files.hpp"

namespace rohf {
namespace {

using Row = std::vector<std::string>;

Row with_energies(const RunPlan& run, Row row, const Ledger& energy) {
  for (const LossColumn& column : shown_columns(run.losses))
    row.push_back(fmt::format("{:.4g}", column.of(energy)));
  return row;
}

Row with_energy_titles(const RunPlan& run, Row row, std::string_view unit) {
  for (const LossColumn& column : shown_columns(run.losses))
    row.push_back(fmt::format("{} ({})", column.name(), unit));
  return row;
}

std::vector<Curve> loss_curves(const RunPlan& run, const std::vector<double>& x,
                               const std::vector<Ledger>& losses) {
  std::vector<Curve> curves;
  for (const LossColumn& column : shown_columns(run.losses)) {
    Curve& curve =
        curves.emplace_back(Curve{std::string(column.name()),
                                  x,
                                  {},
                                  column.kind ? Curve::Style::solid : Curve::Style::dashed,
                                  column.kind ? loss_index(*column.kind) : loss_count});
    for (const Ledger& loss : losses) curve.y.push_back(column.of(loss));
  }
  return curves;
}

/// The kinds of loss, the largest first.
std::string split_table(const Results& results) {
  const Ledger total = results.loss.total();
  std::vector<LossColumn> columns = shown_columns(results.run.losses);
  columns.pop_back();
  std::ranges::stable_sort(columns, std::greater(),
                           [&](const LossColumn& column) { return column.of(total); });
  std::string html =
      "<div class=\"scroll\"><table "
      "class=\"split\">\n<tr><th>loss</th><th>energy</th><th>share</th><th></th><th>due "
      "to</th></tr>\n";
  const auto add = [&](std::string_view name, double energy, std::string_view cause) {
    const double share = results.total_loss() > 0 ? energy / results.total_loss() : 0;
    html += fmt::format(
        "<tr><td>{}</td><td>{}</td><td>{:.1f} %</td><td><meter "
        "value=\"{:.4f}\"></meter></td><td>{}</td></tr>\n",
        name, engineering(energy, "J"), 100 * share, share, escaped(cause));
  };
  for (const LossColumn& column : columns)
    add(column.name(), column.of(total), row_of(*column.kind).cause);
  if (results.metal)
    add("metal", results.metal->energy(), "eddy currents in the metal around the coil");
  return html + "</table></div>\n";
}

std::string margin_of(const Results& results) {
  const Loads::Moment& peak = results.margin();
  const std::string load =
      peak.load <= 1
          ? fmt::format("The most loaded strand carries {:.1f} % of the Ic in its own field",
                        100 * peak.load)
      : peak.load < 1000
          ? fmt::format("There is no margin to Ic: the current reaches {:.3g} times it", peak.load)
          : "There is no margin to Ic: a strand is normal";
  return html_paragraph(
      fmt::format("{}, at {:g} s in {}.{}", load, peak.time, results.run.coil.describe(peak.point),
                  peak.load <= 1 ? " The margin on the load line is less than that suggests, since "
                                   "the field rises with the current."
                                 : ""));
}

std::string power_chart(const Results& results) {
  const Series& series = results.series;
  std::vector<Ledger> powers;
  for (std::size_t sample = 0; sample < series.rows(); ++sample)
    powers.push_back(series.balance(sample).power);
  Chart chart{"Power in the whole coil", "time (s)", "power (W)",
              loss_curves(results.run, series.column("time"), powers)};
  chart.curves.back().y = series_column(series, "p_total");
  if (series.has("p_metal"))
    chart.curves.push_back(
        {"metal", chart.curves[0].x, series.column("p_metal"), Curve::Style::marked, 7});
  chart.log_y = true;
  return to_svg(chart);
}

std::string first_charts(const Results& results) {
  if (results.discharge) return html_charts(first_discharge_charts(results));
  const std::vector<Circuit>& circuits = results.run.circuits;
  std::vector<std::pair<std::string, std::string>> columns;
  for (const Circuit& circuit : circuits) {
    if (circuits.size() > 1) columns.emplace_back(circuit.name, "current_" + circuit.name);
  }
  if (columns.empty()) columns.emplace_back(circuits.empty() ? "first point" : "", "current");
  return html_charts(time_chart(results, "Current", "current (A)", columns) + power_chart(results));
}

std::string first_screen(const Results& results) {
  std::string html = what_was_run(results) + key_figures(results) + cycle_overview(results);
  for (const std::string& warning : results.warnings) html += html_paragraph(warning, "warning");
  html += first_charts(results);
  if (results.run.assumptions.empty()) return html;
  html += "<div class=\"assumed\"><b>Assumed</b><ul>\n";
  for (const std::string& sentence : results.run.assumptions)
    html += "<li>" + escaped(sentence) + "</li>\n";
  return html + "</ul></div>\n";
}

std::string loss_figures(const Results& results) {
  return html_paragraph(fmt::format("The coil loses {} from {:g} to {:g} s.",
                                    engineering(results.total_loss(), "J"), results.time(0),
                                    results.end())) +
         split_table(results) + margin_of(results);
}

std::string losses_and_steps(const Results& results) {
  const RunPlan& run = results.run;
  std::string html = (results.discharge ? discharge_account(results) : "") + loss_figures(results);
  if (results.step_check) html += html_paragraph(results.step_check->describe());
  std::vector<std::string> left_out;
  for (const Mechanism mechanism : mechanisms) {
    if (!run.losses.has(mechanism))
      left_out.push_back(fmt::format("the {} losses, ", name(mechanism)));
  }
  html += html_paragraph(
      fmt::format("Of what else heats a magnet, {}{}losses in the iron and in "
                  "{} are not included.",
                  join(left_out, ""), left_out.empty() ? "" : "and ",
                  run.metal.empty() ? "other metal" : "metal that the case does not name"),
      "aside");
  return html +
         html_paragraph(
             fmt::format(
                 "{} points, {} steps, {} precision, on {}.{}", run.coil.points(), results.steps,
                 name(results.options.precision), results.hardware,
                 results.step_error
                     ? fmt::format(" The steps leave the loss about {:.2f} % from its limit.",
                                   100 * std::abs(*results.step_error))
                     : ""),
             "aside");
}

std::string curves(const Results& results) {
  const RunPlan& run = results.run;
  const Series& series = results.series;
  const std::vector<double> times = series.column("time");
  std::string html =
      results.discharge ? discharge_charts(results) + power_chart(results) : cycle_charts(results);
  if (!results.discharge) {
    Curve load{"", times, series.column("peak_load")};
    for (double& own : load.y) own = std::min(own, 2.0);
    html += to_svg({"The most loaded strand", "time (s)", "|I| / Ic (cut off at 2)", {load}});
  }
  for (const Measured& measured : run.measured)
    html += time_chart(results, measured.column + ", with its measurement", measured.column,
                       {{"", measured.column}});
  std::vector<double> z;
  std::vector<Ledger> losses;
  for (const LossTally::Bin& bin : results.loss.along_z()) {
    z.push_back(bin.z);
    losses.push_back(bin.per_metre);
  }
  if (z.size() > 1)
    html += to_svg(
        {"Loss along the length", "z (m)", "loss of the coil (J/m)", loss_curves(run, z, losses)});
  return html_charts(html);
}

std::string block_table(const Results& results) {
  const RunPlan& run = results.run;
  const std::vector<Ledger> blocks = results.loss.by_block();
  std::vector<Row> rows{with_energy_titles(run, {"block", "strand"}, "J")};
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    rows.push_back(with_energies(
        run, {run.coil.blocks[b].name, run.strand_names[run.strand_of_block[b]]}, blocks[b]));
  }
  rows.push_back(with_energies(run, {"all", ""}, results.loss.total()));
  return html_table(rows);
}

std::string hottest_table(const Results& results) {
  const Coil& coil = results.run.coil;
  std::vector<std::size_t> order(coil.sites.size());
  std::iota(order.begin(), order.end(), 0);
  const auto shown = order.begin() + std::min<std::ptrdiff_t>(10, std::ssize(order));
  std::partial_sort(order.begin(), shown, order.end(), [&](std::size_t a, std::size_t b) {
    return std::pair(results.loss.of_site(a).total(), b) >
           std::pair(results.loss.of_site(b).total(), a);
  });
  std::vector<Row> rows{
      with_energy_titles(results.run, {"block", "conductor", "strand", "x (mm)", "y (mm)"}, "J/m")};
  for (const std::size_t s : std::span(order.begin(), shown)) {
    const Site& site = coil.sites[s];
    rows.push_back(with_energies(
        results.run,
        {coil.blocks[site.block].name, std::to_string(site.conductor), std::to_string(site.strand),
         fmt::format("{:.2f}", 1e3 * site.x), fmt::format("{:.2f}", 1e3 * site.y)},
        results.loss.of_site(s)));
  }
  return html_table(rows);
}

}  // namespace

std::string run_card(const Results& results) {
  return html_card(first_screen(results) + loss_figures(results) + curves(results));
}

std::string run_page(const Results& results) {
  std::string body = first_screen(results);
  if (results.discharge) body += "<h2>Times and voltages</h2>\n" + discharge_sequence(results);
  body += "<h2>Curves</h2>\n" + curves(results);
  if (results.run.cell_length > 0) body += "<h2>The normal zones</h2>\n" + normal_zones(results);
  body += "<h2>Energy</h2>\n" + losses_and_steps(results) + "<h2>Map</h2>\n" + live_map(results) +
          html_paragraph(
              "Losses are each strand's mean over its length. Where strands hide one "
              "another, the one with the most loss is shown.",
              "aside") +
          metal_section(results) + field_error_section(results) + "<h2>Totals by block</h2>\n" +
          block_table(results) + "<h2>The strands with the most loss</h2>\n" +
          hottest_table(results);
  if (const auto read = reading_table(results.run.notes); read.size() > 1) {
    body += "<h2>What was read</h2>\n" + html_table(read, "words");
  }
  return html_page(!results.run.name.empty() ? results.run.name
                                             : (!results.discharge             ? "Losses: "
                                                : results.run.quenches.empty() ? "Discharge: "
                                                                               : "Quench: ") +
                                                   results.run.title(),
                   body,
                   std::string(loss_picture_script) +
                       std::string(results.run.cell_length > 0 ? normal_zones_script : ""));
}

}  // namespace rohf
