#include <algorithm>
#include <numeric>

#include "host/write/chart.hpp"
#include "host/write/page.hpp"
#include "host/write/run_files.hpp"

namespace rohf {
namespace {

Chart currents_chart(const Results& results, const std::vector<double>& times) {
  const Series& series = results.series;
  Chart chart{"Currents", "time (s)", "current (A)"};
  const auto add = [&](const std::string& label, const std::string& column) {
    chart.curves.push_back({label, times, series.column(column)});
  };
  const std::size_t units = results.run.discharge ? results.run.discharge->cliqs.size() : 0;
  if (units > 0) add("through the leads", "current");
  for (std::size_t s = 0; units > 0 && series.has(fmt::format("current_section_{}", s + 1)); ++s) {
    const std::string column = fmt::format("current_section_{}", s + 1);
    if (s > 0 || std::abs(series.column(column).back() - series.column("current").back()) >
                     1e-6 * std::abs(results.run.discharge->current))
      add(units == 1 ? "in the unit's blocks" : fmt::format("section {}", s + 1), column);
  }
  for (std::size_t unit = 0; unit < units; ++unit)
    add(units == 1 ? "CLIQ unit" : fmt::format("CLIQ unit {}", unit + 1),
        unit == 0 ? "current_cliq" : fmt::format("current_cliq_{}", unit + 1));
  // A solver's sections, and what it has noted.
  for (const std::string& column : series.names) {
    if (!results.run.discharge && column.starts_with("current_")) add(column.substr(8), column);
  }
  if (units == 0 && (results.run.discharge || results.run.sections.size() == 1))
    add(chart.curves.empty() ? "" : "magnet", "current");
  return chart;
}

std::string quench_integral_of(const DischargeResults& discharge) {
  return engineering(discharge.quench_integral, "A\u00b2s");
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

std::string discharge_headline(const Results& results) {
  const DischargeResults& discharge = *results.discharge;
  const std::string to_ground =
      discharge.ground_voltages.empty()
          ? ""
          : fmt::format(", {} to ground", engineering(discharge.peak_to_ground(), "V"));
  return fmt::format("Hottest: {:.1f} K. Quench integral: {}. Peak voltage: {} at the leads{}.",
                     discharge.hottest, quench_integral_of(discharge),
                     engineering(discharge.peak_voltage, "V"), to_ground);
}

std::string discharge_overview(const Results& results) {
  const DischargeResults& discharge = *results.discharge;
  const Coil& coil = results.run.coil;
  const Site& site = coil.sites[discharge.hottest_site];
  std::vector<std::vector<std::string>> rows{
      {"", "", ""},
      {"Hot spot", fmt::format("{:.1f} K", discharge.hottest),
       fmt::format("in block {}, conductor {}, at z = {:.3g} m, after {}",
                   coil.blocks[site.block].name, site.conductor, discharge.hottest_z,
                   engineering(discharge.hottest_time, "s"))},
      {"Quench integral", quench_integral_of(discharge),
       "from " + engineering(discharge.integral_start, "s") +
           ", when the quench or the discharge starts"},
      {"Peak voltage", engineering(discharge.peak_voltage, "V"),
       "between two of the coil's leads"}};
  if (!discharge.ground_voltages.empty())
    rows.push_back({"Peak voltage to ground", engineering(discharge.peak_to_ground(), "V"),
                    "at " + engineering(discharge.ground_time, "s")});
  const auto add_time = [&](const char* what, const std::optional<double>& time,
                            const std::string& remark) {
    rows.push_back({what, time ? engineering(*time, "s") : "never", time ? remark : ""});
  };
  if (results.run.discharge && results.run.discharge->detection) {
    if (const Detection& detection = *results.run.discharge->detection; !detection.at)
      add_time("Threshold", discharge.threshold_time, "of " + engineering(detection.voltage, "V"));
    add_time("Trigger", discharge.trigger_time, "the supply is bypassed");
  }
  if (!results.run.heaters.empty()) {
    add_time("Heaters' first quench", discharge.heater_quench,
             fmt::format(
                 "{} after their clocks start; the strips reach {:.0f} K",
                 engineering(
                     discharge.heater_quench.value_or(0) - discharge.heaters_time.value_or(0), "s"),
                 std::ranges::max(discharge.strip_temperatures)));
  }
  const auto quenched = std::ranges::count_if(discharge.quench_times,
                                              [](const auto& time) { return time.has_value(); });
  add_time("First quench", discharge.first_quench,
           fmt::format("{} of {} turns quench, and the coil ends with {}", quenched,
                       discharge.quench_times.size(), engineering(discharge.resistance, "\u03a9")));
  rows.push_back(
      {"Inductance", engineering(discharge.inductance, "H"),
       fmt::format("at the start; {} in air", engineering(discharge.inductance_in_air, "H"))});
  const bool is_cooled = results.run.has_bath();
  return html_table(rows, "words headline") +
         html_paragraph(
             std::string(is_cooled
                             ? "The bath cools the coil, but not the fronts of its normal zones. "
                             : "Nothing cools the coil. ") +
                 (results.run.cell_length > 0
                      ? "Any helium in its cables has the strands' temperature."
                      : "No heat flows along it, so this is not the hot spot of a quench that "
                        "starts at a spot."),
             "aside");
}

std::string discharge_account(const Results& results) {
  const EnergyAccount& account = results.discharge->account;
  std::vector<std::vector<std::string>> rows{{"", "energy", "share"}};
  const auto add = [&](const char* words, double energy) {
    if (std::abs(energy) > 1e-9 * account.sources())
      rows.push_back({words, engineering(energy, "J"),
                      fmt::format("{:.2f} %", 100 * energy / account.sources())});
  };
  for (const bool sources : {true, false}) {
    for (const EnergyAccount::Entry& entry : EnergyAccount::entries()) {
      if (entry.is_source == sources) add(entry.words, account.*entry.energy);
    }
  }
  add("not accounted for", account.error() * account.sources());
  return html_table(rows);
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
