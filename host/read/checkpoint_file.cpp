#include "host/read/checkpoint_file.hpp"

#include <fmt/core.h>

#include "host/run/share.hpp"

namespace rohf {

StateOwner owner_of(const Case& run) { return {run.strands, regions_of(run), run.losses}; }

std::string dataset_of(const PointArray& array) {
  return array.name == "state" || array.name == "energy" ? array.name : "run/" + array.name;
}

double Checkpoint::resolution() const {
  return version() > 1 ? file_.file().dataset("run/series").number("resolution") : 0;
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
  if (shape.size() != 2 || shape[0] == 0 ||
      !std::ranges::all_of(series.names, [&](const auto& name) { return own.has(name); })) {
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
  if (!driver.run().discharge && series.rows() > driver.steps_in_all() + 1)
    file_.refuse("it has more steps than the case");
  driver.series().adopt(series);
  for (const auto& [name, values] : driver.carried()) {
    const std::string dataset = "run/" + name;
    const std::size_t size = file.has(dataset) ? file.dataset(dataset).shape().at(0) : 0;
    if (size != values->size() && !values->empty())
      file_.refuse(fmt::format("its {} has the wrong size", dataset));
    values->resize(size);
    if (size > 0) file_.read(dataset, 1, 0, *values);
  }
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

}  // namespace rohf
