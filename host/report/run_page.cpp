#include <algorithm>
#include <numeric>

#include "host/report/chart.hpp"
#include "host/report/page.hpp"
#include "host/report/run_files.hpp"
#include "host/run/warnings.hpp"

namespace rohf {
namespace {

using Row = std::vector<std::string>;

Row with_energies(Row row, const Energy& energy) {
  for (const double value : {energy.hysteresis, energy.eddy, energy.joule, energy.total()}) {
    row.push_back(fmt::format("{:.4g}", value));
  }
  return row;
}

Row with_energy_titles(Row row, std::string_view unit) {
  for (const char* name : {"hysteresis", "eddy", "Joule", "total"}) {
    row.push_back(fmt::format("{} ({})", name, unit));
  }
  return row;
}

std::vector<Curve> loss_curves(const std::vector<double>& x, const std::vector<Energy>& losses) {
  std::vector<Curve> curves{{"hysteresis", x, {}},
                            {"eddy", x, {}},
                            {"Joule", x, {}},
                            {"total", x, {}, Curve::Style::dashed}};
  for (const Energy& loss : losses) {
    const std::array values{loss.hysteresis, loss.eddy, loss.joule, loss.total()};
    for (std::size_t c = 0; c < values.size(); ++c) curves[c].y.push_back(values[c]);
  }
  return curves;
}

std::string overview(const Results& results) {
  const Case& run = results.run;
  const Energy total = results.loss.total();
  std::string html = html_paragraph(
      fmt::format("The coil loses {:.4g} J from {:g} to {:g} s: {:.4g} J by hysteresis, {:.4g} J "
                  "by eddy currents and {:.4g} J by Joule heating.",
                  total.total(), run.times.front(), run.times.back(), total.hysteresis, total.eddy,
                  total.joule));
  const std::size_t sample = results.most_loaded_sample();
  const Totals peak = results.series.totals(sample);
  const std::string margin =
      peak.peak_load <= 1
          ? fmt::format("The least margin to Ic is {:.1f} %", 100 * (1 - peak.peak_load))
      : peak.peak_load < 1000
          ? fmt::format("There is no margin to Ic: the current reaches {:.3g} times it",
                        peak.peak_load)
          : "There is no margin to Ic: a strand is normal";
  html += html_paragraph(fmt::format("{}, at {:g} s in {}.", margin, run.times[sample],
                                     describe_point(run.coil, peak.peak_point)));
  if (results.step_check) html += html_paragraph(results.step_check->describe());
  for (const std::string& warning : results.warnings) html += html_paragraph(warning, "warning");
  html += html_paragraph(
      "These are the losses due to the transport current. Magnetisation and coupling losses due to "
      "the changing field, "
      "and losses between strands or in the iron, are not included.",
      "aside");
  return html +
         html_paragraph(fmt::format("{} points, {} steps, {} precision, on {}.", run.coil.points(),
                                    run.steps(), name(results.options.precision), results.hardware),
                        "aside");
}

std::string curves(const Results& results) {
  const Case& run = results.run;
  Chart current{"Current", "time (s)", "current (A)"};
  for (std::size_t c = 0; c < results.currents.size(); ++c) {
    current.curves.push_back({run.circuits.empty()      ? "first point"
                              : run.circuits.size() > 1 ? run.circuits[c].name
                                                        : "",
                              run.times, results.currents[c]});
  }
  std::vector<Energy> powers;
  Curve load{"", run.times, {}};
  for (std::size_t sample = 0; sample < run.times.size(); ++sample) {
    const Totals totals = results.series.totals(sample);
    powers.push_back({totals.p_hysteresis, totals.p_eddy, totals.p_joule});
    load.y.push_back(std::min(totals.peak_load, 2.0));
  }
  std::string html =
      to_svg(current) +
      to_svg({"Power in the whole coil", "time (s)", "power (W)", loss_curves(run.times, powers)}) +
      to_svg({"The most loaded strand", "time (s)", "|I| / Ic (cut off at 2)", {load}});

  std::vector<double> z;
  std::vector<Energy> losses;
  for (const LossTally::Bin& bin : results.loss.along_z()) {
    z.push_back(bin.z);
    losses.push_back(bin.per_metre);
  }
  return z.size() < 2 ? html
                      : html + to_svg({"Loss along the length", "z (m)", "loss of the coil (J/m)",
                                       loss_curves(z, losses)});
}

std::string block_table(const Results& results) {
  const Case& run = results.run;
  const std::vector<Energy> blocks = results.loss.by_block();
  std::vector<Row> rows{with_energy_titles({"block", "strand"}, "J")};
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    rows.push_back(with_energies(
        {run.coil.blocks[b].name, run.strand_names[run.strand_of_block[b]]}, blocks[b]));
  }
  rows.push_back(with_energies({"all", ""}, results.loss.total()));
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
      with_energy_titles({"block", "conductor", "strand", "x (mm)", "y (mm)"}, "J/m")};
  for (const std::size_t s : std::span(order.begin(), shown)) {
    const Site& site = coil.sites[s];
    rows.push_back(with_energies(
        {coil.blocks[site.block].name, std::to_string(site.conductor), std::to_string(site.strand),
         fmt::format("{:.2f}", 1e3 * site.x), fmt::format("{:.2f}", 1e3 * site.y)},
        results.loss.of_site(s)));
  }
  return html_table(rows);
}

}  // namespace

std::string run_page(const Results& results, const std::string& picture) {
  const std::string body = fmt::format(R"({}<h2>Loss map</h2>
<p><label>Component <select id="component"><option>total<option>hysteresis<option>eddy<option>joule</select></label>
<label>Scale <select id="scale"><option>linear<option>log</select></label></p>
{}<div id="hover"></div>
<p class="aside">Each strand's mean over its length. Where strands hide one another, the hottest is shown.</p>
<h2>Curves</h2>
{}<h2>Totals by block</h2>
{}<h2>The hottest strands</h2>
{})",
                                       overview(results), picture, curves(results),
                                       block_table(results), hottest_table(results));
  return html_page("Losses: " + results.run.source.stem().string(), body, loss_picture_script);
}

}  // namespace rohf
