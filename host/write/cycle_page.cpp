#include "host/run/cycles.hpp"
#include "host/write/chart.hpp"
#include "host/write/page.hpp"
#include "host/write/run_files.hpp"

namespace rohf {
namespace {

std::string state_of(const Results& results, std::span<const Cycle> cycles) {
  if (results.heat && results.loads.first_above) return "the coil quenches";
  return has_settled(results, cycles) ? "settled" : "not settled";
}

}  // namespace

std::string cycle_headline(const Results& results) {
  std::vector<std::string> parts;
  if (const std::vector<Cycle> cycles = cycles_of(results); !cycles.empty()) {
    parts.push_back(fmt::format("Last cycle: {}, {}.", engineering(cycles.back().loss(), "J"),
                                state_of(results, cycles)));
  }
  if (results.heat)
    parts.push_back(fmt::format("Hottest: {:.2f} K. Least temperature margin: {:.2f} K.",
                                results.heat->hottest, results.heat->least_margin));
  return join(parts, " ");
}

std::string cycle_overview(const Results& results) {
  const Coil& coil = results.run.coil;
  std::vector<std::vector<std::string>> rows{{"", "", ""}};
  if (const std::vector<Cycle> cycles = cycles_of(results); !cycles.empty()) {
    const Cycle& last = cycles.back();
    const auto [power, a_metre] = mean_power(coil, last);
    rows.push_back({"Loss a cycle", engineering(last.loss(), "J"),
                    fmt::format("in cycle {}; {}", cycles.size(), state_of(results, cycles))});
    rows.push_back({"Mean power", a_metre ? engineering(*a_metre, "W/m") : engineering(power, "W"),
                    a_metre ? engineering(power, "W") + " in the whole coil" : ""});
    if (results.heat)
      rows.push_back({"Mean temperature", fmt::format("{:.3f} K", last.mean_temperature),
                      "over the coil and that cycle"});
  }
  if (const std::optional<HeatResults>& heat = results.heat) {
    rows.push_back({"Hottest", fmt::format("{:.3f} K", heat->hottest),
                    fmt::format("in {}, at {:g} s",
                                coil.name_turns(std::array<std::size_t, 1>{
                                    coil.sites[heat->hottest_site].turn}),
                                heat->hottest_time)});
    rows.push_back({"Least temperature margin", fmt::format("{:.2f} K", heat->least_margin),
                    "in " + coil.name_turns({&heat->margin_turn, 1})});
    rows.push_back(
        {"Heat to the bath", engineering(heat->to_bath, "J"),
         fmt::format("{} stay in the coil, and {:.2f} % of the loss is not accounted for",
                     engineering(heat->absorbed, "J"), 100 * std::abs(heat->error()))});
  }
  return rows.size() > 1 ? html_table(rows, "words headline") : "";
}

std::string cycle_charts(const Results& results) {
  std::string html;
  if (results.heat) {
    const std::vector<double> times = results.series.column("time");
    const auto curve = [&](const char* label, const char* column) {
      return Curve{label, times, results.series.column(column)};
    };
    html += to_svg({"Temperatures",
                    "time (s)",
                    "temperature (K)",
                    {curve("hottest strand", "hottest"), curve("mean", "mean_temperature")}}) +
            to_svg({"The least temperature margin",
                    "time (s)",
                    "margin (K)",
                    {curve("", "temperature_margin")}});
  }
  Curve loss{"loss", {}, {}, Curve::Style::marked};
  Curve to_bath{"to the bath", {}, {}, Curve::Style::marked};
  for (const Cycle& cycle : cycles_of(results)) {
    to_bath.x.push_back(loss.x.emplace_back(loss.x.size() + 1));
    loss.y.push_back(cycle.loss());
    to_bath.y.push_back(cycle.to_bath);
  }
  if (loss.x.size() < 2) return html;
  return html + to_svg({"Energy a cycle", "cycle", "energy (J)",
                        results.heat ? std::vector{loss, to_bath} : std::vector{loss}});
}

}  // namespace rohf
