#include "host/read/temperature.hpp"

#include <algorithm>

#include "host/base/limits.hpp"
#include "host/coil/time_grid.hpp"
#include "host/read/block_names.hpp"
#include "host/read/coil_file.hpp"
#include "host/read/signal.hpp"

namespace rohf {
namespace {

void require_room(const Yaml& yaml, std::size_t times, std::size_t width) {
  if (times * width > limits::temperatures) {
    yaml.fail(
        fmt::format("has {} values at each of {} times, past the limit of {} in all: use a history",
                    width, times, limits::temperatures));
  }
}

Temperature parse_by_block(const Yaml& yaml, const Coil& coil, double time_step, Reading& reading) {
  std::vector<Waveform> waveforms;
  std::vector<double> times;
  const std::vector<std::size_t> entry_of_block = assign_blocks(coil, yaml, std::nullopt);
  for (const auto& [name, value] : yaml.entries()) {
    const Waveform& waveform = waveforms.emplace_back(
        parse_signal(value, measures::temperature, time_step, reading).waveform);
    if (!waveform.is_constant()) {
      times.insert(times.end(), waveform.times.begin(), waveform.times.end());
    }
  }
  std::sort(times.begin(), times.end());
  times.erase(std::unique(times.begin(), times.end(), same_time), times.end());
  if (times.empty()) times.push_back(0);
  require_room(yaml, times.size(), coil.blocks.size());

  Waveform all{times, coil.blocks.size(), {}};
  for (const double time : times) {
    for (const std::size_t entry : entry_of_block) all.values.push_back(waveforms[entry].at(time));
  }
  return {Temperature::By::block, std::move(all)};
}

/// A temperature against z, which here stands in a waveform's place for the time.
Waveform parse_profile(const Yaml& parent, Reading& reading) {
  const Yaml yaml = parent["profile"];
  if (yaml.is_list()) return parse_pairs(yaml, ranges::position, ranges::temperature);
  const Table table = open_table(parent, "profile", reading);
  const Measure position{{"z", "position", "z_pos", "s"}, ranges::position};
  const Measure temperature{{"temperature", "temp", "t"}, ranges::temperature};
  Waveform profile{table.values(table.require(position, 0), position), 1,
                   table.values(table.require(temperature, 1), temperature)};
  for (std::size_t row = 1; row < table.rows(); ++row) {
    if (profile.times[row] <= profile.times[row - 1]) {
      table.fail(row, "the position is not past the one before it");
    }
  }
  return profile;
}

/// `taken` is the temperatures that the coil's points get from the profile.
void check_profile(const std::string& name, const Waveform& profile, const Coil& coil,
                   std::span<const double> taken, Notes& notes) {
  double start = 0;
  double end = coil.sites[0].length;
  if (coil.geometry != Geometry::straight) {
    const auto along = coil.geometry == Geometry::points ? &Site::z : &Site::y;
    start = std::ranges::min(coil.sites, {}, along).*along;
    end = std::ranges::max(coil.sites, {}, along).*along;
  }
  if (profile.span() == 0 || start == end) return;
  const double first = profile.times.front();
  const double last = profile.times.back();
  const double slack = 0.02 * (end - start);
  if (first > start + slack || last < end - slack || last - first > 20 * (end - start)) {
    notes.warn(fmt::format(
        "{} goes from z = {:g} to {:g} m, but the coil from {:g} to {:g} m. Give it in m, over the "
        "coil's length; past its ends it is held.",
        name, first, last, start, end));
    return;
  }
  double hottest = std::max(profile.at(start), profile.at(end));
  for (std::size_t i = 0; i < profile.times.size(); ++i) {
    if (profile.times[i] > start && profile.times[i] < end)
      hottest = std::max(hottest, profile.values[i]);
  }
  if (const double met = std::ranges::max(taken); met < 0.95 * hottest) {
    notes.warn(
        fmt::format("{} reaches {:g} K, but the points meet only {:.3g} K of it: use more {}.",
                    name, hottest, met, coil.geometry == Geometry::straight ? "slices" : "points"));
  }
}

/// Appends the temperatures at one time.
void add_frame(const Yaml& yaml, const std::string& kind, const Coil& coil, double time,
               Temperature& temperature, Reading& reading) {
  Waveform& waveform = temperature.waveform;
  const bool by_slice = kind == "profile" && coil.geometry == Geometry::straight;
  temperature.by = by_slice ? Temperature::By::slice : Temperature::By::site;
  waveform.width = by_slice ? coil.slices : coil.sites.size();
  waveform.times.push_back(time);
  require_room(yaml, waveform.times.size(), waveform.width);
  if (kind == "map") {
    const std::vector<double> values = read_temperature_map(open_table(yaml, kind, reading), coil);
    waveform.values.insert(waveform.values.end(), values.begin(), values.end());
    return;
  }
  const Waveform profile = parse_profile(yaml, reading);
  for (std::size_t column = 0; column < waveform.width; ++column) {
    waveform.values.push_back(
        profile.at(coil.position(by_slice ? column : column * coil.slices)[2]));
  }
  check_profile(yaml[kind].name(), profile, coil, std::span(waveform.values).last(waveform.width),
                reading.notes);
}

}  // namespace

Temperature parse_temperature(const Yaml& yaml, const Coil& coil, double time_step,
                              Reading& reading) {
  if (!yaml.is_map() || yaml.has("file") || yaml.has("shape")) {
    return {Temperature::By::coil,
            parse_signal(yaml, measures::temperature, time_step, reading).waveform};
  }
  yaml.allow({"blocks", "profile", "map", "frames", "file", "shape", "columns"});
  const std::string kind = yaml.one_of({"blocks", "profile", "map", "frames"});
  if (kind == "blocks") return parse_by_block(yaml[kind], coil, time_step, reading);
  Temperature temperature;
  if (kind != "frames") {
    add_frame(yaml, kind, coil, 0, temperature, reading);
    return temperature;
  }
  const std::vector<Yaml> frames = yaml[kind].items();
  const std::string held = frames[0].one_of({"profile", "map"});
  for (const Yaml& frame : frames) {
    frame.allow({"time", held, "columns"});
    const double time = frame["time"].number(ranges::time);
    const std::vector<double>& times = temperature.waveform.times;
    if (!times.empty() && time <= times.back()) {
      frame["time"].fail("is not past the frame before it");
    }
    add_frame(frame, held, coil, time, temperature, reading);
  }
  return temperature;
}

}  // namespace rohf
