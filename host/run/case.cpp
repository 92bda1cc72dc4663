#include "host/run/case.hpp"

#include <algorithm>

#include "host/drive/signal.hpp"
#include "host/drive/time_grid.hpp"
#include "host/files/limits.hpp"
#include "host/files/strand_file.hpp"
#include "host/run/warnings.hpp"

namespace rohf {
namespace {

std::vector<Wiring> parse_wiring(const Yaml& drive) {
  if (!drive.has("circuits")) return {{"main", {}}};
  if (drive.has("current")) {
    drive["current"].fail("does not go with circuits, which each have their own");
  }
  std::vector<Wiring> wiring;
  for (const auto& [name, circuit] : drive["circuits"].entries()) {
    circuit.allow({"blocks", "current"});
    wiring.push_back({name, circuit["blocks"]});
  }
  if (wiring.empty() || wiring.size() > limits::field_terms) {
    drive["circuits"].fail(fmt::format("must have from 1 to {} circuits", limits::field_terms));
  }
  return wiring;
}

/// A block's strand is the one that `block_strands` gives it, or else its cable's, or else the
/// case's.
void parse_strands(const Yaml& yaml, Case& result) {
  std::vector<Yaml> chosen;
  std::vector<std::size_t> entry_of_block(result.coil.blocks.size());
  if (yaml.has("block_strands")) {
    for (const auto& [blocks, strand] : yaml["block_strands"].entries()) chosen.push_back(strand);
    entry_of_block = result.coil.assign_blocks(yaml["block_strands"], chosen.size());
  }
  for (std::size_t block = 0; block < entry_of_block.size(); ++block) {
    const std::optional<Yaml>& cable = result.coil.blocks[block].strand;
    const Yaml source = entry_of_block[block] < chosen.size() ? chosen[entry_of_block[block]]
                        : cable                               ? *cable
                                                              : yaml["strand"];
    const std::string name = source.is_map() ? source.name() : source.text();
    const std::size_t index =
        std::find(result.strand_names.begin(), result.strand_names.end(), name) -
        result.strand_names.begin();
    if (index == result.strands.size()) {
      result.strands.push_back(resolve_strand(source));
      result.strand_names.push_back(name);
    }
    result.strand_of_block.push_back(index);
  }
}

/// Returns the temperature column of the first current's table, if it has one.
std::optional<Waveform> parse_currents(const Yaml& drive, const std::vector<Wiring>& wiring,
                                       double time_step, Case& result) {
  const Coil& coil = result.coil;
  if (result.history_has(current_column) && result.history_has(field_column) &&
      !drive.has("current") && !drive.has("circuits"))
    return {};
  if (!coil.has_currents && !result.history_has(current_column)) {
    result.written["coil"].fail("has no column 'current', and no history gives one");
  }
  if (coil.fields.empty() && !result.history_has(field_column)) {
    result.written["coil"].fail(
        "has no column 'field', or 'bx', 'by' and 'bz', and no history gives one");
  }
  std::optional<Waveform> temperature;
  for (const Wiring& circuit : wiring) {
    const Yaml current =
        circuit.blocks ? drive["circuits"][circuit.name]["current"] : drive["current"];
    Signal signal = parse_signal(current, quantities::current, time_step);
    if (signal.has_field) {
      result.warnings.push_back(
          fmt::format("The field column of {} is not used: the coil gives each point's field.",
                      cite(current.text())));
    }
    if (result.circuits.empty()) temperature = std::move(signal.temperature);
    result.circuits.push_back({circuit.name, std::move(signal.waveform)});
  }
  return temperature;
}

/// Where nothing gives a temperature, each strand is at its base temperature.
Temperature base_temperature(const Case& result) {
  Waveform waveform{{0}, result.strand_of_block.size(), {}};
  for (const std::size_t strand : result.strand_of_block) {
    waveform.values.push_back(result.strands[strand].base_temperature);
  }
  return {Temperature::By::block, waveform};
}

/// The run lasts as long as its currents change, or if none does, its temperatures.
std::vector<double> plan_times(const Yaml& yaml, const Case& result, double time_step) {
  if (result.history) {
    if (time_step > 0) {
      yaml["time_step"].fail("does not go with a history, whose own times are the steps");
    }
    return result.history->times();
  }
  std::vector<const Waveform*> waveforms;
  for (const Circuit& circuit : result.circuits) {
    if (!circuit.current.is_constant()) waveforms.push_back(&circuit.current);
  }
  const Waveform& temperature = result.temperature.waveform;
  if (waveforms.empty() && temperature.is_constant()) {
    yaml["drive"].fail("has nothing that changes in time: it needs two samples or more");
  }
  double start = (waveforms.empty() ? temperature : *waveforms[0]).times.front();
  double end = (waveforms.empty() ? temperature : *waveforms[0]).times.back();
  for (const Waveform* waveform : waveforms) {
    start = std::min(start, waveform->times.front());
    end = std::max(end, waveform->times.back());
  }
  waveforms.push_back(&temperature);
  return yaml[time_step > 0 ? "time_step" : "drive"].blame(
      [&] { return time_grid(waveforms, start, end, time_step); });
}

void parse_output(const Yaml& yaml, Case& result) {
  yaml.allow({"snapshots", "vtu"});
  if (yaml.has("vtu")) result.writes_vtu = yaml["vtu"].flag();
  if (!yaml.has("snapshots")) return;
  const std::vector<double>& times = result.times;
  for (const double time : yaml["snapshots"].numbers({times.front(), times.back(), "s"})) {
    // The initial state ends no step, so it has no power to show.
    result.snapshots.push_back(std::max<std::size_t>(1, nearest_sample(times, time)));
  }
  std::sort(result.snapshots.begin(), result.snapshots.end());
  result.snapshots.erase(std::unique(result.snapshots.begin(), result.snapshots.end()),
                         result.snapshots.end());
  if (result.snapshots.size() > limits::snapshots) {
    yaml["snapshots"].fail(fmt::format("is past the limit of {} times", limits::snapshots));
  }
}

}  // namespace

Case parse_case(const Yaml& yaml, const Path& source) {
  yaml.allow({"strand", "block_strands", "coil", "drive", "time_step", "output"});
  const Yaml drive = yaml["drive"];
  drive.allow({"current", "circuits", "temperature", "history"});
  const double time_step = yaml.number("time_step", {1e-15, 1e12, "s"}, 0);
  const std::vector<Wiring> wiring = parse_wiring(drive);

  Case result{.source = source, .written = yaml, .coil = parse_coil(yaml["coil"], wiring)};
  parse_strands(yaml, result);
  if (drive.has("history")) result.history.emplace(drive["history"].path(), result.coil.points());
  std::optional<Waveform> tabulated_temperature = parse_currents(drive, wiring, time_step, result);
  if (drive.has("temperature")) {
    if (result.history_has(temperature_column)) {
      drive["temperature"].fail("is given by the history as well");
    }
    result.temperature = parse_temperature(drive["temperature"], result.coil, time_step);
    if (tabulated_temperature) {
      result.warnings.emplace_back(
          "The temperature column beside the current is not used: the case gives a temperature.");
    }
  } else {
    result.temperature = tabulated_temperature
                             ? Temperature{Temperature::By::coil, std::move(*tabulated_temperature)}
                             : base_temperature(result);
  }
  result.times = plan_times(yaml, result, time_step);
  if (yaml.has("output")) parse_output(yaml["output"], result);
  for (std::string& warning : case_warnings(result)) result.warnings.push_back(std::move(warning));
  return result;
}

Case load_case(const Path& path) { return parse_case(Yaml::read(path), path); }

}  // namespace rohf
