#include "host/run/warnings.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "host/base/range.hpp"
#include "host/run/coil_warnings.hpp"
#include "host/run/cycles.hpp"
#include "host/run/discharge_warnings.hpp"
#include "host/run/feed.hpp"
#include "host/run/log_warnings.hpp"
#include "host/run/misfit.hpp"
#include "host/run/screening_warning.hpp"

namespace rohf {
namespace {

void check_coverage(const RunPlan& run, const Waveform& waveform, const std::string& what,
                    Notes& notes) {
  const double slack = 1e-6 * (run.times.back() - run.times.front());
  if (waveform.is_constant()) return;
  const std::vector<double>& times = waveform.times;
  // What changes after the run's end or before its start is never met.
  for (std::size_t i = 0; i < waveform.values.size(); ++i) {
    const double time = times[i / waveform.width];
    const double met = std::clamp(time, run.times.front(), run.times.back());
    if (std::abs(time - met) <= slack ||
        std::abs(waveform.values[i] - waveform.at(met, i % waveform.width)) <=
            0.01 * waveform.span())
      continue;
    notes.warn(fmt::format(
        "{} is given from {:g} to {:g} s, but the run is only from {:g} to {:g} s, and misses a "
        "part "
        "of its change. The run lasts as long as the history, or else the currents: extend those.",
        what, times.front(), times.back(), run.times.front(), run.times.back()));
    return;
  }
  if (times.front() <= run.times.front() + slack && times.back() >= run.times.back() - slack)
    return;
  notes.warn(fmt::format(
      "{} is given from {:g} to {:g} s, and is held outside that; the run is from {:g} to {:g} s.",
      what, waveform.times.front(), waveform.times.back(), run.times.front(), run.times.back()));
}

/// The largest |I|/Ic, at the base temperature, among each strand type's sites at a circuit
/// current.
std::vector<double> design_loads(const RunPlan& run, double current) {
  const Coil& coil = run.coil;
  std::vector<double> weights;
  coil.append_field_weights(std::vector(run.circuits.size(), current), weights);
  // The site with the most current times field stands for its type: Ic is too slow to ask of
  // millions.
  struct Worst {
    double current = 0, field = 0;
  };
  std::vector<Worst> worst(run.strands.size());
  for (std::size_t site = 0; site < coil.sites.size(); ++site) {
    const Vector field = coil.field(site, weights);
    const Worst here{std::abs(coil.sites[site].current * current),
                     std::hypot(field[0], field[1], field[2])};
    Worst& held = worst[run.strand_of_block[coil.sites[site].block]];
    if (here.current * (1 + here.field) > held.current * (1 + held.field)) held = here;
  }
  std::vector<double> loads;
  for (std::size_t s = 0; s < worst.size(); ++s) {
    const Strand& strand = run.strands[s];
    loads.push_back(worst[s].current /
                    critical_current(strand, std::min(worst[s].field, ranges::field.highest),
                                     strand.base_temperature));
  }
  return loads;
}

void check_presets(const RunPlan& run, Notes& notes) {
  if (run.history_has(current_column) || run.history_has(field_column)) return;
  if (run.has_terminals && run.peak_current() == 0 && run.coil.map_currents.empty()) return;
  const double current =
      run.coil.map_currents.empty() ? run.peak_current() : run.coil.map_currents.back();
  const std::vector<double> loads = design_loads(run, current);
  for (std::size_t s = 0; s < loads.size(); ++s) {
    // Magnets are built to run at a quarter to most of their critical current.
    if (!run.is_preset[s] || (loads[s] >= 0.2 && loads[s] <= 1)) continue;
    notes.warn(
        fmt::format("The preset {} may not suit this coil: at {:g} A its most loaded strand "
                    "carries {}. `rohf fit` makes a strand file for your own.",
                    run.strand_names[s], current,
                    loads[s] < 10 ? fmt::format("{:.3g} % of its critical current", 100 * loads[s])
                                  : "far more than its critical current"));
  }
}

/// A table that was not divided by its current would otherwise fail in the engine's words.
void require_real_fields(const RunPlan& run) {
  if (run.history_has(field_column) || run.coil.fields.empty()) return;
  std::vector<double> weights;
  run.coil.append_field_weights(std::vector(run.circuits.size(), run.peak_current()), weights);
  double peak = 0;
  for (std::size_t site = 0; site < run.coil.sites.size(); ++site) {
    peak = std::max(peak, magnitude(run.coil.field(site, weights)));
  }
  if (peak <= ranges::field.highest / 2) return;
  throw InputError(fmt::format(
      "{}: at {:g} A the field would reach {:.4g} T. {}", run.source.string(), run.peak_current(),
      peak,
      run.coil.geometry == Geometry::points
          ? "A table's currents and fields are per ampere of the circuit, unless the coil has the "
            "reference_current at which they hold."
          : "Check the current's unit, and the reference_current."));
}

void check_frequency(const Circuit& circuit, Notes& notes) {
  const Waveform& current = circuit.current;
  if (current.is_constant() || current.span() == 0) return;
  // The mean rate of change, weighted by the change, against that of a sine of the same range.
  double squares = 0;
  double travel = 0;
  for (std::size_t i = 1; i < current.times.size(); ++i) {
    const double change = std::abs(current.values[i] - current.values[i - 1]);
    squares += change * change / (current.times[i] - current.times[i - 1]);
    travel += change;
  }
  const double frequency =
      squares / travel / (std::numbers::pi * std::numbers::pi / 4 * current.span());
  if (frequency <= 1.01e4) return;
  notes.warn(fmt::format(
      "The current of circuit {} changes as fast as a sine of {:.3g} Hz, and the model is meant "
      "for "
      "well under 10 kHz. Check the time's unit; if it is right, do not trust the loss.",
      cite(circuit.name), frequency));
}

void check_surface_tables(const RunPlan& run, Notes& notes) {
  if (run.history_has(temperature_column)) return;
  std::vector<Range> met(run.strands.size(), {HUGE_VAL, 0});
  const Waveform& waveform = run.temperature.waveform;
  for (std::size_t i = 0; i < waveform.values.size(); ++i) {
    const std::size_t column = i % waveform.width;
    for (std::size_t s = 0; s < met.size(); ++s) {
      using enum Temperature::By;
      if (run.temperature.by == block && run.strand_of_block[column] != s) continue;
      if (run.temperature.by == site && run.strand_of_block[run.coil.sites[column].block] != s)
        continue;
      met[s] = {std::min(met[s].lowest, waveform.values[i]),
                std::max(met[s].highest, waveform.values[i])};
    }
  }
  for (std::size_t s = 0; s < met.size(); ++s) {
    const auto* table = std::get_if<SurfaceTable>(&run.strands[s].critical_surface);
    if (table == nullptr || (met[s].lowest >= 0.99 * table->temperatures.front() &&
                             met[s].highest <= 1.01 * table->temperatures.back()))
      continue;
    notes.warn(fmt::format(
        "The critical surface of {} is tabulated from {:g} to {:g} K, but the strand is at {:g} to "
        "{:g} K. Outside the table its Ic is a guess: add a row for those temperatures.",
        cite(run.strand_names[s]), table->temperatures.front(), table->temperatures.back(),
        met[s].lowest, met[s].highest));
  }
}

void check_iron_split(const RunPlan& run, Notes& notes) {
  if (run.coil.estimated_share < 0.05 || run.history_has(field_column)) return;
  const auto differs = [&](const Circuit& circuit) {
    return std::ranges::any_of(run.times, [&](double time) {
      return std::abs(circuit.current.at(time) - run.circuits[0].current.at(time)) >
             0.05 * run.peak_current();
    });
  };
  if (std::ranges::none_of(run.circuits, differs)) return;
  notes.warn(fmt::format(
      "{:.0f} % of the map's field is not the strands' own, and its split among circuits with "
      "different currents is an estimate that can be over 10 % off. Give each circuit a map of its "
      "own, computed with that circuit alone powered.",
      100 * run.coil.estimated_share));
}

/// The load of a point at a time, were its strand's self-field that of its own current.
double local_load(const RunPlan& run, std::size_t point, double time) {
  std::vector<Strand> strands = run.strands;
  for (Strand& strand : strands) strand.self_field_model = SelfFieldModel::local;
  const PointOrder order(run.coil);
  Feed feed(run, {&order, point, 1}, {.backend = Backend::cpu, .threads = 1}, strands);
  Balance balance;
  feed.engine().initialize(feed.inputs(feed.batch({&time, 1}, 0, 1)), balance);
  return balance.peak_load;
}

void check_self_field(const Results& results, std::vector<std::string>& warnings) {
  const RunPlan& run = results.run;
  if (run.has_terminals && !run.discharge) return;  // its currents were another solver's
  const Loads::Moment& peak = results.margin();
  const Strand& strand = run.strand_of(peak.point / run.coil.slices);
  if (strand.self_field_model != SelfFieldModel::constant || peak.load < 1e-6) return;
  const double local = local_load(run, peak.point, peak.time);
  if (std::abs(peak.load / local - 1) <= 0.1 || local > 10) return;
  // If Ic is passed for this reason alone, that is one trouble and not two.
  if (local <= 1 && !warnings.empty())
    warnings.back() += " But it would not in a real strand. ";
  else
    warnings.emplace_back();
  warnings.back() += fmt::format(
      "The strand's constant self-field of {:.3g} T makes the peak load {:.3g} of Ic, where its "
      "real "
      "self-field would make it {:.3g}. Set `self_field_model: local`, or `in_field` if the field "
      "holds each strand's own already, as nearly all ROXIE maps do.",
      strand.self_field, peak.load, local);
}

void check_measured(const Results& results, const Measured& measured,
                    std::vector<std::string>& warnings) {
  if (misfit_of(results, measured)) return;
  if (series_column(results.series, measured.column).empty()) {
    warnings.push_back(
        fmt::format("The measured {} is not used, since this run has no such column{}.",
                    cite(measured.column), suggest(measured.column, results.series.names)));
    return;
  }
  warnings.push_back(
      fmt::format("The measured {} is from {:g} to {:g} s and the run from {:g} to {:g} s, so "
                  "there is no misfit. "
                  "Its `shift` is added to its times.",
                  cite(measured.column), measured.curve.times.front(), measured.curve.times.back(),
                  results.time(0), results.end()));
}

/// In a fast discharge the filaments' loss is too small for their Jc to matter.
void check_low_field_law(const RunPlan& run, Notes& notes) {
  if (!run.losses.magnetization || (run.discharge && !run.aperture)) return;
  for (std::size_t s = 0; s < run.strands.size(); ++s) {
    const Strand& strand = run.strands[s];
    if (!std::holds_alternative<Cudi>(strand.critical_surface) ||
        !std::holds_alternative<Datasheet>(strand.magnetization))
      continue;
    notes.warn(
        fmt::format("The strand {} takes its magnetisation from the CUDI fit, which is too low "
                    "below about 3 T: at 0.5 T "
                    "it gives 40 % of what is measured, and so too little filament loss and field "
                    "error. Add 'low_field_law: bottura' to "
                    "its magnetization.",
                    cite(run.strand_names[s])));
  }
}

}  // namespace

void check_inputs(RunPlan& run) {
  Notes& notes = run.notes;
  require_real_fields(run);
  for (const Circuit& circuit : run.circuits) {
    check_coverage(run, circuit.current, "The current of circuit " + cite(circuit.name), notes);
    check_frequency(circuit, notes);
  }
  check_coverage(run, run.temperature.waveform, "The temperature", notes);
  const std::vector<double>& maps = run.coil.map_currents;
  if (maps.size() > 1 && run.peak_current() > 1.001 * maps.back()) {
    notes.warn(fmt::format(
        "The current reaches {:g} A, past the last map's {:g} A: the field is extrapolated.",
        run.peak_current(), maps.back()));
  }
  check_iron_split(run, notes);
  check_surface_tables(run, notes);
  check_presets(run, notes);
  check_low_field_law(run, notes);
  check_plausibility(run, notes);
  check_logged_currents(run, notes);
}

std::vector<std::string> step_warnings(const RunPlan& run, const StepPlan& plan) {
  std::vector<std::string> warnings;
  if (std::abs(plan.error) > (run.stepping == Stepping::given ? 0.02 : 0.01)) {
    warnings.push_back(
        fmt::format("The time steps make the loss about {:.2g} % too {}. {}",
                    100 * std::abs(plan.error), plan.error > 0 ? "high" : "low",
                    run.stepping == Stepping::given
                        ? "Shorten time_step, or leave it out and rohf chooses the steps."
                        : "A run that is started afresh with a short time_step can do better."));
  }
  if (std::abs(plan.precision_error) > 0.005) {
    warnings.push_back(
        fmt::format("Single precision changes the loss by about {:+.2g} %, since the steps change "
                    "the current by "
                    "only its last digits. Use --precision double.",
                    100 * plan.precision_error));
  }
  return warnings;
}

std::vector<std::string> result_warnings(const Results& results) {
  std::vector<std::string> warnings;
  const std::optional<Loads::Moment>& above = results.loads.first_above;
  if (above && !results.heat && (!results.discharge || above->time == 0)) {
    // A step that the case has given may be long.
    const bool is_long = above->time - above->before > 0.02 * (results.end() - results.time(0));
    warnings.push_back(fmt::format(
        "The current passes Ic, first at {:g} s in {}{}. {}", above->time,
        results.run.coil.describe(above->point),
        is_long ? fmt::format(", or earlier between {:g} s and then", above->before) : "",
        results.discharge ? "The magnet could not have reached this current: check the strand."
                          : "The temperatures are as given: without `heat: true` the Joule loss "
                            "does not raise them."));
  }
  if (results.heat) warnings = heat_warnings(results);
  if (!results.heat || !above) check_self_field(results, warnings);
  if (results.discharge)
    std::ranges::copy(discharge_warnings(results), std::back_inserter(warnings));
  if (results.metal)
    std::ranges::copy(results.metal->warnings(results.run), std::back_inserter(warnings));
  std::ranges::copy(screening_warnings(results), std::back_inserter(warnings));
  for (const Measured& measured : results.run.measured) check_measured(results, measured, warnings);
  return warnings;
}

}  // namespace rohf
