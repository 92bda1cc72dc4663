#include "host/run/feed.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace rohf {
namespace {

constexpr std::size_t batch_bytes = std::size_t{64} << 20;

Options for_batches(const RunPlan& run, Options options) {
  options.losses = run.losses;
  options.single_steps = false;
  return options;
}

/// The field goes to the kernels as a vector, unless one term is all there is and nothing needs its
/// direction: the term's magnitude then gives the same results for less.
int field_components(const RunPlan& run) {
  const std::vector<FieldTerm>& terms = run.coil.fields;
  if (terms.size() == 1 && !run.losses.magnetization) return 1;
  const auto has_z = [](const FieldTerm& term) {
    return std::ranges::any_of(term, [](const Vector& field) { return field[2] != 0; });
  };
  return std::ranges::any_of(terms, has_z) ? 3 : 2;
}

/// Rows at some times, linear between a history's samples. `read(first, count)` gives those.
template <class Read>
std::vector<double> interpolated(const History& history, std::span<const double> times,
                                 const Read& read) {
  const std::vector<double>& samples = history.times();
  const auto first = std::ranges::upper_bound(samples, times.front()) - 1;
  const auto last = std::ranges::lower_bound(samples, times.back());
  Waveform rows{{first, last + 1}, 1, read(first - samples.begin(), last + 1 - first)};
  if (std::ranges::equal(rows.times, times)) return std::move(rows.values);
  rows.width = rows.values.size() / rows.times.size();
  std::vector<std::size_t> all(rows.width);
  std::iota(all.begin(), all.end(), 0);
  std::vector<double> values;
  values.reserve(times.size() * rows.width);
  for (const double time : times) rows.append_row(time, all, values);
  return values;
}

/// The numbers that travel for one step.
std::size_t row_width(const RunPlan& run, std::size_t points) {
  const Waveform& temperature = run.temperature.waveform;
  std::size_t width = run.circuits.size() + run.coil.fields.size() +
                      (temperature.is_constant() ? 1 : std::min(temperature.width, points));
  for (const DriveColumn column : drive_columns) {
    width += run.history_has(column) ? points : 0;
  }
  return width;
}

}  // namespace

std::vector<double> history_at(const History& history, DriveColumn column,
                               std::span<const double> times, std::size_t first,
                               std::size_t points) {
  if (!history.has(column)) return {};
  return interpolated(history, times, [&](std::size_t sample, std::size_t samples) {
    return history.read(column, sample, samples, first, points);
  });
}

Feed::Feed(const RunPlan& run, const Share& share, Options options, std::vector<Strand> strands)
    : run_(run),
      share_(share),
      engine_(std::move(strands), stretches_of(run, share).regions, for_batches(run, options)),
      field_components_(field_components(run)) {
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
  const int components = field_components_;
  std::vector<double> values;
  values.reserve(terms.size() * components * share_.count);
  for (const FieldTerm& term : terms) {
    for (int c = 0; c < components; ++c) {
      append_by_site(values, [&](std::size_t site) {
        return components > 1 ? term[site][c] : magnitude(term[site]);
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

std::vector<double> Feed::history_rows(DriveColumn column, std::size_t first,
                                       std::size_t count) const {
  if (const std::vector<double>& kept = kept_history_[column]; !kept.empty()) {
    return {&kept[first * share_.count], kept.data() + (first + count) * share_.count};
  }
  if (share_.order->is_own() && share_.stride == 1) {
    return run_.history->read(column, first, count, share_.first, share_.count);
  }
  std::vector<std::size_t> points(share_.count);
  for (std::size_t i = 0; i < points.size(); ++i) points[i] = share_.point(i);
  const auto [lowest, highest] = std::ranges::minmax(points);
  const std::size_t width = highest + 1 - lowest;
  const std::size_t at_once = std::max<std::size_t>(1, batch_bytes / sizeof(double) / width);
  std::vector<double> rows;
  rows.reserve(count * points.size());
  for (std::size_t done = 0; done < count; done += at_once) {
    const std::vector<double> wide =
        run_.history->read(column, first + done, std::min(at_once, count - done), lowest, width);
    for (std::size_t row = 0; row < wide.size(); row += width) {
      for (const std::size_t point : points) rows.push_back(wide[row + point - lowest]);
    }
  }
  return rows;
}

const std::array<std::vector<double>, drive_columns.size()>& Feed::keep_history() {
  for (const DriveColumn column : drive_columns) {
    if (run_.history_has(column) && kept_history_[column].empty()) {
      kept_history_[column] = history_rows(column, 0, run_.history->times().size());
    }
  }
  return kept_history_;
}

Batch Feed::batch(std::span<const double> all_times, std::size_t first, std::size_t count,
                  Sampling sampling) const {
  Batch batch;
  const std::span<const double> times = all_times.subspan(first, count);
  for (std::size_t step = first; step < first + count; ++step) {
    batch.dts.push_back(step == 0 ? 0 : all_times[step] - all_times[step - 1]);
  }
  const auto sampled = [&](const Waveform& waveform) -> const Waveform& {
    return sampling == Sampling::finest ? waveform.finest() : waveform;
  };

  auto& [current, field, temperature, field_y] = batch.rows;
  const Waveform& temperatures = sampled(run_.temperature.waveform);
  for (const double time : times) {
    for (const Circuit& circuit : run_.circuits)
      current.push_back(sampled(circuit.current).at(time));
    if (!run_.history_has(field_column)) {
      run_.coil.append_field_weights(std::span(current).last(run_.circuits.size()), field);
    }
    // One row holds for every step, and lets the kernels work out the thermal part once.
    if (temperature.empty() || !temperatures.is_constant()) {
      temperatures.append_row(time, temperature_columns_, temperature);
    }
  }
  for (const DriveColumn column : drive_columns) {
    if (!run_.history_has(column)) continue;
    batch.rows[column] =
        interpolated(*run_.history, times, [&](std::size_t sample, std::size_t samples) {
          return history_rows(column, sample, samples);
        });
  }
  return batch;
}

Inputs Feed::inputs(const Batch& batch) const {
  const auto& [current, field, temperature, field_y] = batch.rows;
  const auto spread = [](const Grouping& groups, const std::vector<double>& rows) {
    return groups.groups() > 0 ? Input::per_group(groups, rows) : Input::uniform(rows);
  };
  Inputs inputs{current, field, temperature};
  if (run_.history_has(field_y_column)) inputs.field_y = field_y;
  if (!run_.history_has(current_column)) {
    inputs.current = spread(circuit_groups_, current).times(current_pattern_);
  }
  if (!run_.history_has(field_column)) {
    inputs.field = field_components_ == 1 ? Input::uniform(field).times(field_pattern_)
                                          : Input::superposed(field_pattern_, field);
  }
  if (!run_.history_has(temperature_column)) {
    inputs.temperature = spread(temperature_groups_, temperature);
  }
  return inputs;
}

std::size_t Feed::longest_batch(const RunPlan& run, std::size_t points) {
  return std::max<std::size_t>(1, batch_bytes / (sizeof(double) * row_width(run, points)));
}

double Feed::bytes_needed(const RunPlan& run, const Share& share, Options options) {
  if (share.count == 0) return 0;
  const double number =
      options.precision == Precision::double_precision ? sizeof(double) : sizeof(float);
  // A pattern is also held as doubles while it is made.
  const double layers = static_cast<double>(run.coil.fields.size()) * field_components(run);
  const double per_point =
      (1 + layers) * number + layers * sizeof(double) + 2 * sizeof(std::int32_t);
  const std::size_t steps = std::min(run.times.size(), longest_batch(run, share.count));
  return Engine::bytes_needed(run.strands, stretches_of(run, share).regions,
                              for_batches(run, options)) +
         per_point * static_cast<double>(share.count) +
         static_cast<double>(2 * steps * row_width(run, share.count) * sizeof(double));
}

}  // namespace rohf
