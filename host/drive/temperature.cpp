#include "host/drive/temperature.hpp"

#include <algorithm>

#include "host/coil/readers.hpp"
#include "host/drive/signal.hpp"
#include "host/drive/time_grid.hpp"
#include "host/files/limits.hpp"

namespace rohf {
namespace {

void require_room(const Yaml& yaml, std::size_t times, std::size_t width) {
  if (times * width > limits::temperatures) {
    yaml.fail(
        fmt::format("has {} values at each of {} times, past the limit of {} in all: use a history",
                    width, times, limits::temperatures));
  }
}

Temperature parse_by_block(const Yaml& yaml, const Coil& coil, double time_step) {
  std::vector<Waveform> waveforms;
  std::vector<double> times;
  const std::vector<std::size_t> entry_of_block = coil.assign_blocks(yaml, std::nullopt);
  for (const auto& [name, value] : yaml.entries()) {
    const Waveform& waveform =
        waveforms.emplace_back(parse_signal(value, quantities::temperature, time_step).waveform);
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
Waveform parse_profile(const Yaml& yaml) {
  if (yaml.is_list()) return parse_pairs(yaml, ranges::position, ranges::temperature);
  const Table table(yaml.path());
  const Quantity position{{"z", "position", "z_pos", "s"}, ranges::position};
  const Quantity temperature{{"temperature", "temp", "t"}, ranges::temperature};
  Waveform profile{table.values(table.require(position, 0), position), 1,
                   table.values(table.require(temperature, 1), temperature)};
  for (std::size_t row = 1; row < table.rows(); ++row) {
    if (profile.times[row] <= profile.times[row - 1]) {
      table.fail(row, "the position is not past the one before it");
    }
  }
  return profile;
}

/// Appends the temperatures at one time.
void add_frame(const Yaml& yaml, const std::string& kind, const Coil& coil, double time,
               Temperature& temperature) {
  Waveform& waveform = temperature.waveform;
  const bool by_slice = kind == "profile" && coil.geometry == Geometry::straight;
  temperature.by = by_slice ? Temperature::By::slice : Temperature::By::site;
  waveform.width = by_slice ? coil.slices : coil.sites.size();
  waveform.times.push_back(time);
  require_room(yaml, waveform.times.size(), waveform.width);
  if (kind == "map") {
    const std::vector<double> values = read_temperature_map(Table(yaml[kind].path()), coil);
    waveform.values.insert(waveform.values.end(), values.begin(), values.end());
    return;
  }
  const Waveform profile = parse_profile(yaml[kind]);
  for (std::size_t column = 0; column < waveform.width; ++column) {
    waveform.values.push_back(
        profile.at(coil.position(by_slice ? column : column * coil.slices)[2]));
  }
}

}  // namespace

std::size_t Temperature::column(const Coil& coil, std::size_t point) const {
  switch (by) {
    case By::block:
      return coil.sites[point / coil.slices].block;
    case By::slice:
      return point % coil.slices;
    case By::site:
      return point / coil.slices;
    default:
      return 0;
  }
}

Temperature parse_temperature(const Yaml& yaml, const Coil& coil, double time_step) {
  if (!yaml.is_map() || yaml.has("file") || yaml.has("shape")) {
    return {Temperature::By::coil, parse_signal(yaml, quantities::temperature, time_step).waveform};
  }
  yaml.allow({"blocks", "profile", "map", "frames", "file", "shape"});
  const std::string kind = yaml.one_of({"blocks", "profile", "map", "frames"});
  if (kind == "blocks") return parse_by_block(yaml[kind], coil, time_step);
  Temperature temperature;
  if (kind != "frames") {
    add_frame(yaml, kind, coil, 0, temperature);
    return temperature;
  }
  const std::vector<Yaml> frames = yaml[kind].items();
  const std::string held = frames[0].one_of({"profile", "map"});
  for (const Yaml& frame : frames) {
    frame.allow({"time", held});
    const double time = frame["time"].number(ranges::time);
    const std::vector<double>& times = temperature.waveform.times;
    if (!times.empty() && time <= times.back()) {
      frame["time"].fail("is not past the frame before it");
    }
    add_frame(frame, held, coil, time, temperature);
  }
  return temperature;
}

}  // namespace rohf
