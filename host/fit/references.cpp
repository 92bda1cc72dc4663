#include "host/fit/references.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/drive/waveform.hpp"
#include "host/reference/study.hpp"

namespace rohf {
namespace {

constexpr std::size_t fewest_samples = 12;
constexpr std::string_view fiqus_current = "I_transport.txt";

/// The times at which the current passes through zero. Noise about zero does not count twice.
std::vector<double> zero_crossings(const Reference& run) {
  std::vector<double> crossings;
  double side = 0;
  for (std::size_t i = 0; i < run.time.size(); ++i) {
    const double now = run.current[i];
    if (side != 0 && now * side <= 0) {
      const double before = run.current[i - 1];
      crossings.push_back(std::lerp(run.time[i - 1], run.time[i], before / (before - now)));
      side = 0;
    }
    if (std::abs(now) > 0.1 * run.amplitude) side = std::copysign(1.0, now);
  }
  return crossings;
}

void find_cycles(Reference& run) {
  const std::size_t last = run.time.size() - 1;
  const std::size_t peak =
      std::find_if(run.current.begin(), run.current.end(),
                   [&](double i) { return std::abs(i) >= 0.99 * run.amplitude; }) -
      run.current.begin();
  if (std::abs(run.current[0]) <= 0.1 * run.amplitude) {
    const double sign = std::copysign(1.0, run.current[peak]);
    double highest = 0;
    for (std::size_t i = 1; i <= last && sign * run.current[i] >= highest - 0.02 * run.amplitude;
         ++i) {
      if (sign * run.current[i] <= highest) continue;
      highest = sign * run.current[i];
      run.rise_end = i;
    }
  }
  const std::vector<double> crossings = zero_crossings(run);
  const double duration = run.time[last] - run.time[0];
  double period = peak > 0 ? 4 * (run.time[std::max(peak, run.rise_end)] - run.time[0]) : duration;
  if (crossings.size() > 1) {
    period = 2 * (crossings[1] - crossings[0]);
  } else if (crossings.size() == 1 && run.rise_end > 0) {
    period = 2 * (crossings[0] - run.time[0]);
  }
  run.frequency = 1 / period;
  const double cycle = crossings.empty() ? duration : std::min(period, duration);
  run.first_cycle_end = nearest_sample(run.time, run.time[0] + cycle);
  run.last_cycle_start = std::min(nearest_sample(run.time, run.time[last] - cycle), last - 1);
}

Reference analysed(Reference run) {
  const auto refuse = [&](std::string_view cause) {
    throw InputError(fmt::format("{}: {}", run.name, cause));
  };
  for (const double current : run.current) {
    run.amplitude = std::max(run.amplitude, std::abs(current));
  }
  if (run.amplitude == 0) refuse("the current is 0 throughout");
  if (run.time.size() > 1) find_cycles(run);
  if (run.first_cycle_end + 1 < fewest_samples) {
    refuse(fmt::format(
        "too few samples: its first cycle has {}; add samples, to have {} or more a cycle",
        run.first_cycle_end + 1, fewest_samples));
  }
  const auto end = run.flux.begin() + static_cast<std::ptrdiff_t>(run.first_cycle_end) + 1;
  const double agreement = std::inner_product(run.flux.begin(), end, run.current.begin(), 0.0);
  if (agreement == 0) refuse("the flux is 0 throughout its first cycle");
  for (double& flux : run.flux) flux *= std::copysign(1.0, agreement);
  return run;
}

std::vector<Path> entries_of(const Path& folder) {
  std::error_code failure;
  std::vector<Path> entries(std::filesystem::directory_iterator(folder, failure), {});
  if (failure) throw InputError(fmt::format("{}: {}", folder.string(), failure.message()));
  std::erase_if(entries,
                [](const Path& path) { return path.filename().string().starts_with('.'); });
  std::sort(entries.begin(), entries.end());
  return entries;
}

Waveform read_fiqus_column(const Path& path, std::size_t column, const Quantity& quantity) {
  const Table table(path);
  if (table.width() <= column) {
    table.fail(0, fmt::format("the {} should be column {}", quantity.names[0], column + 1));
  }
  return tabulated(table, 0, {table.values(column, quantity)});
}

Reference read_fiqus_folder(const Path& folder) {
  const Waveform current = read_fiqus_column(folder / fiqus_current, 1, quantities::current);
  const auto at_samples = [&](const Path& path, std::size_t column, const Quantity& quantity) {
    const Waveform waveform = read_fiqus_column(path, column, quantity);
    if (waveform.times.back() <
        current.times.back() - 1e-4 * (current.times.back() - current.times.front())) {
      throw InputError(fmt::format("{}: it ends at {} s, but the current goes on to {} s",
                                   path.string(), waveform.times.back(), current.times.back()));
    }
    return waveform.at_each(current.times);
  };
  Reference run{folder.string(), current.times, current.values,
                at_samples(folder / "flux_internal.txt", 1, quantities::flux)};

  std::vector<Path> powers = entries_of(folder);
  std::erase_if(powers, [](const Path& path) {
    return !path.filename().string().starts_with("power") || path.extension() != ".txt";
  });
  if (exists(folder / "power.txt")) powers = {folder / "power.txt"};
  if (powers.size() > 1) {
    throw InputError(fmt::format("{}: both {} and {} could be the loss: keep one", folder.string(),
                                 powers[0].filename().string(), powers[1].filename().string()));
  }
  constexpr std::size_t total_loss_column = 4;
  if (!powers.empty()) run.power = at_samples(powers[0], total_loss_column, quantities::power);
  return analysed(std::move(run));
}

// NOLINTNEXTLINE(misc-no-recursion): the depth is bounded
void read_folder(const Path& folder, int depth, ReferenceSet& set) {
  for (const Path& candidate : {folder, folder / "text_output"}) {
    if (std::error_code ignored; !exists(candidate / fiqus_current, ignored)) continue;
    set.runs.push_back(read_fiqus_folder(candidate));
    return;
  }
  for (const Path& path : entries_of(folder)) {
    if (std::error_code ignored; is_directory(path, ignored)) {
      if (depth < 8) read_folder(path, depth + 1, set);
    } else if (lower(path.extension().string()) == ".csv") {
      set.runs.push_back(read_reference(Table(path)));
    } else if (path.filename() == constants_file && !set.constants) {
      set.constants = path;
    }
  }
}

}  // namespace

Reference read_reference(const Table& table) {
  std::vector<std::vector<double>> columns{
      table.values(table.require(quantities::current, 1), quantities::current),
      table.values(table.require(quantities::flux, 2), quantities::flux)};
  if (const auto power = table.find(quantities::power)) {
    columns.push_back(table.values(*power, quantities::power));
  }
  const Waveform merged = tabulated(table, table.require(quantities::time, 0), columns);
  return analysed({table.source(), merged.times, merged.column(0), merged.column(1),
                   merged.width > 2 ? merged.column(2) : std::vector<double>()});
}

double largest_current(const std::vector<Reference>& runs) {
  double largest = 0;
  for (const Reference& run : runs) largest = std::max(largest, run.amplitude);
  return largest;
}

ReferenceSet read_references(const std::vector<Path>& paths) {
  ReferenceSet set;
  for (const Path& path : paths) {
    const std::size_t before = set.runs.size();
    std::error_code ignored;
    if (is_directory(path, ignored)) {
      read_folder(path, 0, set);
    } else {
      set.runs.push_back(read_reference(Table(path)));
      if (const Path beside = path.parent_path() / constants_file;
          !set.constants && exists(beside, ignored))
        set.constants = beside;
    }
    if (set.runs.size() == before) {
      throw InputError(path.string() +
                       ": the folder has no CSV file and no FiQuS text_output folder");
    }
  }
  if (set.runs.empty()) throw InputError("a fit needs at least one reference");
  return set;
}

}  // namespace rohf
