#include <algorithm>
#include <numeric>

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
  for (const LossColumn& column : columns) {
    const double share = total.total() > 0 ? column.of(total) / total.total() : 0;
    html += fmt::format(
        "<tr><td>{}</td><td>{}</td><td>{:.1f} %</td><td><meter "
        "value=\"{:.4f}\"></meter></td><td>{}</td></tr>\n",
        column.name(), engineering(column.of(total), "J"), 100 * share, share,
        escaped(row_of(*column.kind).cause));
  }
  return html + "</table></div>\n";
}

std::string margin_of(const Results& results) {
  const Loads::Moment& peak = results.margin();
  const std::string margin =
      peak.load <= 1 ? fmt::format("The least margin to Ic is {:.1f} %", 100 * (1 - peak.load))
      : peak.load < 1000
          ? fmt::format("There is no margin to Ic: the current reaches {:.3g} times it", peak.load)
          : "There is no margin to Ic: a strand is normal";
  return html_paragraph(fmt::format("{}, at {:g} s in {}.", margin, peak.time,
                                    results.run.coil.describe(peak.point)));
}

std::string headline_figures(const Results& results) {
  std::string html = results.discharge ? discharge_overview(results) : cycle_overview(results);
  for (const std::string& warning : results.warnings) html += html_paragraph(warning, "warning");
  return html;
}

std::string loss_figures(const Results& results) {
  return html_paragraph(fmt::format("The coil loses {} from {:g} to {:g} s.",
                                    engineering(results.loss.total().total(), "J"), results.time(0),
                                    results.end())) +
         split_table(results) + margin_of(results);
}

std::string overview(const Results& results) {
  const RunPlan& run = results.run;
  std::string html = headline_figures(results);
  if (results.run.cell_length > 0) html += "<h2>The normal zones</h2>\n" + normal_zones(results);
  if (results.discharge) html += "<h2>Energy</h2>\n" + discharge_account(results);
  html += loss_figures(results);
  if (results.step_check) html += html_paragraph(results.step_check->describe());
  std::vector<std::string> left_out;
  for (const Mechanism mechanism : mechanisms) {
    if (!run.losses.has(mechanism))
      left_out.push_back(fmt::format("the {} losses, ", name(mechanism)));
  }
  html += html_paragraph(fmt::format("Of what else heats a magnet, {}{}losses in the iron and in "
                                     "other metal are not included.",
                                     join(left_out, ""), left_out.empty() ? "" : "and "),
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
  Chart current{"Current", "time (s)", "current (A)"};
  for (const Circuit& circuit : run.circuits) {
    if (run.circuits.size() > 1)
      current.curves.push_back({circuit.name, times, series.column("current_" + circuit.name)});
  }
  if (current.curves.empty())
    current.curves.push_back(
        {run.circuits.empty() ? "first point" : "", times, series.column("current")});
  std::vector<Ledger> powers;
  Curve load{"", times, {}};
  for (std::size_t sample = 0; sample < times.size(); ++sample) {
    powers.push_back(series.balance(sample).power);
    load.y.push_back(std::min(series.balance(sample).peak_load, 2.0));
  }
  std::string html =
      (results.discharge ? discharge_charts(results) : to_svg(current) + cycle_charts(results)) +
      to_svg({"Power in the whole coil", "time (s)", "power (W)", loss_curves(run, times, powers)});
  if (!results.discharge)
    html += to_svg({"The most loaded strand", "time (s)", "|I| / Ic (cut off at 2)", {load}});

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
  return R"(<div class="rohf"><style>.rohf .headline th { display: none; } .rohf td, .rohf th { text-align: left; }
.rohf .warning { border-left: 4px solid #d4a72c; padding-left: 0.6em; }
.rohf .charts { display: flex; flex-wrap: wrap; } .rohf svg { width: 460px; height: auto; }</style>
)" + headline_figures(results) +
         loss_figures(results) + curves(results) + "</div>\n";
}

std::string run_page(const Results& results) {
  std::string body = overview(results) + "<h2>Map</h2>\n" + live_map(results) +
                     html_paragraph(
                         "Losses are each strand's mean over its length. Where strands hide one "
                         "another, the one with the most loss is shown.",
                         "aside") +
                     "<h2>Curves</h2>\n" + curves(results) + field_error_section(results) +
                     "<h2>Totals by block</h2>\n" + block_table(results) +
                     "<h2>The strands with the most loss</h2>\n" + hottest_table(results);
  if (const auto read = reading_table(results.run.notes); read.size() > 1) {
    body += "<h2>What was read</h2>\n" + html_table(read, "words");
  }
  return html_page(
      (results.discharge ? "Discharge: " : "Losses: ") + results.run.source.stem().string(), body,
      std::string(loss_picture_script) +
          std::string(results.run.cell_length > 0 ? normal_zones_script : ""));
}

}  // namespace rohf
