#include <algorithm>
#include <numeric>

#include "host/write/chart.hpp"
#include "host/write/page.hpp"
#include "host/write/run_files.hpp"

namespace rohf {
namespace {

std::string account_table(const EnergyAccount& account) {
  std::vector<std::vector<std::string>> rows{{"energy", "J", "share"}};
  for (const auto& [what, energy] :
       {std::pair{"in the magnet at the start", account.magnet_at_start},
        {"in the capacitor at the start", account.capacitor_at_start},
        {"taken by the dump resistor", account.dump},
        {"taken by the CLIQ unit's resistor", account.cliq_resistor},
        {"taken by the loop's resistance", account.loop_resistor},
        {"lost in the coil", account.coil},
        {"left in the magnet", account.magnet_left},
        {"left in the capacitor", account.capacitor_left},
        {"not accounted for", account.error() * account.at_start()}}) {
    if (energy != 0)
      rows.push_back({what, fmt::format("{:.0f}", energy),
                      fmt::format("{:.2f} %", 100 * energy / account.at_start())});
  }
  return html_table(rows);
}

Chart currents_chart(const Results& results, const std::vector<double>& times) {
  const std::vector<double> outside = results.series.column("current");
  if (!results.run.discharge->cliq)
    return {"Current", "time (s)", "current (A)", {{"", times, outside}}};
  const std::vector<double> unit = results.series.column("current_cliq");
  std::vector<double> inside(times.size());
  std::ranges::transform(outside, unit, inside.begin(), std::plus());
  return {"Currents",
          "time (s)",
          "current (A)",
          {{"outside the unit's blocks", times, outside},
           {"in its blocks", times, inside},
           {"CLIQ unit", times, unit}}};
}

Chart quench_chart(const DischargeResults& discharge) {
  std::vector<double> times;
  for (const std::optional<double>& time : discharge.quench_times) {
    if (time) times.push_back(*time);
  }
  std::ranges::sort(times);
  std::vector<double> counts(times.size());
  std::iota(counts.begin(), counts.end(), 1);
  return {fmt::format("Turns that have quenched, of {}", discharge.quench_times.size()),
          "time (s)",
          "turns",
          {{"", times, counts, Curve::Style::marked}}};
}

}  // namespace

std::string discharge_overview(const Results& results) {
  const DischargeResults& discharge = *results.discharge;
  const Coil& coil = results.run.coil;
  const Site& site = coil.sites[discharge.hottest_site];
  const auto quenched = std::ranges::count_if(discharge.quench_times,
                                              [](const auto& time) { return time.has_value(); });
  std::string text = fmt::format(
      "The hottest strand reaches {:.1f} K, at {:.4g} s in block {}, conductor {}, strand {}. ",
      discharge.hottest, discharge.hottest_time, cite(coil.blocks[site.block].name), site.conductor,
      site.strand);
  text += discharge.first_quench ? fmt::format(
                                       "{} of {} turns quench, the first at {:.3g} ms, and the "
                                       "coil ends with {:.4g} Ohm. ",
                                       quenched, discharge.quench_times.size(),
                                       1e3 * *discharge.first_quench, discharge.resistance)
                                 : "No turn quenches. ";
  text += fmt::format(
      "The quench integral from t = 0 is {:.4g} MA\u00b2s. The inductance in air is {:.4g} mH.",
      1e-6 * discharge.quench_integral, 1e3 * discharge.inductance);
  return html_paragraph(text) + account_table(discharge.account) +
         html_paragraph(
             "There is no helium, and no heat flows along the length: a quench spreads only across "
             "the turns.",
             "aside");
}

std::string discharge_charts(const Results& results) {
  const DischargeResults& discharge = *results.discharge;
  const std::vector<double> times = results.series.column("time");
  const auto against_time = [&](const char* title, const char* label, const char* column) {
    return to_svg({title, "time (s)", label, {{"", times, results.series.column(column)}}});
  };
  std::string html = to_svg(currents_chart(results, times)) +
                     against_time("The hottest strand", "temperature (K)", "hottest") +
                     against_time("The coil's resistance", "resistance (Ohm)", "resistance");
  if (discharge.first_quench) html += to_svg(quench_chart(discharge));
  if (discharge.ground_voltages.empty()) return html;
  std::vector<double> places(discharge.ground_voltages.size());
  std::iota(places.begin(), places.end(), 0);
  return html + against_time("The highest voltage to ground", "voltage (V)", "voltage_to_ground") +
         to_svg({fmt::format("Voltage to ground along the winding, at {:.3g} s",
                             discharge.ground_time),
                 "turns from the start",
                 "voltage (V)",
                 {{"", places, discharge.ground_voltages}}});
}

}  // namespace rohf
