#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "host/fit/one_point.hpp"
#include "host/write/chart.hpp"
#include "host/write/fit_files.hpp"
#include "host/write/page.hpp"

namespace rohf {
namespace {

/// The runs, in groups that agree in one member to three digits, each sorted by another.
std::map<double, std::vector<std::size_t>> group_runs(const std::vector<Reference>& runs,
                                                      double Reference::*same,
                                                      double Reference::*rising) {
  std::map<double, std::vector<std::size_t>> groups;
  for (std::size_t r = 0; r < runs.size(); ++r) {
    groups[parse_number(fmt::format("{:.3g}", runs[r].*same)).value_or(0)].push_back(r);
  }
  for (auto& [value, group] : groups) {
    std::stable_sort(group.begin(), group.end(), [&](std::size_t a, std::size_t b) {
      return runs[a].*rising < runs[b].*rising;
    });
  }
  return groups;
}

std::string error_charts(const Fit& fit) {
  Chart flux{"Error of the flux", "frequency (Hz)", "error (%)", {}, true};
  Chart loss{"Error of the loss per cycle", "frequency (Hz)", "error (%)", {}, true};
  for (const auto& [amplitude, group] :
       group_runs(fit.runs, &Reference::amplitude, &Reference::frequency)) {
    for (Chart* chart : {&flux, &loss}) {
      chart->curves.push_back({fmt::format("{:g} A", amplitude), {}, {}, Curve::Style::marked});
    }
    for (const std::size_t r : group) {
      const RunError& error = fit.sweep[fit.chosen].errors[r];
      flux.curves.back().x.push_back(fit.runs[r].frequency);
      flux.curves.back().y.push_back(100 * error.flux);
      if (!error.loss) continue;
      loss.curves.back().x.push_back(fit.runs[r].frequency);
      loss.curves.back().y.push_back(100 * *error.loss);
    }
  }
  return to_svg(flux) + (fit.sweep[fit.chosen].summary.mean_loss ? to_svg(loss) : "");
}

std::string sweep_chart(const Fit& fit) {
  Curve flux{"flux", {}, {}, Curve::Style::marked};
  Curve loss{"loss", {}, {}, Curve::Style::marked};
  for (const FittedChain& chain : fit.sweep) {
    flux.x.push_back(static_cast<double>(chain.cells.size()));
    flux.y.push_back(100 * chain.summary.mean_flux);
    if (chain.summary.mean_loss) loss.y.push_back(100 * *chain.summary.mean_loss);
  }
  loss.x = flux.x;
  return to_svg({"Error against cells", "cells", "mean error (%)",
                 loss.y.empty() ? std::vector{flux} : std::vector{flux, loss}});
}

std::string run_charts(const Fit& fit) {
  std::string html;
  for (const auto& [frequency, group] :
       group_runs(fit.runs, &Reference::frequency, &Reference::amplitude)) {
    Chart loops{fmt::format("Flux at {:g} Hz", frequency), "current (A)", "flux (Wb/m)"};
    Chart power{fmt::format("Power at {:g} Hz", frequency), "time (s)", "power (W/m)"};
    for (const std::size_t r : group) {
      const Reference& run = fit.runs[r];
      const PointResponse model =
          run_point(fit.strand, drive_of(run, fit.strand), {.backend = Backend::cpu, .threads = 1});
      const std::string label = fmt::format("{:.4g} A", run.amplitude);
      const int colour = static_cast<int>(loops.curves.size() / 2);
      loops.curves.push_back(
          {label, run.current, model[Quantity::flux], Curve::Style::solid, colour});
      loops.curves.push_back({"", run.current, run.flux, Curve::Style::dashed, colour});
      power.curves.push_back(
          {label, run.time, model[Quantity::p_total], Curve::Style::solid, colour});
      power.curves.push_back({"", run.time, run.power, Curve::Style::dashed, colour});
    }
    html += to_svg(loops) + to_svg(power);
  }
  return html;
}

std::string cell_table(const Strand& strand) {
  std::vector<std::vector<std::string>> rows{{"coercivity (A)", "weight", "time constant (s)"}};
  for (const Cell& cell : strand.cells) {
    rows.push_back({fmt::format("{:.5g}", cell.coercivity), fmt::format("{:.4g}", cell.weight),
                    fmt::format("{:.4g}", cell.time_constant)});
  }
  return html_table(rows);
}

}  // namespace

std::string fit_page(const Fit& fit) {
  std::string body;
  for (const std::string& warning : fit.warnings) body += html_paragraph(warning, "warning");
  body += "<h2>Errors</h2>\n" + html_table(fit_table(fit)) +
          html_charts(error_charts(fit) + (fit.sweep.size() > 1 ? sweep_chart(fit) : ""));
  body += "<h2>Cells</h2>\n" + cell_table(fit.strand);
  body += "<h2>Loops and power</h2>\n" +
          html_paragraph("Solid lines are the fitted chain, and dashed lines the references.",
                         "aside") +
          html_charts(run_charts(fit));
  return html_page(fmt::format("A chain of {} cells, fitted to {} runs", fit.strand.cells.size(),
                               fit.runs.size()),
                   body);
}

}  // namespace rohf
