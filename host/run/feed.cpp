#include "host/run/feed.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace rohf {
namespace {

constexpr std::size_t batch_bytes = std::size_t{64} << 20;

Options for_batches(Options options) {
  options.single_steps = false;
  return options;
}

int field_components(const Coil& coil) {
  return coil.fields.size() == 1 ? 1 : coil.geometry == Geometry::points ? 3 : 2;
}

/// The numbers that travel for one step.
std::size_t row_width(const Case& run, std::size_t points) {
  const Waveform& temperature = run.temperature.waveform;
  std::size_t width = run.circuits.size() + run.coil.fields.size() +
                      (temperature.is_constant() ? 1 : std::min(temperature.width, points));
  for (const DriveColumn column : {current_column, field_column, temperature_column}) {
    width += run.history_has(column) ? points : 0;
  }
  return width;
}

}  // namespace

Feed::Feed(const Case& run, const Share& share, Options options)
    : run_(run),
      share_(share),
      engine_(run.strands, stretches_of(run, share).regions, for_batches(options)) {
  std::vector<double> lengths;
  append_by_site(lengths, [&](std::size_t site) {
    return run.coil.sites[site].length / static_cast<double>(run.coil.slices);
  });
  engine_.set_lengths(std::exchange(lengths, {}));
  if (!run.history_has(current_column)) prepare_current();
  if (!run.history_has(field_column)) prepare_field();
  if (!run.history_has(temperature_column)) prepare_temperature();
}

template <class T, class Value>
void Feed::append_by_site(std::vector<T>& values, const Value& value) const {
  values.reserve(share_.count);
  for (std::size_t i = 0; i < share_.count; ++i) {
    values.push_back(static_cast<T>(value(share_.point(i) / run_.coil.slices)));
  }
}

void Feed::prepare_current() {
  const Coil& coil = run_.coil;
  std::vector<double> per_ampere;
  append_by_site(per_ampere, [&](std::size_t site) { return coil.sites[site].current; });
  current_pattern_ = engine_.make_pattern(per_ampere);
  if (run_.circuits.size() == 1) return;
  std::vector<std::int32_t> circuits;
  append_by_site(circuits, [&](std::size_t site) { return coil.circuit(site); });
  circuit_groups_ = engine_.make_grouping(circuits, run_.circuits.size());
}

void Feed::prepare_field() {
  const std::vector<FieldTerm>& terms = run_.coil.fields;
  const int components = field_components(run_.coil);
  std::vector<double> values;
  values.reserve(terms.size() * components * share_.count);
  for (const FieldTerm& term : terms) {
    for (int c = 0; c < components; ++c) {
      append_by_site(values, [&](std::size_t site) {
        const Vector& field = term[site];
        return components > 1
                   ? field[c]
                   : std::sqrt(field[0] * field[0] + field[1] * field[1] + field[2] * field[2]);
      });
    }
  }
  field_pattern_ = engine_.make_pattern(values, static_cast<int>(terms.size()), components);
}

void Feed::prepare_temperature() {
  const Temperature& temperature = run_.temperature;
  if (temperature.waveform.width == 1) {
    temperature_columns_ = {0};
    return;
  }
  std::vector<std::int32_t> group_of_column(temperature.waveform.width, -1);
  std::vector<std::int32_t> groups(share_.count);
  for (std::size_t i = 0; i < share_.count; ++i) {
    const std::size_t column = temperature.column(run_.coil, share_.point(i));
    if (group_of_column[column] < 0) {
      group_of_column[column] = static_cast<std::int32_t>(temperature_columns_.size());
      temperature_columns_.push_back(column);
    }
    groups[i] = group_of_column[column];
  }
  temperature_groups_ = engine_.make_grouping(groups, temperature_columns_.size());
}

std::vector<double> Feed::history_rows(DriveColumn column, std::size_t first, std::size_t count,
                                       Stepping stepping) const {
  if (!run_.history) return {};
  const std::size_t before = stepping == Stepping::halved ? 1 : 0;
  std::vector<double> rows = run_.history->read(
      column, {first - before, count + before, share_.first, share_.count, share_.stride});
  if (stepping == Stepping::whole) return rows;
  std::vector<double> halved;
  for (std::size_t row = share_.count; row < rows.size(); row += share_.count) {
    for (std::size_t i = row; i < row + share_.count; ++i) {
      halved.push_back(std::midpoint(rows[i - share_.count], rows[i]));
    }
    halved.insert(halved.end(), &rows[row], &rows[row] + share_.count);
  }
  return halved;
}

Batch Feed::batch(std::size_t first, std::size_t count, Stepping stepping) const {
  Batch batch;
  std::vector<double> times;
  for (std::size_t sample = first; sample < first + count; ++sample) {
    const double dt = sample == 0 ? 0 : run_.times[sample] - run_.times[sample - 1];
    if (stepping == Stepping::halved) times.push_back(run_.times[sample] - dt / 2);
    times.push_back(run_.times[sample]);
    batch.dts.resize(times.size(), stepping == Stepping::halved ? dt / 2 : dt);
  }

  auto& [current, field, temperature] = batch.rows;
  const Waveform& temperatures = run_.temperature.waveform;
  for (const double time : times) {
    for (const Circuit& circuit : run_.circuits) current.push_back(circuit.current.at(time));
    if (!run_.history_has(field_column)) {
      run_.coil.append_field_weights(std::span(current).last(run_.circuits.size()), field);
    }
    // One row holds for every step, and lets the kernels work out the thermal part once.
    if (temperature.empty() || !temperatures.is_constant()) {
      temperatures.append_row(time, temperature_columns_, temperature);
    }
  }
  for (const DriveColumn column : {current_column, field_column, temperature_column}) {
    if (run_.history_has(column)) batch.rows[column] = history_rows(column, first, count, stepping);
  }
  return batch;
}

Inputs Feed::inputs(const Batch& batch) const {
  const auto& [current, field, temperature] = batch.rows;
  const auto spread = [](const Grouping& groups, const std::vector<double>& rows) {
    return groups.groups() > 0 ? Input::per_group(groups, rows) : Input::uniform(rows);
  };
  Inputs inputs{current, field, temperature};
  if (!run_.history_has(current_column)) {
    inputs.current = spread(circuit_groups_, current).times(current_pattern_);
  }
  if (!run_.history_has(field_column)) {
    inputs.field = run_.coil.fields.size() == 1 ? Input::uniform(field).times(field_pattern_)
                                                : Input::superposed(field_pattern_, field);
  }
  if (!run_.history_has(temperature_column)) {
    inputs.temperature = spread(temperature_groups_, temperature);
  }
  return inputs;
}

std::size_t Feed::longest_batch(const Case& run, std::size_t points) {
  return std::max<std::size_t>(1, batch_bytes / (sizeof(double) * row_width(run, points)));
}

double Feed::bytes_needed(const Case& run, const Share& share, Options options) {
  if (share.count == 0) return 0;
  const double number =
      options.precision == Precision::double_precision ? sizeof(double) : sizeof(float);
  // A pattern is also held as doubles while it is made.
  const double layers = static_cast<double>(run.coil.fields.size()) * field_components(run.coil);
  const double per_point =
      (1 + layers) * number + layers * sizeof(double) + 2 * sizeof(std::int32_t);
  const std::size_t steps = std::min(run.steps(), longest_batch(run, share.count));
  return Engine::bytes_needed(run.strands, stretches_of(run, share).regions, for_batches(options)) +
         per_point * static_cast<double>(share.count) +
         static_cast<double>(2 * steps * row_width(run, share.count) * sizeof(double));
}

}  // namespace rohf
