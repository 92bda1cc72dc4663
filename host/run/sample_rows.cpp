#include "host/run/sample_rows.hpp"

#include "host/run/point_sample.hpp"

namespace rohf {
namespace {

/// Each circuit's current at each time. With no circuits it is the history's first point's.
std::vector<std::vector<double>> currents_at(const RunPlan& run, std::span<const double> times) {
  if (run.circuits.empty()) return {history_at(*run.history, current_column, times, 0, 1)};
  std::vector<std::vector<double>> currents;
  currents.reserve(run.circuits.size());
  for (const Circuit& circuit : run.circuits) currents.push_back(circuit.current.at_each(times));
  return currents;
}

struct Span {
  double from, to;

  [[nodiscard]] double length() const { return to - from; }
};

/// How far a column of the course lies from its chord over a step, at a time within that.
double bend(const Waveform& course, std::size_t column, const Span& step, double time) {
  if (course.times.empty()) return 0;
  return course.at(time, column) - std::lerp(course.at(step.from, column),
                                             course.at(step.to, column),
                                             (time - step.from) / step.length());
}

/// The means over a part of a step. The parts' energies add up to the step's.
Balance part_of(const Balance& whole, double load_before, const Span& step, const Span& part,
                const Waveform& course) {
  if (course.times.empty() || (part.from == step.from && part.to == step.to)) return whole;
  const auto rate = [&](std::size_t column, const Span& over) {
    return (course.at(over.to, column) - course.at(over.from, column)) / over.length();
  };
  Balance own = whole;
  for (int kind = 0; kind < loss_count; ++kind) {
    if (const double mean = rate(kind, step); mean > 0)
      own.power.values[kind] *= rate(kind, part) / mean;
  }
  own.voltage += rate(Trace::flux, part) - rate(Trace::flux, step);
  const double load =
      std::lerp(load_before, whole.peak_load, (part.to - step.from) / step.length());
  own.peak_load = std::max(0.0, load + bend(course, Trace::load, step, part.to));
  return own;
}

}  // namespace

Series rows_by_sample(const RunPlan& run, std::span<const double> samples,
                      std::span<const double> times, const Series& steps, const Waveform& course) {
  const std::vector<std::vector<double>> currents = currents_at(run, samples);
  const std::size_t named = run.circuits.size() > 1 ? run.circuits.size() : 0;
  Series result{Series::names_of_balance()};
  const std::size_t first_voltage = result.names.size();
  result.names.insert(result.names.end(), {"time", "current"});
  for (std::size_t c = 0; c < named; ++c) {
    result.names.push_back("current_" + run.circuits[c].name);
    result.names.push_back("voltage_" + run.circuits[c].name);
  }
  result.numbers.reserve(samples.size() * result.names.size());
  for (std::size_t sample = 0, step = 0; sample < samples.size(); ++sample) {
    Balance mean{.peak_load = -1};
    std::vector<double> voltages(named);
    for (bool goes_on = true; goes_on && step < times.size();) {
      Balance own = steps.balance(step);
      double share = 1;
      if (step > 0) {
        const Span part{std::max(times[step - 1], samples[sample - 1]),
                        std::min(times[step], samples[sample])};
        own = part_of(own, steps.balance(step - 1).peak_load, {times[step - 1], times[step]}, part,
                      course);
        share = part.length() / (samples[sample] - samples[sample - 1]);
      }
      mean += {own.voltage * share, own.power * share, own.peak_load, own.peak_point};
      for (std::size_t c = 0; c < named; ++c)
        voltages[c] += share * steps.at(step, first_voltage + c);
      goes_on = times[step] < samples[sample];
      if (times[step] <= samples[sample]) ++step;
    }
    result.append(mean);
    result.numbers.insert(result.numbers.end(), {samples[sample], currents[0][sample]});
    for (std::size_t c = 0; c < named; ++c)
      result.numbers.insert(result.numbers.end(), {currents[c][sample], voltages[c]});
  }
  return result;
}

std::vector<double> harmonics_by_sample(const RunPlan& run, std::span<const double> samples,
                                        const Harmonics& harmonics, const Waveform& moments,
                                        const Waveform& course) {
  const std::vector<Multipoles> per_ampere = harmonics.of_currents(
      run.circuits.size(), [&](std::size_t site) { return run.coil.circuit(site); });
  std::vector<double> rows;
  for (const double time : samples) {
    FieldErrors errors;
    for (std::size_t c = 0; c < per_ampere.size(); ++c)
      add_scaled(errors.currents, run.circuits[c].current.at(time), per_ampere[c]);
    const auto end = std::lower_bound(moments.times.begin() + 1, moments.times.end() - 1, time);
    std::size_t column = 0;
    for (Multipoles* cause : {&errors.magnetization, &errors.interstrand}) {
      for (double& part : *cause) {
        part = moments.at(time, column) +
               bend(course, Trace::first_harmonic + column, {end[-1], *end}, time);
        ++column;
      }
    }
    errors.append_to(rows);
  }
  return rows;
}

}  // namespace rohf
