#include "host/read/reference_files.hpp"

#include <algorithm>

#include "host/read/samples.hpp"
#include "host/read/strand_file.hpp"

namespace rohf {
namespace {

constexpr std::string_view fiqus_current = "I_transport.txt";

std::vector<Path> entries_of(const Path& folder) {
  std::error_code failure;
  std::vector<Path> entries(std::filesystem::directory_iterator(folder, failure), {});
  if (failure) throw InputError(fmt::format("{}: {}", folder.string(), failure.message()));
  std::erase_if(entries,
                [](const Path& path) { return path.filename().string().starts_with('.'); });
  std::sort(entries.begin(), entries.end());
  return entries;
}

Waveform read_fiqus_column(const Path& path, std::size_t column, const Measure& quantity,
                           Reading& reading) {
  const Table table(path, reading);
  if (table.width() <= column) {
    table.fail(0, fmt::format("the {} should be column {}", quantity.names[0], column + 1));
  }
  return tabulated(table, 0, {table.values(column, quantity)});
}

Reference read_fiqus_folder(const Path& folder, Reading& reading) {
  const Waveform current = read_fiqus_column(folder / fiqus_current, 1, measures::current, reading);
  const auto at_samples = [&](const Path& path, std::size_t column, const Measure& quantity) {
    const Waveform waveform = read_fiqus_column(path, column, quantity, reading);
    if (waveform.times.back() <
        current.times.back() - 1e-4 * (current.times.back() - current.times.front())) {
      throw InputError(fmt::format("{}: it ends at {} s, but the current goes on to {} s",
                                   path.string(), waveform.times.back(), current.times.back()));
    }
    return waveform.at_each(current.times);
  };
  Reference run{folder.string(), current.times, current.values,
                at_samples(folder / "flux_internal.txt", 1, measures::flux)};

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
  if (!powers.empty()) run.power = at_samples(powers[0], total_loss_column, measures::power);
  return analysed(std::move(run));
}

// NOLINTNEXTLINE(misc-no-recursion): the depth is bounded
void read_folder(const Path& folder, int depth, ReferenceSet& set, Reading& reading,
                 const Renamings& renamings) {
  for (const Path& candidate : {folder, folder / "text_output"}) {
    if (std::error_code ignored; !exists(candidate / fiqus_current, ignored)) continue;
    set.runs.push_back(read_fiqus_folder(candidate, reading));
    return;
  }
  for (const Path& path : entries_of(folder)) {
    if (std::error_code ignored; is_directory(path, ignored)) {
      ReferenceSet apart;
      const bool is_unseen =
          path.filename() == unseen_folder && exists(folder / constants_file, ignored);
      if (depth < 8) read_folder(path, depth + 1, is_unseen ? apart : set, reading, renamings);
      std::ranges::move(apart.runs, std::back_inserter(set.unseen));
    } else if (lower(path.extension().string()) == ".csv") {
      set.runs.push_back(read_reference(Table(path, reading, renamings)));
    } else if (path.filename() == constants_file && !set.constants) {
      set.constants = read_strand(path.string(), reading);
    }
  }
}

}  // namespace

Reference read_reference(const Table& table) {
  std::vector<std::vector<double>> columns{
      table.values(table.require(measures::current, 1), measures::current),
      table.values(table.require(measures::flux, 2), measures::flux)};
  if (const auto power = table.find(measures::power)) {
    columns.push_back(table.values(*power, measures::power));
  }
  table.suspect(measures::field, "references must be in no applied field");
  table.suspect_unnamed(3);
  const Waveform merged = tabulated(table, table.require(measures::time, 0), columns);
  return analysed({table.source(), merged.times, merged.column(0), merged.column(1),
                   merged.width > 2 ? merged.column(2) : std::vector<double>()});
}

ReferenceSet read_references(const std::vector<Path>& paths, Reading& reading,
                             const Renamings& renamings) {
  ReferenceSet set;
  for (const Path& path : paths) {
    const std::size_t before = set.runs.size();
    std::error_code ignored;
    if (is_directory(path, ignored)) {
      read_folder(path, 0, set, reading, renamings);
    } else {
      set.runs.push_back(read_reference(Table(path, reading, renamings)));
      if (const Path beside = path.parent_path() / constants_file;
          !set.constants && exists(beside, ignored)) {
        set.constants = read_strand(beside.string(), reading);
      }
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
