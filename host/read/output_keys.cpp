// What a case asks for beside its run: taps, and measurements to compare it with.

#include "host/read/block_names.hpp"
#include "host/read/case_file.hpp"
#include "host/read/signal.hpp"

namespace rohf {
namespace {

/// What a column of timeseries.csv holds, by its name.
Measure measure_of(const Yaml& yaml, const std::string& column) {
  if (column.starts_with("current")) return measures::current;
  if (column == "hottest" || column == "mean_temperature") return measures::temperature;
  if (column == "temperature_margin") return {{column}, {-1e3, 1e3, "K"}};
  if (column.starts_with("voltage") || column == "terminal_voltage")
    return {{"voltage", column, "u", "v"}, {-1e6, 1e6, "V"}};
  if (column.starts_with("p_")) return {{"power", column, "p"}, {-1e15, 1e15, "W"}};
  if (column == "resistance") return {{column, "r"}, {-1e6, 1e6, "Ohm"}};
  yaml.fail("is no column of timeseries.csv" +
            suggest(column, {"current", "current_cliq", "voltage", "terminal_voltage", "resistance",
                             "hottest", "p_total"}));
}

}  // namespace

std::vector<Tap> parse_taps(const Yaml& yaml, const Coil& coil) {
  std::vector<Tap> taps;
  for (const auto& [name, entry] : yaml.entries()) {
    entry.allow({"blocks", "conductors"});
    const auto is_plain = [](unsigned char letter) {
      return letter >= ' ' && letter != ',' && letter != '"' && letter != ';';
    };
    if (name.empty() || !std::ranges::all_of(name, is_plain) || name == "to_ground" ||
        name == "to_heaters" || name == "turn_to_turn")
      entry.fail(
          "cannot name a column: it has a comma, a semicolon or a quote, or is one of rohf's own");
    taps.push_back({name, parse_turns(entry, coil)});
  }
  return taps;
}

std::vector<Measured> parse_measured(const Yaml& yaml, Reading& reading) {
  std::vector<Measured> all;
  for (const auto& [column, entry] : yaml.entries()) {
    const bool is_shifted = entry.is_map() && entry.has("shift");
    if (is_shifted)
      entry.allow({"file", "columns", "column", "time_column", "scale", "repeated_times", "smooth",
                   "gaps", "shift"});
    const Yaml table =
        is_shifted ? entry.changed("shift", Yaml::parse("null", entry.source())) : entry;
    Waveform curve = parse_signal(table, measure_of(entry, column), 0, reading).waveform;
    if (curve.is_constant())
      entry.fail("needs a curve: a table's name, or a list of times and values");
    const double shift = is_shifted ? entry["shift"].number(ranges::time) : 0;
    for (double& time : curve.times) time += shift;
    all.push_back({column, std::move(curve)});
  }
  return all;
}

}  // namespace rohf
