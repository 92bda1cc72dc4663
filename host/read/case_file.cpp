#include "host/read/case_file.hpp"

#include <algorithm>

#include "host/base/limits.hpp"
#include "host/coil/time_grid.hpp"
#include "host/formats/json.hpp"
#include "host/read/block_names.hpp"
#include "host/read/coil_file.hpp"
#include "host/read/history_file.hpp"
#include "host/read/signal.hpp"
#include "host/read/strand_file.hpp"
#include "host/read/temperature.hpp"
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
    circuit.allow({"blocks", "current", "map", "reference_current", "columns"});
    if (!circuit.has("map")) circuit.allow({"blocks", "current"});
    wiring.push_back({name, circuit});
  }
  if (wiring.empty() || wiring.size() > limits::field_terms) {
    drive["circuits"].fail(fmt::format("must have from 1 to {} circuits", limits::field_terms));
  }
  return wiring;
}

/// A block's strand is the one that `block_strands` gives it, or else its cable's, or else the
/// case's.
void parse_strands(const Yaml& yaml, RunPlan& result, Reading& reading) {
  const std::vector<Adjustment> adjustments = Adjustment::of_blocks(yaml, result.coil);
  std::vector<Yaml> chosen;
  std::vector<std::size_t> entry_of_block(result.coil.blocks.size());
  if (yaml.has("block_strands")) {
    for (const auto& [blocks, strand] : yaml["block_strands"].entries()) chosen.push_back(strand);
    entry_of_block = assign_blocks(result.coil, yaml["block_strands"], chosen.size());
  }
  for (std::size_t block = 0; block < entry_of_block.size(); ++block) {
    const auto cable = result.coil.blocks[block].cable;
    const Yaml owner = cable ? yaml["coil"]["cables"][result.coil.cables[*cable].name] : yaml;
    const Yaml source = entry_of_block[block] < chosen.size() ? chosen[entry_of_block[block]]
                        : owner.has("strand")                 ? owner["strand"]
                                                              : yaml["strand"];
    const std::string given = source.is_map() ? source.name() : source.text();
    const std::string name = given + adjustments[block].strand_suffix();
    const std::size_t index =
        std::find(result.strand_names.begin(), result.strand_names.end(), name) -
        result.strand_names.begin();
    if (index == result.strands.size()) {
      result.strands.push_back(resolve_strand(source, reading, adjustments[block]));
      result.is_preset.push_back(is_preset(given));
      result.strand_names.push_back(name);
    }
    result.strand_of_block.push_back(index);
    adjustments[block].apply(result.coil, block);
  }
  if (!yaml.has("self_field_model")) return;
  for (Strand& strand : result.strands)
    strand.self_field_model = parse_self_field_model(yaml["self_field_model"]);
}

/// Returns the temperature column of the first current's table, if it is wanted and there.
std::optional<Waveform> parse_currents(const Yaml& yaml, const std::vector<Wiring>& wiring,
                                       double time_step, bool wants_temperature, RunPlan& result,
                                       Reading& reading) {
  const Coil& coil = result.coil;
  const Yaml drive = yaml["drive"];
  if (result.history_has(current_column) && result.history_has(field_column) &&
      !drive.has("current") && !drive.has("circuits")) {
    return {};
  }
  if (result.history && !drive.has("current") && !drive.has("circuits")) {
    const FileNote& file = reading.notes.file(named_file(drive, "history").path);
    drive["history"].fail(fmt::format(
        "gives no {}, and the drive has no key 'current' to scale the coil's own by{}",
        result.history_has(current_column) ? "'field', or 'bx' and 'by'" : "'current'",
        file.unused.empty() ? ""
                            : fmt::format("; to use its {}, name it with the key 'columns'",
                                          join(file.unused, " or "))));
  }
  if (!coil.has_currents && !result.history_has(current_column)) {
    yaml["coil"].fail("has no column 'current', and no history gives one");
  }
  if (coil.fields.empty() && !result.history_has(field_column)) {
    yaml["coil"].fail("has no column 'field', or 'bx', 'by' and 'bz', and no history gives one");
  }
  std::optional<Waveform> temperature;
  for (const Wiring& circuit : wiring) {
    Signal signal = parse_signal(circuit.entry.value_or(drive)["current"], measures::current,
                                 time_step, reading, wants_temperature && result.circuits.empty());
    if (result.circuits.empty()) temperature = std::move(signal.temperature);
    result.circuits.push_back({circuit.name, std::move(signal.waveform)});
  }
  return temperature;
}

/// Where nothing gives a temperature, each strand is at its base temperature.
Temperature base_temperature(const RunPlan& result) {
  Waveform waveform{{0}, result.strand_of_block.size(), {}};
  for (const std::size_t strand : result.strand_of_block) {
    waveform.values.push_back(result.strands[strand].base_temperature);
  }
  return {Temperature::By::block, waveform};
}

/// The run lasts as long as its currents change, or if none does, its temperatures.
std::vector<double> plan_times(const Yaml& yaml, const RunPlan& result, double time_step) {
  if (result.history) {
    if (time_step > 0) {
      yaml["time_step"].fail("does not go with a history: leave it out, or write 'samples'");
    }
    std::vector<double> times =
        merged_times(result.history->times(), result.temperature.waveform.times);
    for (const Circuit& circuit : result.circuits)
      times = merged_times(std::move(times), circuit.current.times);
    return times;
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

/// The initial state ends no step, so it has no power to show. Steps that the case gives do not
/// move.
double snapshot_time(double wanted, const RunPlan& run, Notes& notes) {
  const std::vector<double>& times = run.times;
  const double earliest = times.front() + 1e-6 * (times.back() - times.front());
  if (run.discharge) return std::max(wanted, earliest);
  const double nearest = times[std::max<std::size_t>(1, nearest_sample(times, wanted))];
  if (std::abs(nearest - wanted) <= 1e-9 * (times.back() - times.front())) return nearest;
  if (run.stepping == Stepping::automatic) return std::max(wanted, std::min(earliest, nearest));
  if (std::abs(nearest - wanted) > 0.01 * (times.back() - times.front())) {
    notes.warn(
        fmt::format("The snapshot at {:g} s is taken at {:g} s, the nearest step. Without a "
                    "time_step, rohf steps to it.",
                    wanted, nearest));
  }
  return nearest;
}

void parse_output(const Yaml& yaml, RunPlan& result, Reading& reading) {
  Notes& notes = reading.notes;
  yaml.allow({"times", "snapshots", "vtu", "harmonics", "taps", "measured"});
  if (yaml.has("measured")) result.measured = parse_measured(yaml["measured"], reading);
  if (yaml.has("taps") && !result.discharge) {
    if (!result.has_terminals)
      yaml["taps"].fail("need a discharge: a ramp does not work out its turns' voltages");
    notes.warn("A Magnet takes no output.taps: add up the `turn_voltage` of its steps.");
  }
  if (yaml.has("vtu")) result.writes_vtu = yaml["vtu"].flag();
  if (yaml.has("harmonics")) {
    result.aperture = parse_aperture(yaml["harmonics"], result, notes);
    if (yaml["harmonics"].has("injection"))
      result.injection = yaml["harmonics"]["injection"].number(ranges::current);
  }
  if (!yaml.has("times") && !yaml.has("snapshots")) return;
  const Yaml listed = yaml[yaml.one_of({"times", "snapshots"})];
  if (result.has_terminals && !result.discharge) {
    return notes.warn(
        fmt::format("A Magnet takes no {}: read its points at those times.", listed.name()));
  }
  for (const double time : listed.numbers({result.times.front(), result.times.back(), "s"}))
    result.snapshots.push_back(snapshot_time(time, result, notes));
  std::sort(result.snapshots.begin(), result.snapshots.end());
  result.snapshots.erase(std::unique(result.snapshots.begin(), result.snapshots.end()),
                         result.snapshots.end());
  if (result.snapshots.size() > limits::snapshots) {
    listed.fail(fmt::format("is past the limit of {} times", limits::snapshots));
  }
}

/// Readies the field for the losses that need its direction.
void orient_field(RunPlan& result, Notes& notes) {
  if (!result.losses.magnetization && !result.losses.interstrand) return;
  Coil& coil = result.coil;
  level_fields(coil);
  if (result.history_has(field_column) ? !result.history_has(field_y_column)
                                       : !coil.knows_direction) {
    notes.warn(
        "With `losses: all` or the like, a field that is given by its size alone is taken to keep "
        "a "
        "fixed direction, along x, and to reverse where it changes sign. Give bx and by to let it "
        "turn.");
  }
  const auto leaves_plane = [](const FieldTerm& term) {
    return std::ranges::any_of(
        term, [](const Vector& field) { return std::abs(field[2]) > 0.05 * magnitude(field); });
  };
  if (!result.history_has(field_column) && std::ranges::any_of(coil.fields, leaves_plane)) {
    notes.warn(
        "The circuits' fields do not lie in one plane at every point. The magnetisation feels only "
        "what lies in the plane of the first two: leave the part along the strand out of the "
        "table.");
  }
}

/// A magnet with terminals `finds_currents`, and takes none from its drive.
void parse_drive(const Yaml& yaml, const Yaml& drive, bool finds_currents, RunPlan& result,
                 Reading& reading) {
  const bool takes_samples = yaml.has("time_step") && lower(yaml["time_step"].text()) == "samples";
  const double time_step = takes_samples ? 0 : yaml.number("time_step", {1e-15, 1e12, "s"}, 0);
  if (yaml.has("time_step")) result.stepping = Stepping::given;
  const std::vector<Wiring> wiring = parse_wiring(drive);

  CoilFile coil = parse_coil(yaml["coil"], wiring, reading, !drive.has("temperature"));
  result.coil = std::move(coil.coil);
  parse_strands(yaml, result, reading);
  if (drive.has("history")) {
    result.history = open_history(named_file(drive, "history"), result.coil.points(), reading);
  }
  const bool has_temperature = drive.has("temperature") || result.history_has(temperature_column);
  std::optional<Waveform> beside_current;
  if (!finds_currents) {
    beside_current = parse_currents(yaml, wiring, time_step, !has_temperature, result, reading);
  }
  if (!coil.temperatures.empty() && (has_temperature || beside_current)) {
    reading.notes.warn(
        "The temperatures in the coil's table are not used: the drive gives its own.");
  }
  if (drive.has("temperature")) {
    if (result.history_has(temperature_column))
      drive["temperature"].fail("is given by the history as well");
    result.temperature = parse_temperature(drive["temperature"], result.coil, time_step, reading);
  } else if (beside_current) {
    result.temperature = {Temperature::By::coil, std::move(*beside_current)};
  } else if (!coil.temperatures.empty() && !has_temperature) {
    result.temperature = {Temperature::By::site,
                          {{0}, coil.temperatures.size(), coil.temperatures}};
  } else {
    result.temperature = base_temperature(result);
  }
  if (!finds_currents) result.times = plan_times(yaml, result, time_step);
}

/// The fingerprint of a checkpoint lists the values of release 0.3.0 one by one, and must stay as
/// it is. Any key that has come since counts by its text, so that none can be forgotten there.
std::string newer_keys_of(const Yaml& yaml) {
  std::string text;
  const auto add = [&](const Yaml& section, std::string_view released) {
    for (const auto& [key, value] : section.entries()) {
      if (released.find(" " + key + " ") == std::string_view::npos)
        text += value.name() + value.dump();
    }
  };
  add(yaml,
      " strand block_strands self_field_model losses coil drive time_step output name "
      "assumptions ");
  add(yaml["coil"],
      " map maps blocks points reference_current columns multipole yoke_radius length "
      "conductor_length slices cables "
      "inductance_factor winding_order sections cell_length background_field ");
  if (yaml.has("output") && yaml["output"].has("taps")) text += yaml["output"]["taps"].dump();
  if (!yaml.has("drive")) return text;
  add(yaml["drive"], " current circuits temperature history columns discharge ");
  if (!yaml["drive"].has("discharge")) return text;
  if (const Yaml own = yaml["drive"]["discharge"]; own.has("detection"))
    add(own["detection"], " voltage validation at ");
  add(yaml["drive"]["discharge"],
      " current duration until_current resistance inductance diode_voltage dump cliq quench "
      "detection heaters heat accuracy ");
  return text;
}

/// The solver has the circuit and the steps.
void leave_to_solver(const Yaml& yaml, const Yaml& drive, RunPlan& result, Notes& notes) {
  for (const char* key : {"circuits", "history"}) {
    if (drive.has(key))
      drive[key].fail(
          "does not go with a Magnet, whose parts with currents of their own are coil.sections");
  }
  if (drive.has("current") || yaml.has("time_step"))
    notes.warn(
        "A Magnet takes its currents and its steps from its solver, so the case's own are not "
        "used.");
  const bool has_current = drive.has("discharge") && drive["discharge"].has("current");
  result.circuits = {
      {"main", Waveform::constant(
                   has_current ? drive["discharge"]["current"].number({-1e6, 1e6, "A"}) : 0)}};
}

}  // namespace

RunPlan parse_case(const Yaml& yaml, const Path& source, Reading reading,
                   std::optional<AsMagnet> magnet) {
  if (yaml.is_map() && yaml.has("CoilWindings")) {
    yaml.fail("is a STEAM model and no case: `rohf import` turns it into one");
  }
  yaml.allow({"strand", "block_strands", "self_field_model", "losses", "coil", "drive", "time_step",
              "output", "adjust", "name", "assumptions", "screening"});
  const Yaml drive = magnet && !yaml.has("drive") ? Yaml::parse("{}", source) : yaml["drive"];
  drive.allow({"current", "circuits", "temperature", "history", "columns", "discharge", "heat"});
  if (drive.has("columns") && !drive.has("history")) {
    drive["columns"].fail(
        "goes with a history; for a table, write \"current: {file: NAME, columns: ...}\"");
  }
  const bool discharges = drive.has("discharge");
  if (discharges) allow_discharge_keys(drive["discharge"]);
  RunPlan result;
  result.source = source;
  if (yaml.has("name")) result.name = yaml["name"].text();
  if (yaml.has("assumptions")) {
    for (const Yaml& sentence : yaml["assumptions"].one_or_more())
      result.assumptions.push_back(sentence.text());
  }
  reading.notes.file(source);
  if (magnet) leave_to_solver(yaml, drive, result, reading.notes);
  parse_drive(yaml, drive, discharges || magnet, result, reading);
  if (yaml.has("losses")) parse_losses(yaml["losses"], result, reading.notes);
  for (const Adjustment& adjustment : Adjustment::of_blocks(yaml, result.coil))
    adjustment.judge(result.losses, reading.notes);
  orient_field(result, reading.notes);
  parse_field_keys(yaml, result, reading.notes);
  result.sections = parse_sections(yaml["coil"], result.coil);
  if (discharges || magnet) {
    parse_magnet(yaml, magnet ? magnet->heats : std::nullopt, result, reading);
    result.times = {0, result.horizon};
  } else {
    parse_ramp_heat(yaml, result, reading.notes);
  }
  result.newer_keys = newer_keys_of(yaml);
  if (discharges && !magnet) {
    const Protection& circuit =
        result.discharge.emplace(parse_protection(yaml, result, reading.notes));
    result.circuits = {{"main", Waveform::constant(circuit.current)}};
  }
  if (yaml.has("output")) parse_output(yaml["output"], result, reading);
  result.written = to_json(yaml).dump(-1, ' ', false, Json::error_handler_t::replace);
  result.notes = reading.finish();
  check_inputs(result);
  return result;
}

}  // namespace rohf
