#include <algorithm>
#include <numeric>

#include "host/run/misfit.hpp"
#include "host/write/chart.hpp"
#include "host/write/page.hpp"
#include "host/write/run_files.hpp"

namespace rohf {
namespace {

using Labelled = std::vector<std::pair<std::string, std::string>>;

Labelled current_columns(const Results& results) {
  const Series& series = results.series;
  const std::optional<Protection>& circuit = results.run.discharge;
  Labelled columns;
  if (!circuit) {  // a solver's sections, and what it has noted
    for (const std::string& column : series.names) {
      if (column.starts_with("current_")) columns.emplace_back(column.substr(8), column);
    }
    if (results.run.sections.size() == 1)
      columns.emplace_back(columns.empty() ? "" : "magnet", "current");
    return columns;
  }
  const CliqCuts cuts(*circuit, results.run.coil.turns.size());
  columns.emplace_back(cuts.under[0].empty() ? "" : "through the leads", "current");
  for (std::size_t s = 0; s < cuts.under.size() && cuts.under.size() > 1; ++s) {
    if (std::ranges::count(cuts.under[s], true) == 0) continue;  // it has the leads' current
    std::vector<std::size_t> turns;
    for (std::size_t t = 0; t < cuts.sections.of_turn.size(); ++t) {
      if (cuts.sections.of_turn[t] == s) turns.push_back(t);
    }
    const std::string name = results.run.coil.name_turns(turns);
    const std::size_t blocks = name.rfind('(');
    columns.emplace_back(name.size() - blocks < 20
                             ? name.substr(blocks + 1, name.size() - blocks - 2)
                             : fmt::format("section {}", s + 1),
                         fmt::format("current_section_{}", s + 1));
  }
  for (std::size_t unit = 1; unit <= circuit->cliqs.size(); ++unit) {
    columns.emplace_back(
        circuit->cliqs.size() == 1 ? "CLIQ unit" : fmt::format("CLIQ unit {}", unit),
        unit == 1 ? "current_cliq" : fmt::format("current_cliq_{}", unit));
  }
  return columns;
}

std::string voltage_table(const Results& results) {
  const InsulationVoltages& voltages = results.discharge->voltages;
  const Coil& coil = results.run.coil;
  std::vector<std::vector<std::string>> rows{
      {"highest voltage", "", "when", "where"},
      {"at the leads", engineering(results.discharge->peak_voltage, "V"), "", ""}};
  if (!voltages.to_ground.empty()) {
    rows.push_back(
        {"to ground", engineering(voltages.peak_to_ground(), "V"),
         engineering(voltages.ground_time, "s"),
         std::array{"grounded in the middle of the dump", "grounded at the first lead",
                    "grounded at the last lead"}[static_cast<int>(results.run.discharge->ground)]});
  }
  for (const auto& [words, peak] :
       {std::pair{"between any turns that touch", &voltages.turn_to_turn},
        {"from layer to layer", &voltages.layer_to_layer},
        {"between the turns of a block", &voltages.within_blocks},
        {"from coil to heater", &voltages.to_heaters}}) {
    if (peak->value == 0) continue;
    const Turn& turn = coil.turns[peak->turn];
    rows.push_back(
        {words, engineering(peak->value, "V"), engineering(peak->time, "s"),
         fmt::format("conductor {} and {}, {:.3g} m along it", turn.conductor,
                     peak == &voltages.to_heaters
                         ? fmt::format("heater {}", peak->other + 1)
                         : fmt::format("conductor {}", coil.turns[peak->other].conductor),
                     peak->along * coil.length_of(turn))});
  }
  return html_table(rows, "words");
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

double peak_resistive_voltage(const Results& results) {
  const std::vector<double> resistances = results.series.column("resistance"),
                            currents = results.series.column("current");
  double peak = 0;
  for (std::size_t row = 0; row < currents.size(); ++row)
    peak = std::max(peak, std::abs(resistances[row] * currents[row]));
  return peak;
}

bool tells_of_leads(const Results& results) {
  return results.discharge->peak_voltage >= 0.1 * peak_resistive_voltage(results);
}

std::string discharge_headline(const Results& results) {
  const DischargeResults& discharge = *results.discharge;
  const InsulationVoltages& voltages = discharge.voltages;
  std::vector<std::string> peaks;
  if (tells_of_leads(results))
    peaks.push_back(engineering(discharge.peak_voltage, "V") + " at the leads");
  if (!voltages.to_ground.empty())
    peaks.push_back(engineering(voltages.peak_to_ground(), "V") + " to ground");
  if (voltages.turn_to_turn.value > 0)
    peaks.push_back(engineering(voltages.turn_to_turn.value, "V") + " from turn to turn");
  if (peaks.empty())
    peaks.push_back(engineering(peak_resistive_voltage(results), "V") +
                    " across the coil's resistance");
  return fmt::format("Hottest: {:.1f} K. Quench integral: {}. Peak voltage: {}.", discharge.hottest,
                     engineering(discharge.quench_integral, "A\u00b2s"), join(peaks));
}

std::string discharge_sequence(const Results& results) {
  const DischargeResults& discharge = *results.discharge;
  std::vector<std::vector<std::string>> rows{{"", "", ""}};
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
  add_time("Hottest", discharge.hottest_time, "");
  rows.push_back(
      {"Inductance", engineering(discharge.inductance, "H"),
       fmt::format("at the start; {} in air", engineering(discharge.inductance_in_air, "H"))});
  const bool is_cooled = !results.run.cooling.empty();
  return html_table(rows, "words headline") + voltage_table(results) +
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

std::string time_chart(const Results& results, const std::string& title, const std::string& axis,
                       const Labelled& labelled_columns) {
  Chart chart{title, "time (s)", axis};
  const std::vector<double> times = results.series.column("time");
  for (const auto& [label, column] : labelled_columns) {
    const auto colour = static_cast<int>(chart.curves.size());
    std::vector<double> values = series_column(results.series, column);
    if (values.empty()) continue;
    chart.curves.push_back({label, times, std::move(values), Curve::Style::solid, colour});
    const auto measured = std::ranges::find(results.run.measured, column, &Measured::column);
    const auto misfit =
        measured != results.run.measured.end() ? misfit_of(results, *measured) : std::nullopt;
    if (!misfit) continue;
    if (label.empty()) chart.curves.back().label = "rohf";
    Curve& curve =
        chart.curves.emplace_back(Curve{fmt::format("measured ({:.2g} % off)", 100 * misfit->share),
                                        {misfit->from},
                                        {},
                                        Curve::Style::dashed,
                                        colour + 1});
    std::ranges::copy_if(measured->curve.times, std::back_inserter(curve.x),
                         [&](double time) { return time > misfit->from && time < misfit->to; });
    curve.x.push_back(misfit->to);
    curve.y = measured->curve.at_each(curve.x);
  }
  return chart.curves.empty() ? "" : to_svg(chart);
}

std::string first_discharge_charts(const Results& results) {
  return time_chart(results, "Current", "current (A)", current_columns(results)) +
         time_chart(results, "Hot spot", "temperature (K)", {{"", "hottest"}});
}

std::string discharge_charts(const Results& results) {
  const DischargeResults& discharge = *results.discharge;
  std::string html = time_chart(results, "The highest voltages", "voltage (V)",
                                {{"to ground", "voltage_to_ground"},
                                 {"turn to turn", "voltage_turn_to_turn"},
                                 {"to the heaters", "voltage_to_heaters"},
                                 {"across the coil", "terminal_voltage"}});
  if (const std::vector<double>& potentials = discharge.voltages.to_ground; !potentials.empty()) {
    std::vector<double> places(potentials.size());
    std::iota(places.begin(), places.end(), 0);
    html += to_svg({fmt::format("Voltage to ground along the winding, at {:.3g} s",
                                discharge.voltages.ground_time),
                    "turns from the start",
                    "voltage (V)",
                    {{"", places, potentials}}});
  }
  Labelled taps;
  for (const Tap& tap : results.run.discharge ? results.run.discharge->taps : std::vector<Tap>())
    taps.emplace_back(tap.name, tap.column());
  html += time_chart(results, "The taps", "voltage (V)", taps) +
          time_chart(results, "The coil's resistance", "resistance (Ohm)", {{"", "resistance"}});
  return discharge.first_quench ? html + to_svg(quench_chart(discharge)) : html;
}

}  // namespace rohf
