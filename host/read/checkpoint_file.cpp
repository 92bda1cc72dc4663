#include "host/read/checkpoint_file.hpp"

#include <fmt/core.h>

#include "host/read/old_checkpoints.hpp"
#include "host/run/magnet_run.hpp"
#include "host/run/share.hpp"

namespace rohf {

StateOwner owner_of(const RunPlan& run) { return {run.strands, regions_of(run), run.losses}; }

std::string dataset_of(const PointArray& array) {
  return array.name == "state" || array.name == "energy" ? array.name : "run/" + array.name;
}

std::optional<double> Checkpoint::resolution() const {
  if (version() > 2) return {};
  return version() > 1 ? file_.file().dataset("run/series").number("resolution") : 0;
}

std::vector<double> Checkpoint::read_numbers(const std::string& name) const {
  const std::string dataset = "run/" + name;
  std::vector<double> values(file_.file().has(dataset) ? file_.file().dataset(dataset).shape().at(0)
                                                       : 0);
  if (!values.empty()) file_.read(dataset, 1, 0, values);
  return values;
}

void Checkpoint::restore_carried(Driver& driver) const {
  const bool migrates = version() == 2 && driver.run().discharge;
  const NamedNumbers migrated =
      migrates ? from_version_2(driver.run(),
                                [&](const std::string& name) { return read_numbers(name); })
               : NamedNumbers();
  for (const Carried& own : driver.carried()) {
    // What a later version has added starts as in a new run.
    if (migrates ? !migrated.contains(own.name) : version() < 3 && own.name == "times") continue;
    const std::vector<double> values = migrates ? migrated.at(own.name) : read_numbers(own.name);
    const bool is_older = own.may_lack && values.size() < own.values().size();
    if (!own.grows && !is_older && values.size() != own.values().size())
      file_.refuse(fmt::format("its run/{} has the wrong size", own.name));
    if (is_older) std::ranges::fill(own.values(), 0);
    own.assign(values);
  }
}

Series Checkpoint::read_series(const Series& own) const {
  const hdf5::Dataset dataset = file_.file().dataset("run/series");
  Series series;
  if (version() > 1) {
    const std::string names = dataset.text("columns");
    for (std::size_t first = 0; first < names.size(); first += series.names.back().size() + 1) {
      series.names.push_back(names.substr(first, names.find(',', first) - first));
    }
  } else {
    series.names = Series::names_of_balance(kinds_of({}));
    series.names.insert(series.names.end(),
                        own.names.begin() + std::ssize(Series::names_of_balance()),
                        own.names.end());
  }
  const hdf5::Shape shape = dataset.shape();
  const bool is_solvers = own.has("terminal_voltage");  // which may have noted any columns
  if (shape.size() != 2 || shape[0] == 0 ||
      !std::ranges::all_of(series.names,
                           [&](const auto& name) { return own.has(name) || is_solvers; })) {
    file_.refuse("its series is not that of this case");
  }
  series.numbers.resize(shape[0] * series.names.size());
  file_.read("run/series", series.names.size(), 0, series.numbers);
  return series;
}

void Checkpoint::restore(const RunIdentity& identity, Driver& driver, Snapshots& snapshots) const {
  const hdf5::File& file = file_.file();
  const hdf5::Dataset marked = file.dataset("run/series");
  if (marked.text("case") != identity.of_case ||
      (version() > 1 && marked.text("further") != identity.further)) {
    file_.refuse("it is of another coil, drive or precision; remove it to start again");
  }
  const Series series = read_series(driver.series());
  restore_carried(driver);
  if (!driver.run().has_terminals && series.rows() > driver.steps_in_all() + 1)
    file_.refuse("it has more steps than the case");
  for (const std::string& name : series.names) {
    if (!driver.series().has(name)) driver.series().add_column(name);
  }
  driver.series().adopt(series);
  const auto fill = [&](const PointArray& array) {
    driver.distribute(array, [&](std::size_t first, std::span<double> piece) {
      file_.read(dataset_of(array), array.width, first, piece);
    });
  };
  for (const PointArray& array : driver.kept()) fill(array);
  driver.resume(series.rows());
  for (const double time : driver.run().snapshots) {
    if (time <= driver.time()) fill(snapshots.array(snapshots.taken()));
  }
}

void load_state(Magnet& magnet, const std::filesystem::path& path) {
  MagnetRun run(magnet);
  Snapshots none(run);
  const Checkpoint file(path, run.run());
  const MagnetSnapshot before = magnet.snapshot();
  try {
    run.clear_for_loading();
    file.restore(identity_of(run.run(), run.options().precision), run, none);
  } catch (...) {
    magnet.restore(before);
    throw;
  }
}

}  // namespace rohf
