#include "host/read/signal.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <utility>

#include "host/base/limits.hpp"
#include "host/coil/logged.hpp"
#include "host/coil/time_grid.hpp"
#include "host/read/samples.hpp"

namespace rohf {
namespace {

constexpr Range span_of_time{1e-12, 1e12, "s"};

/// A function of time, from 0 on. By default it starts where the `last` shape before it ended.
struct Shape {
  std::function<double(double)> value;
  double duration;
  double own_step;
  std::vector<double> turning_points{};
  int cycles = 0;  ///< whole periods
  double period = 0;
};

/// Of a straight change, from the key `duration` or `rate`.
double parse_flank(const Yaml& yaml, const Range& range, double from, double to) {
  const std::string per_second = std::string(range.unit) + "/s";
  const double duration =
      yaml.one_of({"duration", "rate"}) == "duration"
          ? yaml["duration"].number(span_of_time)
          : std::abs((to - from) /
                     yaml["rate"].number({to < from ? -1e15 : 1e-12, 1e15, per_second}));
  if (!span_of_time.contains(duration)) {
    yaml.fail("has a duration that " + span_of_time.complaint(duration));
  }
  return duration;
}

Shape parse_ramp(const Yaml& yaml, const Range& range, std::optional<double> last) {
  yaml.allow({"shape", "from", "to", "duration", "rate"});
  const double from = yaml.number("from", range, last.value_or(0));
  const double to = yaml["to"].number(range);
  const double duration = parse_flank(yaml, range, from, to);
  return {[=](double time) { return std::lerp(from, to, time / duration); }, duration,
          duration / 1000};
}

Shape parse_sine(const Yaml& yaml, const Range& range, std::optional<double> last) {
  yaml.allow({"shape", "amplitude", "frequency", "cycles", "offset"});
  const double amplitude = yaml["amplitude"].number(range);
  const double offset = yaml.number("offset", range, last.value_or(0));
  const double period = 1 / yaml["frequency"].number({1e-6, 1e9, "Hz"});
  const double cycles = yaml.number("cycles", {1e-3, limits::cycles}, 1);
  Shape shape{[=](double time) {
                return offset + amplitude * std::sin(2 * std::numbers::pi * time / period);
              },
              cycles * period, period / 400};
  for (int peak = 0; 0.25 + 0.5 * peak < cycles; ++peak) {
    shape.turning_points.push_back((0.25 + 0.5 * peak) * period);
  }
  shape.cycles = yaml.has("cycles") ? static_cast<int>(cycles) : 0;
  shape.period = period;
  return shape;
}

Shape parse_trapezoid(const Yaml& yaml, const Range& range, std::optional<double> last) {
  yaml.allow({"shape", "from", "to", "duration", "rate", "top", "bottom", "cycles"});
  const double from = yaml.number("from", range, last.value_or(0));
  const double to = yaml["to"].number(range);
  const double flank = parse_flank(yaml, range, from, to);
  constexpr Range plateau{0, span_of_time.highest, "s"};
  const double top = yaml.number("top", plateau, 0);
  const double period = 2 * flank + top + yaml.number("bottom", plateau, 0);
  const auto cycles = static_cast<int>(yaml.count("cycles", 1, limits::cycles, 1));
  Shape shape{[=](double time) {
                const double phase = std::fmod(time, period);
                return std::lerp(
                    from, to,
                    std::clamp(std::min(phase, 2 * flank + top - phase) / flank, 0.0, 1.0));
              },
              cycles * period,
              period / 100,
              {},
              cycles,
              period};
  for (int cycle = 0; cycle < cycles; ++cycle) {
    for (const double corner : {0.0, flank, flank + top, 2 * flank + top})
      shape.turning_points.push_back(cycle * period + corner);
  }
  return shape;
}

Shape parse_exponential(const Yaml& yaml, const Range& range, std::optional<double> last) {
  yaml.allow({"shape", "from", "to", "time_constant", "duration"});
  const double from = last ? yaml.number("from", range, *last) : yaml["from"].number(range);
  const double to = yaml.number("to", range, 0);
  const double time_constant = yaml["time_constant"].number(span_of_time);
  return {[=](double time) { return std::lerp(to, from, std::exp(-time / time_constant)); },
          yaml.number("duration", span_of_time, 5 * time_constant), time_constant / 200};
}

/// Appends a shape. Its samples are on the run's own grid, if that has a step.
void add_shape(const Yaml& yaml, const Measure& quantity, double time_step, Waveform& waveform) {
  constexpr std::array parsers{parse_ramp, parse_sine, parse_exponential, parse_trapezoid};
  const std::optional<double> last =
      waveform.times.empty() ? std::nullopt : std::optional(waveform.values.back());
  Shape shape = parsers[yaml["shape"].choice({"ramp", "sine", "exponential", "trapezoid"})](
      yaml, quantity.range, last);
  if (last && std::abs(shape.value(0) - *last) > 1e-9 * (1 + std::abs(*last))) {
    yaml.fail(fmt::format("starts at {:g} {}, but the shape before it ends at {:g}", shape.value(0),
                          quantity.range.unit, *last));
  }
  const double start = last ? waveform.times.back() : 0;
  for (double& time : shape.turning_points) time += start;
  for (int cycle = 0; cycle < shape.cycles; ++cycle)
    waveform.cycles.push_back({start + cycle * shape.period, start + (cycle + 1) * shape.period});
  yaml.blame([&] {
    const double step = time_step > 0 ? time_step : shape.own_step;
    const double origin = time_step > 0 ? step * std::floor(start / step) : start;
    for (const double time :
         even_grid(origin, start + shape.duration, step, shape.turning_points)) {
      if (last && (time <= start || same_time(time, start))) continue;
      waveform.times.push_back(time);
      waveform.values.push_back(
          shape.value(time == start + shape.duration ? shape.duration : time - start));
      quantity.range.require("its " + quantity.names[0], waveform.values.back());
    }
    require_step_limit(static_cast<double>(waveform.times.size() - 1));
  });
}

Waveform parse_shapes(const Yaml& yaml, const Measure& quantity, double time_step) {
  Waveform waveform;
  for (const Yaml& shape : yaml.is_map() ? std::vector{yaml} : yaml.items()) {
    add_shape(shape, quantity, time_step, waveform);
  }
  return waveform;
}

void smooth(const Yaml& yaml, const Measure& quantity, Waveform& waveform, Notes& notes) {
  const Waveform raw = std::exchange(
      waveform,
      smoothed(waveform,
               yaml.number({1e-12, waveform.times.back() - waveform.times.front(), "s"})));
  const auto moved = [&](std::size_t i) { return std::abs(waveform.values[i] - raw.values[i]); };
  std::size_t most = 0;
  for (std::size_t i = 0; i < raw.values.size(); ++i) most = moved(i) > moved(most) ? i : most;
  // Of millions of noisy samples, the furthest is about five times the noise off.
  if (moved(most) <= 6 * jitter_of(raw) + 0.03 * raw.span()) return;
  notes.warn(
      fmt::format("{} takes away signal, and not just noise: at {:g} s it moves the {} by {}, "
                  "which is {:.0f} % of its range. "
                  "The loss errs low. Shorten it, or leave it out.",
                  yaml.name(), raw.times[most], quantity.names[0],
                  engineering(moved(most), quantity.range.unit), 100 * moved(most) / raw.span()));
}

void repeat(const Yaml& yaml, const Measure& quantity, Waveform& waveform) {
  const std::size_t count = yaml.count(1, limits::cycles);
  const Waveform once = waveform;
  const double period = once.times.back() - once.times.front();
  if (count > 1 && std::abs(once.values.back() - once.values.front()) > 0.01 * once.span()) {
    yaml.fail(fmt::format(
        "needs a table that ends as it starts, but its {} goes from {:g} to {:g} {}",
        quantity.names[0], once.values.front(), once.values.back(), quantity.range.unit));
  }
  yaml.blame([&] { require_step_limit(static_cast<double>(count * once.times.size())); });
  waveform.cycles = {{once.times.front(), once.times.back()}};
  for (std::size_t cycle = 1; cycle < count; ++cycle) {
    for (std::size_t i = 1; i < once.times.size(); ++i) {
      waveform.times.push_back(once.times[i] + static_cast<double>(cycle) * period);
      waveform.values.push_back(once.values[i]);
    }
    waveform.cycles.push_back({waveform.cycles.back()[1], waveform.times.back()});
  }
}

/// `yaml` is a file's name, or a map with one.
Signal read_column(const Yaml& yaml, const Measure& quantity, Reading& reading,
                   bool wants_temperature) {
  if (yaml.is_map())
    yaml.allow({"file", "columns", "column", "time_column", "scale", "repeated_times", "smooth",
                "gaps", "repeat"});
  const Table table =
      yaml.is_map() ? open_table(yaml, "file", reading) : Table(yaml.path(), reading);
  const std::size_t time = yaml.has("time_column") ? table.choose(yaml["time_column"].text())
                                                   : table.require(measures::time, 0);
  const std::size_t column =
      yaml.has("column") ? table.choose(yaml["column"].text()) : table.require(quantity, 1);
  if (column == time) {
    yaml.fail(
        fmt::format("takes both the time and the {} from column {}", quantity.names[0], time + 1));
  }
  Table::Taking taking;
  if (yaml.has("scale")) taking.scale = yaml["scale"].number(ranges::factor);
  const auto repeats = static_cast<Repeats>(
      yaml.has("repeated_times") ? yaml["repeated_times"].choice({"refuse", "spread"}) : 0);
  Signal signal{tabulated(table, time, {table.values(column, quantity, taking)}, repeats)};
  if (yaml.has("gaps") && yaml["gaps"].choice({"interpolate", "hold"}) == 1)
    signal.waveform = held_over_gaps(signal.waveform);
  if (yaml.has("smooth")) smooth(yaml["smooth"], quantity, signal.waveform, reading.notes);
  if (yaml.has("repeat")) repeat(yaml["repeat"], quantity, signal.waveform);
  if (!yaml.has("column")) table.suspect_unnamed(2);
  if (&quantity != &measures::current) return signal;

  const auto temperature = wants_temperature ? table.find(measures::temperature) : std::nullopt;
  if (temperature) {
    signal.temperature =
        tabulated(table, time, {table.values(*temperature, measures::temperature)}, repeats);
    if (yaml.has("repeat")) repeat(yaml["repeat"], measures::temperature, *signal.temperature);
  }
  table.suspect(measures::temperature, wants_temperature && !temperature
                                           ? "only a column named 'temperature' would be"
                                           : "the temperature comes from elsewhere");
  table.suspect(measures::field, "the coil gives each point's field");
  return signal;
}

bool is_table(const Yaml& yaml) {
  return yaml.is_map() ? yaml.has("file") : !yaml.is_list() && !yaml.is_number();
}

/// A table keeps its times if they go on from those before it, and else starts where those end.
void append_table(const Yaml& yaml, Waveform more, std::string_view unit, Waveform& waveform) {
  if (!waveform.times.empty() && more.times[0] <= waveform.times.back()) {
    const double jump = more.values[0] - waveform.values.back();
    if (std::abs(jump) > 0.01 * std::max(waveform.span(), more.span())) {
      yaml.fail(fmt::format("starts at {:g} {}, but what comes before it ends at {:g}",
                            more.values[0], unit, waveform.values.back()));
    }
    const double shift = waveform.times.back() - more.times[0];
    for (double& time : more.times) time += shift;
    for (auto& [start, end] : more.cycles) start += shift, end += shift;
    more.times.erase(more.times.begin());
    more.values.erase(more.values.begin());
  }
  waveform.cycles.insert(waveform.cycles.end(), more.cycles.begin(), more.cycles.end());
  waveform.times.insert(waveform.times.end(), more.times.begin(), more.times.end());
  waveform.values.insert(waveform.values.end(), more.values.begin(), more.values.end());
}

/// Tables, and any shapes among them, one after another.
Signal read_sequence(const Yaml& yaml, const Measure& quantity, double time_step, Reading& reading,
                     bool wants_temperature) {
  Signal all;
  for (const Yaml& item : yaml.items()) {
    if (!is_table(item)) {
      add_shape(item, quantity, time_step, all.waveform);
      continue;
    }
    const bool is_first = all.waveform.times.empty();
    const Signal own = read_column(item, quantity, reading, wants_temperature);
    if (!is_first && own.temperature.has_value() != all.temperature.has_value())
      item.fail(
          "and what comes before it do not both have a temperature: give the drive a "
          "'temperature'");
    append_table(item, own.waveform, quantity.range.unit, all.waveform);
    if (!own.temperature) continue;
    if (is_first) all.temperature.emplace();
    Waveform temperature = *own.temperature;
    for (double& time : temperature.times)
      time += all.waveform.times.back() - own.waveform.times.back();
    if (!is_first && same_time(temperature.times[0], all.temperature->times.back())) {
      temperature.times[0] = all.temperature->times.back();
      temperature.values[0] = all.temperature->values.back();
    }
    append_table(item, temperature, "K", *all.temperature);
  }
  return all;
}

}  // namespace

Waveform parse_pairs(const Yaml& yaml, const Range& x, const Range& y) {
  Waveform waveform;
  for (const Yaml& point : yaml.items()) {
    const std::vector<Yaml> pair = point.items();
    if (pair.size() != 2) {
      point.fail(fmt::format("must be a pair of numbers, in {} and {}", x.unit, y.unit));
    }
    const double at = pair[0].number(x);
    if (!waveform.times.empty() &&
        (at < waveform.times.back() || same_time(at, waveform.times.back()))) {
      point.fail(fmt::format("is at {} {}, which is not past the point before it", at, x.unit));
    }
    waveform.times.push_back(at);
    waveform.values.push_back(pair[1].number(y));
  }
  return waveform;
}

Signal parse_signal(const Yaml& yaml, const Measure& quantity, double time_step, Reading& reading,
                    bool wants_temperature) {
  if (yaml.is_number()) return {Waveform::constant(yaml.number(quantity.range))};
  if (yaml.is_list() && std::ranges::any_of(yaml.items(), is_table))
    return read_sequence(yaml, quantity, time_step, reading, wants_temperature);
  if (yaml.is_list() && !yaml.items()[0].is_map()) {
    return {parse_pairs(yaml, ranges::time, quantity.range)};
  }
  if (!yaml.is_map() && !yaml.is_list())
    return read_column(yaml, quantity, reading, wants_temperature);
  if (yaml.is_map()) {
    // Before the kind is asked for, so that a misspelt key gets its suggestion.
    yaml.allow(
        {"file",     "column", "time_column", "scale",          "shape",  "from",   "to",
         "duration", "rate",   "amplitude",   "frequency",      "cycles", "offset", "time_constant",
         "top",      "bottom", "columns",     "repeated_times", "smooth", "gaps",   "repeat"});
    if (yaml.one_of({"file", "shape"}) == "file")
      return read_column(yaml, quantity, reading, wants_temperature);
  }
  Signal signal{parse_shapes(yaml, quantity, time_step)};
  if (time_step > 0) {
    signal.waveform.finer = std::make_shared<Waveform>(parse_shapes(yaml, quantity, 0));
  }
  return signal;
}

}  // namespace rohf
